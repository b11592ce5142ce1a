from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from judge.cli import gating, options
from judge.common import platforms
from judge.common.errors import UsageError
from judge.common.files import ensure_writable_file

if TYPE_CHECKING:
    from judge.results import Results

EXAMPLES = """
polyjudge history HEAD~10.. --suite suite.yaml
polyjudge history v1.0.. --verify test/unionfind.test.cpp --find
"""


def _exit_status(results: "Results", strict: bool) -> int:
    from judge.results import Verdict
    from judge.results.checks import Outcome

    timelines = results.history
    if any(point.verdict == Verdict.JE for x in timelines for point in x.points):
        return 3
    if any(x.outcome == Outcome.SLOWER or (strict and x.is_partial) for x in timelines):
        return 1
    return 2 if all(timeline.note for timeline in timelines) else 0


def history(
    commits: Annotated[
        str,
        typer.Argument(
            metavar="RANGE", help="The commits, as START..END. END is HEAD if you leave it out."
        ),
    ],
    suite: options.TimingSuite = None,
    problem: options.ProblemName = None,
    verify: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="PATH",
            help="Follow the verification files in this file or folder, in place of a suite's "
            "solutions. May be repeated.",
        ),
    ] = None,
    problems: options.Problems = None,
    only: options.Only = None,
    find: Annotated[
        bool,
        typer.Option(
            "--find",
            help="Find the first commit that is slower than START, by bisection, instead of timing "
            "every version.",
        ),
    ] = False,
    measure: options.MeasureOption = None,
    threshold: options.Threshold = None,
    budget: Annotated[
        float | None,
        options.duration(
            "--budget",
            "The time to spend measuring each solution, or with --find each comparison, such as "
            "30s. [default: 9s for each version]",
        ),
    ] = None,
    json: options.JsonFile = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Save results.json and the reports in this folder."),
    ] = None,
    quick: options.Quick = False,
    strict: gating.Strict = False,
    include: options.Includes = None,
    language: options.LanguageName = None,
    require_confinement: options.RequireConfinement = False,
) -> None:
    """Show which commits made a solution slower or faster.

    Run it in your git repository. It builds each version that a solution has had in RANGE, and
    times them all now, on today's tests. Name the solutions with --suite, --problem or --verify.
    The exit status is 1 if the last version is slower than the first.
    """
    platforms.require_judging()
    from judge.expectations.settings import CheckSettings
    from judge.reports import terminal
    from judge.reports.bundle import save_reports
    from judge.reports.history import history_section
    from judge.revisions.git import repository_around
    from judge.timing.pairs import require_tools
    from judge.workflows.history import subjects
    from judge.workflows.history.commits import Range
    from judge.workflows.history.run import TimelineMaker
    from judge.workflows.verify.opening import open_library

    if bool(verify) == bool(suite or problem):
        raise UsageError(
            "say what to follow: either a suite's solutions, with --suite or --problem, or "
            "verification files, with --verify"
        )
    if problems and not verify:
        raise UsageError("--problems is for verification files, so it goes with --verify")
    build_options = options.build_options(include, language)
    if verify:
        library, plans = open_library(verify, problems, build_options, require_confinement, quick)
        folder, settings = library.root, CheckSettings()
        found = subjects.of_library(library, plans, only or [])
    else:
        loaded = options.chosen_suite(suite, problem, include, default="timing")
        folder, settings = loaded.path.resolve().parent, loaded.check
        found = subjects.of_suite(loaded, only or [], build_options, quick, require_confinement)
    settings = settings.overridden(threshold=threshold, budget=budget, measure=measure)
    require_tools(settings)
    maker = TimelineMaker(
        Range(repository_around(folder), commits), settings, find, require_confinement
    )
    if not (chosen := list(found)):
        raise UsageError("the suite expects none of these solutions to be right, so none is timed")
    files = list(filter(None, [json, out and out / "results.json"]))
    for file in files:
        ensure_writable_file(file)
    is_complete = False
    try:
        maker.follow(chosen)
        is_complete = True
    finally:
        results = maker.results(commits, is_complete)
        for file in files if results.history else ():
            results.save(file)
        if out and results.history:
            save_reports(results, out)
    terminal.show(list(history_section(commits, results.history)))
    raise typer.Exit(_exit_status(results, strict))
