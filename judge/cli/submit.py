from enum import StrEnum
from typing import Annotated

import typer

from judge.cli import options
from judge.common import platforms

EXAMPLES = """
polyjudge new mine.cpp
polyjudge submit mine.cpp
polyjudge submit mine.cpp --suite p10249 --time-limit 10s
"""


class Rivals(StrEnum):
    BEST = "best"
    ALL = "all"
    NONE = "none"


def submit(
    solution: options.SolutionName,
    suite: options.JudgingSuite = None,
    problem: options.ProblemName = None,
    tolerance: options.Tolerance = None,
    tests: options.Tests = None,
    time_limit: options.TimeLimit = None,
    memory_limit: options.MemoryLimit = None,
    json: options.JsonFile = None,
    kind: options.KindOption = None,
    quick: options.Quick = False,
    rank: Annotated[
        Rivals,
        typer.Option(
            help="If your file passes, time it beside the built-in solutions: the last version of "
            "each algorithm (best), every version (all), or none."
        ),
    ] = Rivals.BEST,
    include: options.Includes = None,
    language: options.LanguageName = None,
    require_confinement: options.RequireConfinement = False,
) -> None:
    """Judge one solution, and print its verdict on each test.

    A solution is a program that reads standard input and writes standard output, or a Python file
    that defines the problem's function, such as compose(f, g). The exit status is 1 unless it
    passes every test.
    """
    platforms.require_judging()
    from judge.common import console
    from judge.common.files import start_of
    from judge.judging.plan import make_plan
    from judge.judging.runner import Runner
    from judge.reports import terminal
    from judge.reports.submission import closing_line, first_failure_lines, run_lines, score_lines
    from judge.results import Verdict, scores_of
    from judge.submissions.solution import BuiltInSolution
    from judge.suites.solutions import named_solution
    from judge.workflows.rank import beside_built_ins
    from judge.workflows.recorder import Recorder

    loaded = options.chosen_suite(suite, problem, include, tolerance)
    judged = named_solution(solution, loaded, options.build_options(include, language, kind))
    plan = make_plan(
        loaded,
        [judged],
        quick=quick,
        own_tests=tests,
        time_limit=time_limit,
        memory_limit=memory_limit,
        require_confinement=require_confinement,
    )
    console.notice(f"judging {solution} as {judged.description}")
    width = max(len(test.name) for test in plan.tests)
    recorder, first_failure = Recorder(plan), None
    with recorder.saved_to(json), Runner(plan.run_settings) as runner:
        for test in plan.tests:
            run, output, _ = runner.judge_in_full(judged, test)
            if run.verdict != Verdict.AC and first_failure is None:
                data, answer = start_of(test.input), start_of(test.answer)
                outputs = None if loaded.is_interactive else (answer, output)
                first_failure = first_failure_lines(run, data, outputs, test.answer_source)
            recorder.runs.append(run)
            print(run_lines(recorder.runs, width), flush=True)
    totals = scores_of([test.record for test in plan.tests], recorder.runs)
    is_short = bool(totals) and totals[""].is_short
    passed = first_failure is None and not is_short
    ending = score_lines(totals) + closing_line(recorder.runs, is_short)
    print((first_failure or "") + ending, flush=True)
    if passed and rank != Rivals.NONE and not isinstance(judged, BuiltInSolution):
        terminal.show(beside_built_ins(plan, recorder.runs, every_version=rank == Rivals.ALL))
    raise typer.Exit(recorder.exit_status(not passed))
