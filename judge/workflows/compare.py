"""`compare` times two solutions in pairs, on each test."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from judge.common import console
from judge.judging.runner import Runner
from judge.options.shared import Options
from judge.results import Comparison, Run
from judge.results.ratios import FALSE_ALARM
from judge.suites.solutions import named_solution
from judge.timing.pairs import FailedRun, open_pairs, require_tools
from judge.timing.slowdown import decide
from judge.workflows.recorder import Recorder
from judge.workflows.session import Session


class Compared(NamedTuple):
    """This is what `compare` has found: a comparison for each test, or else a failed run."""

    runs: Sequence[Run]
    comparisons: Sequence[Comparison]
    failed: Run | None


def compare(
    a: str, b: str, options: Options, show: Callable[[Compared], None] = lambda _: None
) -> Compared:
    """Compare solution `b` with `a`. `show` gets the result before it is saved, which may fail."""
    session = Session(options)
    suite = session.suite(default="timing")
    require_tools(settings := session.check_settings(suite.check))
    first, second = (named_solution(name, suite, session.build_options) for name in (a, b))
    if a == b:
        second = replace(second, name=f"{b} (again)")
    plan = session.plan(suite, [first, second])
    recorder, failed = Recorder(plan), None
    with (
        recorder.saved_to(options.json),
        Runner(plan.run_settings) as runner,
        open_pairs(runner, settings, recorder.runs.append) as pairs,
    ):
        try:
            with console.progress("measuring in pairs", len(plan.tests)) as step:
                pairs.qualify(plan.solutions, plan.tests)
                for test in plan.tests:
                    found = decide(pairs, (first, second), [test], FALSE_ALARM / len(plan.tests))
                    recorder.comparisons.append(found)
                    step(f"{found.test}: {found.outcome}")
        except FailedRun as failure:
            recorder.comparisons.clear()
            failed = failure.run
        show(compared := Compared(recorder.runs, recorder.comparisons, failed))
    return compared
