"""This module picks the cells and published findings of the tables that are still uncertain."""

from collections.abc import Iterator, Sequence

from judge.judging.plan import Plan
from judge.results import Results, Verdict
from judge.results.estimates import is_settled
from judge.results.findings import decide
from judge.results.grid import Grid
from judge.timing.scheduler import RunRequest

# A published finding rests on many cells, and one pair of slow ones can leave it undecided. That
# matters more than any cell's last percent, and mostly takes only one or two more turns.
FINDING_WEIGHT = 24.0
# A cell's claim on the budget grows with its cost, so that a slow cell gets nearly as many runs as
# a fast one. Past LONG_SECONDS it does not: a run that long evens out most noise by itself.
LONG_SECONDS, GROWTH = 0.75, 0.75
OVERHEAD_SECONDS = 0.03  # what a run costs beside its own time


def _weight(times: Sequence[float]) -> float:
    return float(min((min(times) + OVERHEAD_SECONDS) / LONG_SECONDS, 1) ** GROWTH)


def uncertain_cells(plan: Plan, results: Results) -> Iterator[RunRequest]:
    """Yield what is worth another run. A test on which a solution has failed is not repeated."""
    grid = Grid(results)
    solutions = {solution.name: solution for solution in plan.solutions}
    for test in plan.tests:
        for name, solution in solutions.items():
            runs = grid.runs[name, test.name]
            has_passed = bool(runs) and all(run.verdict == Verdict.AC for run in runs)
            is_shown = results.ranked or grid.cells[name, test.row].seconds is not None
            times = [run.cpu_seconds or 0 for run in runs]
            if has_passed and is_shown and not is_settled(times):
                yield RunRequest(test, (solution,), _weight(times))

    published = results.published
    for finding in published.findings if published else ():
        for pair in decide(finding, published.versions if published else [], grid).in_doubt:
            timed = tuple(solutions[name] for name in pair.timed)
            tests = (test for test in plan.tests if test.row == pair.row)
            least_run = min(tests, key=lambda test: len(grid.runs[pair.timed[0], test.name]))
            yield RunRequest(least_run, timed, FINDING_WEIGHT)
