"""`compare` times two solutions in pairs, on each test."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple

from judge.common import console
from judge.judging.runner import Runner
from judge.options.shared import Options
from judge.results import Results, Run
from judge.results.ratios import FALSE_ALARM
from judge.submissions.solution import Solution
from judge.suites.solutions import Named, named_solution
from judge.timing.pairs import FailedRun, Sides, open_pairs, require_tools
from judge.timing.slowdown import decide
from judge.workflows.recorder import Recorder
from judge.workflows.session import Session
from judge.workflows.variants import with_variants


class Compared(NamedTuple):
    """This is what `compare` has found: comparisons on each test, or else a failed run."""

    results: Results
    failed: Run | None


def _sides(first: Sequence[Solution], second: Sequence[Solution]) -> list[Sides]:
    """Pair the variants of two solutions.

    If both vary, like goes with like. A solution given twice has its first value against the rest.
    """
    if [x.name for x in first] == [x.name for x in second]:
        if first == second and second[1:]:
            return list(product(first[:1], second[1:]))
        return [
            (a, replace(b, name=f"{b.name} (again)")) for a, b in zip(first, second, strict=True)
        ]
    values = [[x.name.partition("[")[2] for x in side] for side in (first, second)]
    return list(
        zip(first, second, strict=True) if values[0] == values[1] else product(first, second)
    )


def compare(
    a: Named, b: Named, options: Options, show: Callable[[Compared], None] = lambda _: None
) -> Compared:
    """Compare solution `b` with `a`. `show` gets the result before it is saved, which may fail."""
    session = Session(options)
    suite = session.suite(default="timing")
    require_tools(settings := session.check_settings(suite.check))
    both = [named_solution(name, suite, session.build_options) for name in (a, b)]
    all_sides = _sides(*with_variants(both, suite.problem, session))
    plan = session.plan(suite, list(dict.fromkeys(x for sides in all_sides for x in sides)))
    recorder, failed, count = Recorder(plan), None, len(plan.tests) * len(all_sides)
    with (
        recorder.saved_to(options.json),
        Runner(plan.run_settings) as runner,
        open_pairs(runner, settings, recorder.runs.append) as pairs,
    ):
        try:
            with console.progress("measuring in pairs", count) as step:
                pairs.qualify(plan.solutions, plan.tests)
                for test, sides in product(plan.tests, all_sides):
                    found = decide(pairs, sides, [test], FALSE_ALARM / count)
                    recorder.comparisons.append(found)
                    step(f"{found.test}: {found.outcome}")
        except FailedRun as failure:
            recorder.comparisons.clear()
            failed = failure.run
        for solution in plan.solutions:
            recorder.note_source(solution, runner.solution_files(solution))
        show(Compared(recorder.results(), failed))
    return Compared(recorder.results(), failed)
