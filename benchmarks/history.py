"""Measure whether `history` finds a planted slowdown, and a slow creep, in made-up repositories.

Usage: python -m benchmarks.history [TRIALS]. It needs git and a C compiler.
"""

import random
import subprocess
import sys
import time
from collections.abc import Iterable
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from benchmarks.turns import POLYJUDGE, show, show_machine
from judge.results import load_results
from judge.results.history import Timeline

COMMITS, STEPS = 200, 20_000_000
# Each multiplication waits for the last, so the time is proportional to the number of steps.
PROGRAM = """#include <stdio.h>
int main(void) {{
    unsigned long x;
    if (scanf("%lu", &x) != 1) return 1;
    for (long i = 0; i < {steps}; i++) x = x * x + 1;
    puts(x == {tag} ? "no" : "yes");
}}
"""


def _git(folder: Path, *arguments: str) -> str:
    identity = "-c", "user.name=benchmark", "-c", "user.email=benchmark@example.invalid"
    return subprocess.check_output(["git", *identity, *arguments], cwd=folder, text=True).strip()


def _commit_each(folder: Path, versions: Iterable[tuple[str, str]]) -> list[str]:
    """Make a commit for each name and text of the one solution, and return their hashes."""
    files = {"1.in": "3", "1.out": "yes"}
    files["suite.yaml"] = "problem: any\nsolutions: '*.c'\ntests: [{path: 1.in}]"
    for name, text in files.items():
        (folder / name).write_text(text)
    _git(folder, "init", "-q")
    for number, (name, text) in enumerate(versions):
        for old in folder.glob("*.c"):
            old.unlink()
        (folder / name).write_text(text)
        _git(folder, "add", "-A")
        _git(folder, "commit", "-qm", f"change {number}", "--allow-empty")
    return _git(folder, "rev-list", "--reverse", "HEAD").split()


def _history(folder: Path, start: str, *options: str) -> tuple[Timeline, float]:
    saved, started = folder / ".git/results.json", time.perf_counter()
    command = [*POLYJUDGE, "history", f"{start}..", "--suite=suite.yaml", f"--json={saved}"]
    done = subprocess.run([*command, *options], cwd=folder, capture_output=True, text=True)
    if done.returncode > 1:
        sys.exit(done.stderr[-2000:])
    return load_results(saved).history[0], time.perf_counter() - started


def find_one_step(folder: Path) -> tuple[bool, float]:
    """Return whether --find names the one commit that costs 20%, and the seconds that it took.

    Every commit changes the binary. One does not compile, and one renames the file.
    """
    step, broken, rename = random.sample(range(1, COMMITS), 3)
    texts = (
        PROGRAM.format(steps=STEPS * (6 if i >= step else 5) // 5, tag=i)
        for i in range(COMMITS + 1)
    )
    versions = (
        ("b.c" if i >= rename else "a.c", x + "oops" if i == broken else x)
        for i, x in enumerate(texts)
    )
    commits = _commit_each(folder, versions)
    timeline, seconds = _history(folder, commits[0], "--find")
    return timeline.first_slower == commits[step], seconds


def creep(folder: Path) -> None:
    """Show what `history` makes of ten steps of 3%, in 11 commits and in 1100."""
    texts = [PROGRAM.format(steps=round(STEPS * 1.03**i), tag=0) for i in range(11)]
    for repeats in 1, 100:
        (place := folder / str(repeats)).mkdir()
        commits = _commit_each(place, (("a.c", x) for x in texts for _ in range(repeats)))
        timeline, seconds = _history(place, commits[0])
        ratio = timeline.whole.ratio if timeline.whole else None
        figures = f"{timeline.outcome}, {ratio:.3f}x, in {seconds:.0f} s"
        show(f"ten steps of 3% in {len(commits)} commits", figures, "slower, 1.344x")


def main() -> None:
    show_machine()
    trials = []
    for _ in range(int(sys.argv[1]) if sys.argv[1:] else 20):
        with TemporaryDirectory() as name:
            trials.append(find_one_step(Path(name)))
    found, times = zip(*trials, strict=True)
    figures = f"{sum(found)} of {len(found)}, in {median(times):.0f} s (at most {max(times):.0f})"
    show("--find names the step", figures, "19 of 20, in under 180 s")
    with TemporaryDirectory() as name:
        creep(Path(name))


if __name__ == "__main__":
    main()
