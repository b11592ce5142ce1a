from judge.cli.command import BUILDING, exit_after, takes
from judge.common import console, platforms
from judge.options.shared import SUITE_HELP, Options
from judge.options.tables import TablesOptions

EXAMPLES = """
polyjudge tables --quick
polyjudge tables --quick --only chunking/v3 --param block=8,32
polyjudge tables --only kinoshita_li --out fastest
"""


@takes(f"suite quick only param {BUILDING}", suite=f"{SUITE_HELP} [default: survey]")
def tables(
    options: Options,
    own: TablesOptions,
) -> None:
    """Time all of a suite's solutions, and print and save the tables.

    By default these are the tables of Ye Kai's survey of polynomial composition, which take about
    ten minutes. A TLE is a result here, and not a failure.
    """
    platforms.require_judging()
    from judge.reports import terminal
    from judge.reports.sections import report, summary
    from judge.results import Results
    from judge.results.findings import needs_more_runs
    from judge.results.grid import FAILURES
    from judge.workflows.tables.run import tables as time_the_suite

    def show(results: Results) -> None:
        terminal.show(report(results) if own.verbose else summary(results))

    results, larger_budget = time_the_suite(options, own, terminal.tables_so_far, show)
    if needs_more_runs(results):
        more = f"--repeat {2 * own.repeat}" if own.repeat else f"--budget {larger_budget}s"
        console.notice(f"a finding is undecided; to go on, run again with --resume {more}")
    raise exit_after(results.runs, any(run.verdict in FAILURES for run in results.runs))
