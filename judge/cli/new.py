import re
import shlex
from pathlib import Path
from typing import Annotated

import typer

from judge.common import console
from judge.common.errors import UsageError
from judge.common.files import CONFIGS, write_file
from judge.options.shared import SUITE_HELP

STARTERS = CONFIGS / "starters"
SUFFIXES = {".py": ".py", ".cpp": ".cpp", ".cc": ".cpp", ".cxx": ".cpp"}
SHARED = {".py": "kinoshita_li.py", ".cpp": "kinoshita_li.hpp"}

EXAMPLES = """
polyjudge new mine.cpp
polyjudge new inverse.py --suite reversion
"""


def _in_one_file(starter: Path) -> str:
    """Return the starter's text, with the code that it imports or includes pasted in."""
    shared = (STARTERS / SHARED[starter.suffix]).read_text()
    return re.sub(r"(?m)^.*\bkinoshita_li\b.*\n", lambda _: shared, starter.read_text())


def new(
    file: Annotated[
        Path,
        typer.Argument(metavar="FILE", help="The file to create. Its name ends in .py or .cpp."),
    ],
    suite: Annotated[str, typer.Option("--suite", metavar="SUITE", help=SUITE_HELP)] = "p5373",
) -> None:
    """Write a working solution, in Python or C++, for you to edit.

    It solves the suite's problem, which must be composition or reversion of series.
    """
    from judge.suites.suite import load_suite

    if file.suffix not in SUFFIXES:
        raise UsageError(f"{file}: there are starters for {', '.join(SUFFIXES)}; use one of these")
    starter = STARTERS / f"{load_suite(suite).problem_name}{SUFFIXES[file.suffix]}"
    if starter not in STARTERS.iterdir():
        raise UsageError(f"suite {suite}: there are starters only for series and reversion")
    if file.exists():
        raise UsageError(f"{file} exists already, and is left as it is; choose another name")
    write_file(file, _in_one_file(starter).encode())
    command = ["polyjudge", "submit", str(file)]
    if suite != "p5373":
        command += ["--suite", suite]
    console.notice(f"wrote {file}; judge it with: {shlex.join(command)}")
