"""This module gathers the figures that a CI job's summary shows for one solution."""

import os
from collections.abc import Sequence
from pathlib import Path

from judge.results import Comparison, Figures, Run
from judge.revisions.matching import BaselineMatch
from judge.submissions.solution import FileSolution
from judge.testsets import Test


def figures_of(
    match: BaselineMatch,
    tests: Sequence[Test],
    runs: Sequence[Run],
    comparisons: Sequence[Comparison],
) -> Figures:
    """Return the figures from the runs of a solution and its baseline. Times are of runs alone."""
    solution, limits = match.solution, {test.name: test.time_limit for test in tests}
    worst = max(comparisons, key=lambda x: (x.outcome == "slower", x.ratio), default=None)

    def fastest_by_test(name: str) -> dict[str, float]:
        timed = (run for run in runs if run.solution == name and run.cpu_seconds)
        slowest_first = sorted(timed, key=lambda run: -(run.cpu_seconds or 0))
        return {run.test: run.cpu_seconds or 0 for run in slowest_first}

    after, before = fastest_by_test(solution.name), fastest_by_test(worst.a) if worst else {}
    both = [test for test in after if test in before]
    shown = max(
        both or after, key=lambda x: (bool(worst and x == worst.test), after[x]), default=""
    )
    memory = [run.memory_bytes or 0 for run in runs if run.solution == solution.name]
    root = (solution.project.repository if isinstance(solution, FileSolution) else None) or Path()
    return Figures(
        solution=solution.name,
        test=shown,
        seconds=after.get(shown),
        baseline_seconds=before.get(shown),
        ratio=worst.ratio if worst else None,
        memory_bytes=max(memory, default=0) or None,
        share_of_limit=max((x / limits[test] for test, x in after.items()), default=None),
        changed=[]
        if match.change.is_same
        else [os.path.relpath(x, root) for x in match.change.files],
    )
