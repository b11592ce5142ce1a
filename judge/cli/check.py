from typing import Annotated

import typer

from judge.cli.command import BUILDING, takes
from judge.cli.gating import GATING, report_and_exit
from judge.common import platforms
from judge.options.shared import SUITE_HELP, Options

EXAMPLES = """
polyjudge check --only kinoshita_li/v4
polyjudge check --suite suite.yaml --against main...
"""


@takes(f"{GATING} {BUILDING}")
def check(
    suite: Annotated[
        list[str] | None,
        typer.Option(metavar="SUITE", help=f"{SUITE_HELP} May be repeated. [default: ci]"),
    ] = None,
    problem: Annotated[
        list[str] | None,
        typer.Option(
            metavar="PROBLEM",
            help="Check the solutions that come with this problem: a name that `polyjudge list` "
            "shows, or the folder of a Library Checker problem or an ICPC package. May be "
            "repeated.",
        ),
    ] = None,
    *,
    options: Options,
) -> None:
    """Check a suite's solutions in CI, for verdicts and slowdowns.

    Each solution must pass every test, unless the suite expects another verdict of it. With
    --against, a solution that has changed is also timed beside its version at that commit. The exit
    status is 1 if any line of the report says FAIL.
    """
    platforms.require_judging()
    from judge.workflows.gate.suites import check as check_suites

    report_and_exit("check", check_suites(suite or (), problem or (), options), options)
