from typing import Annotated

import typer

from judge.cli import options


def compare(
    a: Annotated[str, typer.Argument(metavar="A", help="The solution to compare with.")],
    b: Annotated[str, typer.Argument(metavar="B", help="The solution in question.")],
    suite: options.SuiteName = "timing",
    tests: options.Tests = None,
    json: options.JsonFile = None,
    quick: options.Quick = False,
    threshold: options.Threshold = None,
    budget: options.Budget = None,
    time_limit: options.TimeLimit = None,
    memory_limit: options.MemoryLimit = None,
    require_confinement: options.RequireConfinement = False,
) -> None:
    """Tell whether B is faster than A, and by how much."""
    from dataclasses import replace

    from judge import console
    from judge.bench import Bench
    from judge.comparing import Duel, FailedRun
    from judge.reports import terminal
    from judge.reports.sections import comparisons_table, runs_table
    from judge.solution import find_solution
    from judge.suite import load_suite
    from judge.sweep.cores import usable_cores
    from judge.trial import open_trial

    loaded = load_suite(suite)
    first, second = (find_solution(name, loaded.problem) for name in (a, b))
    if a == b:
        second = replace(second, name=f"{b} (again)")
    trial = open_trial(
        loaded,
        [first, second],
        quick=quick,
        own_tests=tests,
        time_limit=time_limit,
        memory_limit=memory_limit,
        require_confinement=require_confinement,
    )
    threshold, budget = threshold or loaded.check.threshold, budget or loaded.check.budget
    with trial.saved_to(json), Bench(trial.setting, usable_cores()[0]) as bench:
        duel = Duel(bench, first, second, trial.runs.append)
        try:
            with console.progress("timing in turns", len(trial.tests)) as step:
                duel.qualify(trial.tests)
                for comparison in duel.compare(trial.tests, threshold, budget):
                    trial.comparisons.append(comparison)
                    step(f"{comparison.test}: {comparison.outcome}")
        except FailedRun as failed:
            trial.comparisons.clear()
            terminal.show([runs_table("No comparison: a solution failed", [failed.run])])
        else:
            terminal.show([comparisons_table(trial.comparisons)])
    raise typer.Exit(trial.exit_status(not trial.comparisons))
