import re
from pathlib import Path
from typing import Annotated

import typer

from judge.cli.options import (
    Includes,
    LanguageName,
    Only,
    Quick,
    RequireConfinement,
    SuiteName,
    build_options,
    chosen_suite,
    parsed_by,
)
from judge.common import platforms
from judge.common.errors import UsageError
from judge.common.units import parse_seconds

EXAMPLES = """
polyjudge tables --quick
polyjudge tables --only kinoshita_li --out fastest
"""


def _budget(text: str) -> float:
    return 0.0 if re.fullmatch(r"0+\s*(ms|s|min)?", text) else parse_seconds(text)


def tables(
    suite: SuiteName = "survey",
    quick: Quick = False,
    only: Only = None,
    out: Annotated[
        Path, typer.Option(metavar="DIR", help="Save the tables, plots and results in this folder.")
    ] = Path("results"),
    repeat: Annotated[
        int | None,
        typer.Option(
            min=1,
            metavar="N",
            help="Run every test exactly N times, instead of repeating those whose time is "
            "uncertain.",
        ),
    ] = None,
    budget: Annotated[
        float | None,
        typer.Option(
            parser=parsed_by(_budget, "--budget"),
            metavar="TIME",
            help="After each test has run once, the time to spend repeating those whose time is "
            "uncertain, such as 2min, or 0. [default: 45% of the time so far, and at least 150s]",
        ),
    ] = None,
    resume: Annotated[
        bool,
        typer.Option(
            "--resume",
            help="Go on from the runs saved in --out. Run only what is missing or has changed.",
        ),
    ] = False,
    mix_machines: Annotated[
        bool,
        typer.Option(
            "--mix-machines",
            help="Let --resume keep runs that were timed on another kind of machine.",
        ),
    ] = False,
    jobs: Annotated[
        int, typer.Option(min=1, metavar="N", help="Run N tests at a time, each on its own core.")
    ] = 1,
    scheduler: Annotated[
        str | None,
        typer.Option(
            metavar="ADDRESS",
            help="Run the tests on the Dask cluster whose scheduler is here, such as tcp://HOST:8786.",
        ),
    ] = None,
    tls_ca_file: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="For a tls:// scheduler, the authority's certificate."),
    ] = None,
    tls_cert: Annotated[
        Path | None, typer.Option(metavar="FILE", help="For a tls:// scheduler, your certificate.")
    ] = None,
    tls_key: Annotated[
        Path | None, typer.Option(metavar="FILE", help="For a tls:// scheduler, your private key.")
    ] = None,
    verbose: Annotated[
        bool,
        typer.Option(
            "--verbose",
            help="Print the whole report, with the published times, the evidence for each finding, "
            "the gains and the growth. It is saved either way.",
        ),
    ] = False,
    include: Includes = None,
    language: LanguageName = None,
    require_confinement: RequireConfinement = False,
) -> None:
    """Time all of a suite's solutions, and print and save the tables.

    By default these are the tables of Ye Kai's survey of polynomial composition, which take up to
    ten minutes. A TLE is a result here, and not a failure.
    """
    platforms.require_judging()
    from judge.common import console
    from judge.judging.plan import make_plan
    from judge.reports import terminal
    from judge.reports.bundle import save_reports
    from judge.reports.sections import report, summary
    from judge.results import Results
    from judge.results.findings import needs_more_runs
    from judge.results.grid import FAILURES
    from judge.suites.solutions import suite_solutions
    from judge.workflows.pools import pool_opener
    from judge.workflows.recorder import Recorder
    from judge.workflows.sweep.journal import Journal, sole_use_of
    from judge.workflows.sweep.run import Sweep

    def publish(results: Results) -> None:
        save_reports(results, out)
        terminal.show(report(results) if verbose else summary(results))
        console.notice(f"saved in {out}; the whole report is {out / 'report.html'} or tables.md")

    tls_files = tls_ca_file, tls_cert, tls_key
    if scheduler is not None and jobs > 1:
        raise UsageError(
            "--jobs is for this machine; with --scheduler, leave it out and give each "
            "`dask worker` its --nthreads"
        )
    if repeat is not None and budget is not None:
        raise UsageError(
            "--repeat fixes the number of runs, so there is no --budget to spend; give only one"
        )
    if scheduler is None and any(tls_files):
        raise UsageError("the --tls options go with --scheduler")
    loaded = chosen_suite(suite, None, include)
    solutions = suite_solutions(loaded, only or [], build_options(include, language))
    for name, reason in loaded.left_out.items():
        console.notice(f"{name} is left out: {reason}")
    with sole_use_of(out), pool_opener(jobs, scheduler, tls_files) as open_pool:
        journal = Journal(out, resume)
        plan = make_plan(
            loaded, solutions, quick=quick, require_confinement=require_confinement, out=out
        )
        recorder = Recorder(plan)
        with recorder.saved_to(out / "results.json", then=publish), open_pool(plan) as pool:
            sweep = Sweep(recorder, journal, pool, repeat, budget, terminal.tables_so_far)
            if not mix_machines:
                sweep.refuse_other_machines()
            sweep.run()
    if needs_more_runs(recorder.results()):
        more = f"--repeat {2 * repeat}" if repeat else f"--budget {sweep.larger_budget}s"
        console.notice(f"a finding is undecided; to go on, run again with --resume {more}")
    raise typer.Exit(recorder.exit_status(any(run.verdict in FAILURES for run in recorder.runs)))
