"""The loop of editing a variant: a second `submit`, one after an edit, and the starters' times."""

import json
import subprocess
import tempfile
from pathlib import Path
from statistics import median

from benchmarks.turns import POLYJUDGE, command_timer, show, show_machine
from judge.common.units import format_seconds
from judge.problems import built_in_problem
from judge.submissions.launches import functions_folder

ROUNDS = 5
_LAST_STEP = """from numba import njit
from kernels import compose as composed

@njit
def reduced(a):
    return a % 998244353

def compose(f, g):
    return reduced(composed(f, g))
"""


def _polyjudge(folder: Path, *arguments: str) -> None:
    subprocess.run([*POLYJUDGE, *arguments], cwd=folder, capture_output=True, check=True)


def _loop(folder: Path) -> None:
    _polyjudge(folder, "new", "kernels.py", "--from", "chunking/v2")
    (solution := folder / "variant.py").write_text(_LAST_STEP)
    submit = command_timer(
        [*POLYJUDGE, "submit", "variant.py", "--quick", "--rank", "none"], folder
    )
    kept = functions_folder(solution)
    show("first submit", f"{format_seconds(submit())}, {len(list(kept.iterdir()))} compiled")
    show("unchanged", format_seconds(median(submit() for _ in range(ROUNDS))), "under 3s")
    edits = (
        ("variant.py", "a % 998244353", "(a + 0) % 998244353"),
        ("kernels.py", "COLUMNS = 512", "COLUMNS = 256"),
    )
    for name, old, new in edits:
        before, path = set(kept.iterdir()), folder / name
        path.write_text(path.read_text().replace(old, new))
        seconds = submit()
        compiled = sorted(x.name.rpartition("-")[0] for x in set(kept.iterdir()) - before)
        show(f"after an edit to {name}", f"{format_seconds(seconds)}, compiled {compiled}")


def _starter(folder: Path, name: str) -> None:
    """Compare at n = 20000, or for Naive, which would take too long there, at 2000."""
    file, n = name.replace("/", "_") + ".py", 2000 if name.startswith("naive") else 20000
    (folder / "suite.yaml").write_text(f"tests: [{{n: {n}}}]")
    _polyjudge(folder, "new", file, "--from", name)
    options = "--suite", "suite.yaml", "--budget", "4s", "--json", "pairs.json"
    _polyjudge(folder, "compare", name, file, *options)
    [comparison] = json.loads((folder / "pairs.json").read_text())["comparisons"]
    show(f"starter / {name}", f"{comparison['ratio']:.2f}x", "at most 1.3x")


def main() -> None:
    show_machine()
    with tempfile.TemporaryDirectory() as folder:
        _loop(Path(folder).resolve())
        for name in built_in_problem("series").built_ins:
            if not name.endswith("v4"):
                _starter(Path(folder), name)


if __name__ == "__main__":
    main()
