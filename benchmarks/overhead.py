"""Measure the judge's cost for each further test, against that of `oj test`.

It needs a C++ compiler, and `oj` on PATH: pip install online-judge-tools setuptools
"""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.turns import POLYJUDGE, ROOT, Timer, command_timer, show_machine, show_ratio

TESTS = 200


def _each_further(command: list[str], folder: Path) -> Timer:
    many, one = (command_timer([*command, tests], folder) for tests in ("many", "one"))
    many()  # builds, and fills the cache
    return lambda: (many() - one()) / (TESTS - 1)


def main() -> None:
    if shutil.which("oj") is None:
        sys.exit(__doc__)
    show_machine()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for tests, count in (("many", TESTS), ("one", 1)):
            (folder / f"{tests}.yaml").write_text(f"tests: [{{n: 8, count: {count}}}]")
            command_timer([*POLYJUDGE, "gen", "--suite", f"{tests}.yaml", "--out", tests], folder)()
        source = ROOT / "examples/schoolbook.cpp"
        subprocess.run(["g++", "-O2", "-o", folder / "program", source], check=True)
        submit = [*POLYJUDGE, "submit", "program", "--require-confinement", "--tests"]
        ours = _each_further(submit, folder)
        theirs = _each_further(["oj", "test", "--command", "./program", "--directory"], folder)
        show_ratio("each further test, ours / oj test", ours, theirs, 9, "at most 1x")


if __name__ == "__main__":
    main()
