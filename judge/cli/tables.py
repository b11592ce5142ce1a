from pathlib import Path
from typing import Annotated

import typer

from judge.cli.options import Only, Quick, RequireConfinement, SuiteName


def tables(
    suite: SuiteName = "survey",
    quick: Quick = False,
    only: Only = None,
    out: Annotated[Path, typer.Option(metavar="DIR", help="Save everything here.")] = Path(
        "results"
    ),
    repeat: Annotated[int, typer.Option(min=1, metavar="N", help="Run every test N times.")] = 1,
    require_confinement: RequireConfinement = False,
) -> None:
    """Run a suite, and print and save its tables."""
    from judge import console
    from judge.bench import Bench
    from judge.files import ensure_writable_folder
    from judge.reports import terminal
    from judge.reports.bundle import save_reports
    from judge.reports.grid import FAILURES
    from judge.reports.sections import report
    from judge.schedule import run_all
    from judge.solution import suite_solutions
    from judge.suite import load_suite
    from judge.trial import open_trial, summary

    loaded = load_suite(suite)
    solutions = suite_solutions(loaded, only or [])
    ensure_writable_folder(out)
    trial = open_trial(loaded, solutions, quick=quick, require_confinement=require_confinement)
    try:
        with (
            trial.saved_to(out / "results.json"),
            Bench(trial.setting) as bench,
            console.progress("judging", len(solutions) * len(trial.tests) * repeat) as step,
        ):
            for run in run_all(bench, solutions, trial.tests, repeat):
                trial.runs.append(run)
                step(summary(run))
    finally:
        if trial.runs:
            results = trial.results()
            save_reports(results, out)
            terminal.show(report(results))
            console.notice(f"saved in {out}")
    raise typer.Exit(trial.exit_status(any(run.verdict in FAILURES for run in trial.runs)))
