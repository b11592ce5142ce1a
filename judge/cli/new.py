import shlex
from pathlib import Path
from typing import Annotated

import typer

from judge.common import console
from judge.options.shared import SUITE_HELP

EXAMPLES = """
polyjudge new mine.cpp
polyjudge new mine.py --from chunking/v2
polyjudge new inverse.py --suite reversion
"""


def new(
    file: Annotated[
        Path,
        typer.Argument(metavar="FILE", help="The file to create. Its name ends in .py or .cpp."),
    ],
    suite: Annotated[str, typer.Option("--suite", metavar="SUITE", help=SUITE_HELP)] = "p5373",
    built_in: Annotated[
        str | None,
        typer.Option(
            "--from",
            metavar="BUILT-IN",
            help="Write this built-in of versions 1 to 3, such as chunking/v2, as one Python file.",
        ),
    ] = None,
) -> None:
    """Write a working solution, in Python or C++, for you to edit.

    It solves the suite's problem, which must be composition or reversion of series.
    """
    from judge.workflows.new.starters import write_starter

    write_starter(file, suite, built_in)
    command = ["polyjudge", "submit", str(file)]
    if suite != "p5373":
        command += ["--suite", suite]
    console.notice(f"wrote {file}; judge it with: {shlex.join(command)}")
