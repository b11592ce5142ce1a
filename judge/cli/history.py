from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from judge.cli.command import BUILDING, TIMING_SUITE_HELP, takes
from judge.common import platforms
from judge.options.shared import Options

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


@takes(
    f"suite problem problems only measure threshold budget json quick strict {BUILDING}",
    suite=TIMING_SUITE_HELP,
    budget="The time to spend measuring each solution, or with --find each comparison, such as "
    "30s. [default: 9s for each version]",
)
def history(
    commits: Annotated[
        str,
        typer.Argument(
            metavar="RANGE", help="The commits, as START..END. END is HEAD if you leave it out."
        ),
    ],
    options: Options,
    verify: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="PATH",
            help="Follow the verification files in this file or folder, in place of a suite's "
            "solutions. May be repeated.",
        ),
    ] = None,
    find: Annotated[
        bool,
        typer.Option(
            "--find",
            help="Find the first commit that is slower than START, by bisection, instead of timing "
            "every version.",
        ),
    ] = False,
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Save results.json and the reports in this folder."),
    ] = None,
) -> None:
    """Show which commits made a solution slower or faster.

    Run it in your git repository. It builds each version that a solution has had in RANGE, and
    times them all now, on today's tests. Name the solutions with --suite, --problem or --verify.
    The exit status is 1 if the last version is slower than the first.
    """
    platforms.require_judging()
    from judge.reports import terminal
    from judge.reports.history import history_section
    from judge.workflows.history.run import history as follow

    def show(results: "Results") -> None:
        terminal.show(list(history_section(commits, results.history)))

    results = follow(commits, options, verify or (), find, out, show)
    raise typer.Exit(_exit_status(results, options.strict))
