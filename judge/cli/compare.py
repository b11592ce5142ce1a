from typing import Annotated

import typer

from judge.cli import options
from judge.common import platforms

EXAMPLES = """
polyjudge compare kinoshita_li/v3 kinoshita_li/v4
"""


def compare(
    a: Annotated[
        str,
        typer.Argument(metavar="A", help="The solution to measure against: a file or a built-in."),
    ],
    b: Annotated[
        str, typer.Argument(metavar="B", help="The solution whose time is divided by A's.")
    ],
    suite: options.TimingSuite = None,
    problem: options.ProblemName = None,
    tolerance: options.Tolerance = None,
    tests: options.Tests = None,
    json: options.JsonFile = None,
    quick: options.Quick = False,
    threshold: options.Threshold = None,
    budget: Annotated[
        float | None,
        options.duration(
            "--budget",
            "The time to spend measuring each test, such as 30s. [default: 18s, unless the suite "
            "sets it]",
        ),
    ] = None,
    measure: options.MeasureOption = None,
    time_limit: options.TimeLimit = None,
    memory_limit: options.MemoryLimit = None,
    include: options.Includes = None,
    language: options.LanguageName = None,
    require_confinement: options.RequireConfinement = False,
) -> None:
    """Tell whether solution B is faster than A, and by how much.

    Both must pass every test. They then run in pairs on one core, until B is found to be faster,
    slower or the same, or the budget ends. The exit status is 1 only if a solution fails a test.
    """
    platforms.require_judging()
    from dataclasses import replace

    from judge.common import console
    from judge.judging.plan import make_plan
    from judge.judging.runner import Runner
    from judge.reports import terminal
    from judge.reports.comparisons import comparisons_section
    from judge.reports.sections import runs_table
    from judge.results.ratios import FALSE_ALARM
    from judge.suites.solutions import named_solution
    from judge.timing.pairs import FailedRun, open_pairs, require_tools
    from judge.timing.slowdown import decide
    from judge.workflows.recorder import Recorder

    loaded = options.chosen_suite(suite, problem, include, tolerance, default="timing")
    settings = loaded.check.overridden(threshold=threshold, budget=budget, measure=measure)
    require_tools(settings)
    build_options = options.build_options(include, language)
    first, second = (named_solution(name, loaded, build_options) for name in (a, b))
    if a == b:
        second = replace(second, name=f"{b} (again)")
    plan = make_plan(
        loaded,
        [first, second],
        quick=quick,
        own_tests=tests,
        time_limit=time_limit,
        memory_limit=memory_limit,
        require_confinement=require_confinement,
    )
    recorder = Recorder(plan)
    with (
        recorder.saved_to(json),
        Runner(plan.run_settings) as runner,
        open_pairs(runner, settings, recorder.runs.append) as pairs,
    ):
        try:
            with console.progress("measuring in pairs", len(plan.tests)) as step:
                pairs.qualify(plan.solutions, plan.tests)
                for test in plan.tests:
                    comparison = decide(
                        pairs, (first, second), [test], FALSE_ALARM / len(plan.tests)
                    )
                    recorder.comparisons.append(comparison)
                    step(f"{comparison.test}: {comparison.outcome}")
        except FailedRun as failed:
            recorder.comparisons.clear()
            terminal.show([runs_table("No comparison: a solution failed", [failed.run])])
        else:
            terminal.show(list(comparisons_section(recorder.comparisons)))
    raise typer.Exit(recorder.exit_status(not recorder.comparisons))
