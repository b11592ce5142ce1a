"""Measure `verify` on a real C++ library: its verdicts, speed, catches and false alarms.

The edits are made in a copy of the clone. Each trial is a whole command on one file.
"""

import argparse
import random
import re
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import NamedTuple

from benchmarks.turns import POLYJUDGE, show, show_machine
from judge.results import Results, load_results
from judge.submissions.contents import Contents
from judge.submissions.solution import Choices
from judge.workflows.verify.library import Verification
from judge.workflows.verify.opening import open_library
from judge.workflows.verify.problems import LIBRARY_CHECKER
from judge.workflows.verify.run import find_files

# It moves the code that follows it, and is never called.
HARMLESS = """#ifndef PADDED
#define PADDED
__attribute__((used)) static void padding() {{ __asm__ volatile(".skip {size}"); }}
#endif
"""
# It adds 15% to the CPU time of any program on any test.
SLOWDOWN = """#include <ctime>
__attribute__((destructor)) static void linger() {
    for (double end = 1.15 * std::clock(); std::clock() < end;) {}
}
"""


class Verified(NamedTuple):
    report: str
    results: Results
    seconds: float


@dataclass(frozen=True)
class Clone:
    folder: Path
    problems: Path
    files: Sequence[Verification]  # those that are judged

    def verify(self, paths: Sequence[Path], *options: str) -> Verified:
        saved, started = self.folder / ".git/results.json", time.perf_counter()
        command = [*POLYJUDGE, "verify", f"--problems={self.problems}", f"--json={saved}", *options]
        done = subprocess.run([*command, *paths], cwd=self.folder, capture_output=True, text=True)
        if done.returncode > 1:
            sys.exit(done.stdout + done.stderr[-2000:])
        return Verified(done.stdout, load_results(saved), time.perf_counter() - started)

    def after_edit(self, path: Path, prefix: str, paths: Sequence[Path]) -> Verified:
        """Put `prefix` at the start of a file, verify against HEAD, and restore the file."""
        original = path.read_bytes()
        try:
            path.write_bytes(prefix.encode() + original.removeprefix(b"\xef\xbb\xbf"))
            return self.verify(paths, "--against", "HEAD")
        finally:
            path.write_bytes(original)

    @property
    def paths(self) -> list[Path]:
        return list(dict.fromkeys(file.path for file in self.files))


def verdicts(clone: Clone, _: argparse.Namespace) -> None:
    report, _results, seconds = clone.verify(clone.paths)
    show(f"{len(clone.paths)} files", f"{seconds:.0f} s\n{report}")


def readme(clone: Clone, _: argparse.Namespace) -> None:
    """Time `verify --against` after an edit that changes no verification file."""
    for cache in "first", "warm":
        report, results, seconds = clone.after_edit(next(clone.folder.glob("README*")), "\n", [])
        count = len({check.solution for check in results.checks})
        figures = f"{seconds:.1f} s, {100 * seconds / count:.1f} s for 100 files; {report}"
        show(f"the README alone, {cache} time", figures.strip(), "under 30 s for 100 files")


def header(clone: Clone, chosen: argparse.Namespace) -> None:
    """Time `verify --against` after a harmless edit to a header that about five files use."""
    listings = (Contents(x.solution, []).listed() or [] for x in clone.files if x.solution)
    users: dict[Path, set[int]] = {}
    for number, files in enumerate(listings):
        for path in (x for x in files[1:] if clone.folder in x.parents):
            users.setdefault(path, set()).add(number)
    by_users = {frozenset(users[path]): path for path in sorted(users)}
    for group in sorted(by_users, key=lambda x: abs(len(x) - 5))[: chosen.headers]:
        path = by_users[group]
        report, _, seconds = clone.after_edit(path, HARMLESS.format(size=100), clone.paths)
        title = f"{path.relative_to(clone.folder)}, which {len(group)} use"
        show(title, f"{seconds:.0f} s\n{report}", "under 180 s")


def _trials(clone: Clone, title: str, count: int, edit: Callable[[], str], target: str) -> None:
    paths = random.sample(clone.paths, len(clone.paths)) * (count // len(clone.paths) + 1)
    outcomes, times = Counter[str](), []
    for path in paths[:count]:
        report, results, seconds = clone.after_edit(path, edit(), [path])
        found = [check.outcome for check in results.checks if check.outcome]
        outcomes[found[0] if found else "not accepted"] += 1
        times.append(seconds)
        print(f"{seconds:.0f} s: {' '.join(report.split())}", file=sys.stderr, flush=True)
    tally = ", ".join(f"{number} {outcome}" for outcome, number in outcomes.most_common())
    show(title, f"{tally}; {median(times):.0f} s each", target)


def planted(clone: Clone, chosen: argparse.Namespace) -> None:
    """Count how many planted slowdowns of 15% are caught."""
    _trials(clone, "15% slower", chosen.slower, lambda: SLOWDOWN, "19 slower in 20")


def harmless(clone: Clone, chosen: argparse.Namespace) -> None:
    """Count how many edits that only move the code are called slower."""

    def edit() -> str:
        return HARMLESS.format(size=random.randrange(1, 4096))

    _trials(clone, "harmless edits", chosen.same, edit, "none slower")


def _judged(folder: Path, problems: Path, count: int) -> list[Verification]:
    """Return at least `count` files, if there are so many, that need few problems' tests.

    They are the files of those Library Checker problems that have the most.
    """
    library, _ = open_library([folder], [problems], Choices(), require_confinement=False)
    files = [x for x in find_files(library, [])[1] if LIBRARY_CHECKER in x.problem and not x.excuse]
    files = [x for x in files if not x.problem.endswith("/aplusb")]  # a cover for unit tests
    chosen: list[Verification] = []
    for problem, _count in Counter(file.problem for file in files).most_common():
        if len({file.path for file in chosen}) < count:
            chosen += (file for file in files if file.problem == problem)
    show("problems", ", ".join(dict.fromkeys(x.problem.rpartition("/")[2] for x in chosen)))
    return chosen


def main() -> None:
    parts = {part.__name__: part for part in (verdicts, readme, header, planted, harmless)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("clone", type=Path)
    parser.add_argument("problems", type=Path, help="a clone of Library Checker's problems")
    parser.add_argument("--parts", nargs="+", choices=parts, default=list(parts))
    parser.add_argument("--files", type=int, default=40, help="the fewest files to judge")
    parser.add_argument("--only", metavar="REGEX", help="narrow those files by their names")
    parser.add_argument("--headers", type=int, default=3)
    parser.add_argument("--same", type=int, default=100, help="harmless edits")
    parser.add_argument("--slower", type=int, default=20, help="planted slowdowns")
    parser.add_argument("--copy", type=Path, help="keep the copy here, so that its builds last")
    chosen = parser.parse_args()
    show_machine()
    with ExitStack() as stack:
        folder = (chosen.copy or Path(stack.enter_context(TemporaryDirectory()), "copy")).resolve()
        if not folder.exists():
            subprocess.run(["git", "clone", "-q", "--recursive", chosen.clone, folder], check=True)
        problems = chosen.problems.resolve()
        files = _judged(folder, problems, chosen.files)
        named = (x for x in files if not chosen.only or re.search(chosen.only, x.name))
        clone = Clone(folder, problems, [*named])
        for name in chosen.parts:
            parts[name](clone, chosen)


if __name__ == "__main__":
    main()
