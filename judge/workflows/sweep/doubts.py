"""The tables' question to the plan: which cells and which findings are still uncertain?"""

from collections.abc import Iterator

from judge.judging.plan import Plan
from judge.reports.findings import decide
from judge.reports.grid import Grid
from judge.results import Results, Verdict
from judge.results.estimates import is_settled
from judge.workflows.rounds import Doubt

FINDING_WEIGHT = 8.0  # one word rests on many cells, and a single close pair can hold it up


def doubts(plan: Plan, results: Results) -> Iterator[Doubt]:
    """Yield what is worth another run. A test on which a solution has failed never is."""
    grid = Grid(results)
    solutions = {solution.name: solution for solution in plan.solutions}
    for test in plan.tests:
        for name, solution in solutions.items():
            runs = grid.runs[name, test.name]
            has_passed = bool(runs) and all(run.verdict == Verdict.AC for run in runs)
            is_shown = results.ranked or grid.cells[name, test.row].seconds is not None
            if has_passed and is_shown and not is_settled([x.cpu_seconds or 0 for x in runs]):
                yield Doubt(test, (solution,))

    published = results.published
    for finding in published.findings if published else ():
        for pair in decide(finding, published.versions if published else [], grid).in_doubt:
            timed = tuple(solutions[name] for name in pair.timed)
            yield from (Doubt(x, timed, FINDING_WEIGHT) for x in plan.tests if x.row == pair.row)
