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
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from itertools import cycle, product
from math import log
from pathlib import Path
from statistics import median, stdev
from tempfile import TemporaryDirectory
from typing import NamedTuple

from benchmarks.extra_work import KINDS, extra_work
from benchmarks.neighbour import busy_neighbour
from benchmarks.turns import POLYJUDGE, show, show_machine
from judge.expectations.settings import CheckSettings
from judge.judging.runner import Runner
from judge.options.shared import Options
from judge.results import Results, load_results
from judge.results.records import Pairing
from judge.submissions.layouts import LAYOUTS_IN_A_SET
from judge.timing.pairs import open_pairs
from judge.workflows.session import Session
from judge.workflows.verify.library import Library, Verification
from judge.workflows.verify.plans import Plans
from judge.workflows.verify.problems import LIBRARY_CHECKER
from judge.workflows.verify.selection import find_files, open_library

# It is never called, and moves all the code and data that follow it.
HARMLESS = """#ifndef PADDED
#define PADDED
__attribute__((used, cold)) static void padding() {{ __asm__ volatile(".skip {size}"); }}
__attribute__((used)) static char more_padding[{size}];
#endif
"""
SLOWDOWN = 0.1
PAIRS = 8  # of each kind, for a file's noise


class Verified(NamedTuple):
    report: str
    results: Results
    seconds: float


@dataclass(frozen=True)
class Clone:
    folder: Path
    problems: Path
    plans: Plans
    files: Sequence[Verification]  # those that are judged

    def verify(self, paths: Sequence[Path], *options: str) -> Verified:
        saved, started = self.folder / ".git/results.json", time.perf_counter()
        command = [*POLYJUDGE, "verify", f"--problems={self.problems}", f"--json={saved}", *options]
        done = subprocess.run([*command, *paths], cwd=self.folder, capture_output=True, text=True)
        if done.returncode > 1:
            sys.exit(done.stdout + done.stderr[-2000:])
        return Verified(done.stdout, load_results(saved), time.perf_counter() - started)

    @contextmanager
    def edited(self, path: Path, prefix: str) -> Iterator[None]:
        """Put `prefix` at the start of a file, and restore the file afterwards."""
        original = path.read_bytes()
        try:
            path.write_bytes(prefix.encode() + original.removeprefix(b"\xef\xbb\xbf"))
            yield
        finally:
            path.write_bytes(original)

    def after_edit(
        self,
        path: Path,
        prefix: str,
        paths: Sequence[Path],
        against: Sequence[str] = ("--against", "HEAD"),
    ) -> Verified:
        with self.edited(path, prefix):
            return self.verify(paths, *against)

    @property
    def paths(self) -> list[Path]:
        return list(dict.fromkeys(file.path for file in self.files))


def verdicts(clone: Clone, _: argparse.Namespace) -> None:
    report, _results, seconds = clone.verify(clone.paths)
    show(f"{len(clone.paths)} files", f"{seconds:.0f} s\n{report}")


def _harmless_edit() -> str:
    return HARMLESS.format(size=random.randrange(1, 4096))


def _trials(clone: Clone, title: str, count: int, edit: Callable[[Path], str], target: str) -> None:
    paths = random.sample(clone.paths, len(clone.paths)) * (count // len(clone.paths) + 1)
    outcomes, times = Counter[str](), []
    for path in paths[:count]:
        report, results, seconds = clone.after_edit(path, edit(path), [path])
        found = [check.outcome for check in results.checks if check.outcome]
        outcomes[found[0] if found else "not accepted"] += 1
        times.append(seconds)
        print(f"{seconds:.0f} s: {' '.join(report.split())}", file=sys.stderr, flush=True)
    tally = ", ".join(f"{number} {outcome}" for outcome, number in outcomes.most_common())
    show(title, f"{tally}; {median(times):.0f} s each", target)


def planted(clone: Clone, chosen: argparse.Namespace) -> None:
    """Count how often 10% more work is caught, of each kind in turn."""
    kinds = cycle(KINDS)

    def edit(path: Path) -> str:
        file = next(x for x in clone.files if x.path == path)
        plan = clone.plans.plan(clone.plans.place_of(file))
        runs = {run.test: run.cpu_seconds or 0 for run in clone.verify([path]).results.runs}
        seconds = {x.input: SLOWDOWN * runs[f"{plan.suite.name}: {x.name}"] for x in plan.tests}
        print(kind := next(kinds), end=", ", file=sys.stderr)
        return extra_work(kind, seconds)

    _trials(clone, f"{SLOWDOWN:.0%} more work", chosen.slower, edit, "39 slower in 40")


def harmless(clone: Clone, chosen: argparse.Namespace) -> None:
    """Count the outcomes of edits that only move the code."""
    target = "none slower, and 19 same in 20"
    _trials(clone, "harmless edits", chosen.same, lambda _: _harmless_edit(), target)


def cost(clone: Clone, _: argparse.Namespace) -> None:
    """Divide the time to gate an edited file by the time to judge it, building included in both."""
    ratios = []
    for path in clone.paths:
        judged = clone.after_edit(path, _harmless_edit(), [path], against=())
        with clone.edited(path, _harmless_edit()):  # so that the baseline must be built too
            identity = "-c", "user.name=benchmark", "-c", "user.email=benchmark@example.invalid"
            command = ["git", *identity, "stash", "create"]
            baseline = subprocess.check_output(command, cwd=clone.folder, text=True).strip()
        gated = clone.after_edit(path, _harmless_edit(), [path], against=("--against", baseline))
        ratios.append(gated.seconds / judged.seconds)
        print(f"{gated.seconds:.0f} s / {judged.seconds:.0f} s: {path.name}", file=sys.stderr)
    figures = f"{median(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f})"
    show("gating / judging", figures, "at most 3")


def _noise_of(file: Verification, plans: Plans) -> tuple[float, float, float]:
    """Return the scatter of pairs alone and of pairs at once, and the most that a layout does."""
    plan, own = plans.plan(plans.place_of(file)), file.solution
    assert own is not None
    twin = replace(own, name="twin")
    moved = [replace(own, name=f"layout {x}", layout=x + 1) for x in range(LAYOUTS_IN_A_SET)]
    with Runner(plan.run_settings) as runner, open_pairs(runner, CheckSettings()) as pairs:
        test = max(plan.tests, key=lambda x: pairs.judge(own, x).cpu_seconds or 0)
        kinds = Pairing.ALONE, Pairing.SHARED
        for _, pairing in product(range(PAIRS), kinds):
            pairs.run_pair((own, twin), test, pairing)
        for _, other in product(range(PAIRS // 2), moved):
            pairs.run_pair((own, other), test, Pairing.SHARED)
        alone, shared = (
            stdev(map(log, pairs.ratios((own, twin), [test], x).ratios)) for x in kinds
        )
        by_layout = [1, *(pairs.ratios((own, x), [test], Pairing.SHARED).ratio for x in moved)]
    return alone, shared, max(by_layout) / min(by_layout) - 1


def noise(clone: Clone, _: argparse.Namespace) -> None:
    """Time each file against itself on its heaviest test, and against itself in other layouts."""
    titles = "scatter of a pair alone", "scatter of a pair at once", "slowest layout over fastest"
    by_file = []
    for file in clone.files:
        by_file.append(_noise_of(file, clone.plans))
        print(*(f"{x:.1%}" for x in by_file[-1]), file.name, file=sys.stderr)
    for title, shares in zip(titles, zip(*by_file, strict=True), strict=True):
        show(title, f"{median(shares):.1%} ({min(shares):.1%} to {max(shares):.1%})")


def _judged(library: Library, count: int) -> list[Verification]:
    """Return at least `count` files, if there are so many, that need few problems' tests.

    They are the files of those Library Checker problems that have the most.
    """
    files = [x for x in find_files(library, [])[1] if LIBRARY_CHECKER in x.problem and not x.excuse]
    files = [x for x in files if not x.problem.endswith("/aplusb")]  # a cover for unit tests
    chosen: list[Verification] = []
    for problem, _count in Counter(file.problem for file in files).most_common():
        if len({file.path for file in chosen}) < count:
            chosen += (file for file in files if file.problem == problem)
    show("problems", ", ".join(dict.fromkeys(x.problem.rpartition("/")[2] for x in chosen)))
    return chosen


def main() -> None:
    parts = {part.__name__: part for part in (verdicts, planted, harmless, cost, noise)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("clone", type=Path)
    parser.add_argument("problems", type=Path, help="a clone of Library Checker's problems")
    parser.add_argument("--parts", nargs="+", choices=parts, default=list(parts))
    parser.add_argument("--files", type=int, default=40, help="the fewest files to judge")
    parser.add_argument("--only", metavar="REGEX", help="narrow those files by their names")
    parser.add_argument("--same", type=int, default=100, help="harmless edits")
    parser.add_argument("--slower", type=int, default=20, help="planted slowdowns")
    parser.add_argument("--copy", type=Path, help="keep the copy here, so that its builds last")
    parser.add_argument(
        "--busy", action="store_true", help="beside a neighbour that streams memory"
    )
    chosen = parser.parse_args()
    show_machine()
    with ExitStack() as stack:
        folder = (chosen.copy or Path(stack.enter_context(TemporaryDirectory()), "copy")).resolve()
        if not folder.exists():
            subprocess.run(["git", "clone", "-q", "--recursive", chosen.clone, folder], check=True)
        problems = chosen.problems.resolve()
        library, plans = open_library([folder], Session(Options(problems=[problems])))
        files = _judged(library, chosen.files)
        named = (x for x in files if not chosen.only or re.search(chosen.only, x.name))
        clone = Clone(folder, problems, plans, [*named])
        if chosen.busy:
            stack.enter_context(busy_neighbour())
        for name in chosen.parts:
            parts[name](clone, chosen)


if __name__ == "__main__":
    main()
