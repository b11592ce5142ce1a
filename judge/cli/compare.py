from typing import TYPE_CHECKING, Annotated

import typer

from judge.cli.command import BUILDING, TIMING_SUITE_HELP, exit_after, takes
from judge.common import platforms
from judge.options.shared import Options

if TYPE_CHECKING:
    from judge.workflows.compare import Compared

EXAMPLES = """
polyjudge compare kinoshita_li/v3 kinoshita_li/v4
"""


def _show(compared: "Compared") -> None:
    from judge.reports import terminal
    from judge.reports.comparisons import comparisons_section
    from judge.reports.sections import runs_table
    from judge.reports.sweeps import sweeps_section
    from judge.results.grid import Grid

    if compared.failed:
        terminal.show([runs_table("No comparison: a solution failed", [compared.failed])])
    else:
        results = compared.results
        terminal.show(
            [*comparisons_section(results.comparisons), *sweeps_section(results, Grid(results))]
        )


@takes(
    "suite problem tolerance tests json quick threshold budget measure time_limit memory_limit "
    "param " + BUILDING,
    suite=TIMING_SUITE_HELP,
    budget="The time to spend measuring each test, such as 30s. [default: 18s, unless the suite "
    "sets it]",
)
def compare(
    a: Annotated[
        str,
        typer.Argument(metavar="A", help="The solution to measure against: a file or a built-in."),
    ],
    b: Annotated[
        str, typer.Argument(metavar="B", help="The solution whose time is divided by A's.")
    ],
    options: Options,
) -> None:
    """Tell whether solution B is faster than A, and by how much.

    Both must pass every test. They then run in pairs on one core, until B is found to be faster,
    slower or the same, or the budget ends. The exit status is 1 only if a solution fails a test.
    """
    platforms.require_judging()
    from judge.workflows.compare import compare as compare_solutions

    compared = compare_solutions(a, b, options, _show)
    raise exit_after(compared.results.runs, compared.failed is not None)
