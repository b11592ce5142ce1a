"""This module decides which sections a report has, and in which order."""

from collections import Counter
from collections.abc import Iterator, Sequence

from judge.common.units import format_bytes, format_seconds
from judge.reports.comparisons import comparisons_section
from judge.reports.document import Block, Heading, Paragraph, Table, Text, texts
from judge.reports.findings import finding_lines, findings_section
from judge.reports.growth import gains_section, growth_section
from judge.reports.history import history_section
from judge.reports.published import published_section
from judge.reports.ranking import ranking_section, scores_section
from judge.reports.sweeps import sweeps_section
from judge.reports.times import memory_tables, time_tables, tone_of
from judge.results import Results, Run, Verdict
from judge.results.checks import Outcome
from judge.results.grid import FAILURES, Grid
from judge.results.machine import Machine, differences
from judge.results.passing import first_fault

MOST_FAILURES = 20


def runs_table(title: str, runs: Sequence[Run]) -> Table:
    rows = [
        [
            *texts(run.solution, run.test),
            Text(run.verdict.value, tone_of(run.verdict)),
            Text("-" if run.cpu_seconds is None else format_seconds(run.cpu_seconds)),
            Text("-" if run.memory_bytes is None else format_bytes(run.memory_bytes)),
            Text(run.message),
        ]
        for run in runs
    ]
    header = ["Solution", "Test", "Verdict", "CPU time", "Memory", "Message"]
    return Table(title, header, rows, prose=(5,))


def _failures(runs: Sequence[Run]) -> Iterator[Block]:
    first: dict[tuple[str, Verdict], Run] = {}
    for run in runs:
        if run.verdict in FAILURES:
            first.setdefault((run.solution, run.verdict), run)
    if first:
        yield Heading("Failures")
        more = f" ({MOST_FAILURES} of {len(first)})" if len(first) > MOST_FAILURES else ""
        title = f"Each solution's first failure with each verdict{more}"
        yield runs_table(title, list(first.values())[:MOST_FAILURES])


def _description(facts: Machine) -> str:
    """Return a machine's facts as one line of text."""
    facts = dict(facts)
    if isinstance(size := facts.pop("memory_bytes", None), int):
        facts["memory"] = format_bytes(min(size, 2**60))
    return "; ".join(f"{key}: {value}" for key, value in facts.items() if value) + "."


def _machines(results: Results) -> Iterator[Block]:
    about: Machine = {"suite": results.suite, "started": results.started}
    if len(results.machines) < 2:
        yield from (Heading("Machine"), Paragraph(_description(about | results.machine)))
        return
    counts = Counter(run.machine for run in results.runs)
    rows = [texts(x, str(counts[x]), _description(facts)) for x, facts in results.machines.items()]
    yield Heading("Machines")
    yield Table(_description(about), ["Machine", "Runs", "Description"], rows, prose=(2,))


def _mixed_machines(results: Results) -> Iterator[Block]:
    """Yield a warning if the runs come from unlike machines, or had different `--jobs`."""
    changes = (
        x for other in results.machines.values() for x in differences(results.machine, other)
    )
    if words := "; ".join(dict.fromkeys(changes)):
        yield Paragraph(
            f"These times come from different kinds of machine ({words}), so they cannot be "
            "compared with each other. Each run names its machine."
        )
    if len({str(machine.get("jobs")) for machine in results.machines.values()}) > 1:
        yield Paragraph("These runs had different --jobs, which affects their times.")


def _checks(results: Results) -> Iterator[Block]:
    """Yield a table of the checks that did not pass, or whose outcome is other than unchanged."""
    rows = [
        texts(check.solution, check.name, check.status, check.detail)
        for check in results.checks
        if check.status != "passed" or check.outcome not in (None, Outcome.UNCHANGED)
    ]
    if rows:
        yield Table(
            "What the check found", ["Solution", "Check", "Status", "Why"], rows, prose=(3,)
        )


def _opening(results: Results, grid: Grid) -> Iterator[Block]:
    """Yield the times, and whatever went wrong."""
    if not results.complete:
        yield Paragraph("This run was interrupted; a dash marks what it did not reach.")
    if results.history:
        yield from history_section(results.suite, results.history)
        return
    yield from _checks(results)
    yield from _mixed_machines(results)
    yield from time_tables(grid)
    yield from scores_section(grid)
    yield from sweeps_section(results, grid)
    if results.ranked or len({solution.family for solution in grid.files}) > 1:
        yield from ranking_section(grid)
    yield from _failures(results.runs)


def summary(results: Results) -> list[Block]:
    """Return the report's opening, and a line for each published finding."""
    grid = Grid(results)
    findings = finding_lines(results.published, grid) if results.published else ()
    return [*_opening(results, grid), *findings]


def notebook_summary(results: Results) -> list[Block]:
    """Return what the command would have printed: one solution's runs, or else the summary."""
    compared = list(comparisons_section(results.comparisons))
    if len(results.solutions) == 1 and all(run.turn is None for run in results.runs):
        return [runs_table(first_fault(results) or "Every test passed", results.runs), *compared]
    return [*compared, *sweeps_section(results, Grid(results))] if compared else summary(results)


def report(results: Results) -> list[Block]:
    """Return the whole report, as blocks that any form can render."""
    grid = Grid(results)
    blocks = list(_opening(results, grid))
    if results.history:
        return [*blocks, *_machines(results)]
    if results.comparisons:
        blocks += [Heading("Comparisons"), *comparisons_section(results.comparisons)]
    if results.published:
        blocks += published_section(results.published, grid)
        blocks += findings_section(results.published, grid)
    return [
        *blocks,
        *gains_section(grid),
        *growth_section(grid),
        *memory_tables(grid),
        *_machines(results),
    ]


def captioned(blocks: Sequence[Block]) -> Iterator[tuple[Block, str]]:
    """Yield each block with its text or title. A main table's title starts with its number."""
    number = 0
    for block in blocks:
        if isinstance(block, Table) and block.numbered:
            number += 1
            yield block, f"Table {number}: {block.title}"
        else:
            yield block, block.title if isinstance(block, Table) else block.text
