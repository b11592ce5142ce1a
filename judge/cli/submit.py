from enum import StrEnum
from typing import Annotated

import typer

from judge.cli import options


class Rivals(StrEnum):
    BEST = "best"
    ALL = "all"
    NONE = "none"


def submit(
    solution: options.SolutionName,
    suite: options.SuiteName = "p5373",
    tests: options.Tests = None,
    time_limit: options.TimeLimit = None,
    memory_limit: options.MemoryLimit = None,
    json: options.JsonFile = None,
    kind: options.KindOption = None,
    quick: options.Quick = False,
    rank: Annotated[
        Rivals,
        typer.Option(help="Rank a file that passes beside each algorithm's last version, or all."),
    ] = Rivals.BEST,
    require_confinement: options.RequireConfinement = False,
) -> None:
    """Judge one solution."""
    from judge import console, ranking
    from judge.bench import Bench
    from judge.reports import terminal
    from judge.reports.submission import closing_line, run_lines
    from judge.results import Verdict
    from judge.solution import BuiltInSolution, find_solution
    from judge.suite import load_suite
    from judge.trial import open_trial

    loaded = load_suite(suite)
    judged = find_solution(solution, loaded.problem, kind=kind)
    trial = open_trial(
        loaded,
        [judged],
        quick=quick,
        own_tests=tests,
        time_limit=time_limit,
        memory_limit=memory_limit,
        require_confinement=require_confinement,
    )
    console.notice(f"judging {solution} as {judged.description}")
    width = max(len(test.name) for test in trial.tests)
    with trial.saved_to(json), Bench(trial.setting) as bench:
        for test in trial.tests:
            trial.runs.append(bench.judge(judged, test))
            print(run_lines(trial.runs, width), flush=True)
    passed = all(run.verdict == Verdict.AC for run in trial.runs)
    print(closing_line(trial.runs), flush=True)
    if passed and rank != Rivals.NONE and not isinstance(judged, BuiltInSolution):
        terminal.show(ranking.beside_built_ins(trial, every_version=rank == Rivals.ALL))
    raise typer.Exit(trial.exit_status(not passed))
