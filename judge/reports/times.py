"""This module builds a report's main tables, which show the times.

Usually a table has a column for each solution. If the tests vary in two parameters, each solution
gets a table with one parameter down and the other across.
"""

from collections.abc import Callable, Iterator
from math import log

from judge.common.units import format_bytes
from judge.reports.document import Block, Heading, Paragraph, Table, Text, Tone, texts
from judge.results import Verdict
from judge.results.grid import FAILURES, INFERRED_MARK, MIXED_MARK, SINGLE_MARK, Grid, Panel

MOST_COLUMNS = 8
Shown = Callable[[str, str], Text]  # it gives the cell of a solution and a row


def tone_of(verdict: Verdict) -> Tone:
    return "good" if verdict == Verdict.AC else "bad" if verdict in FAILURES else "muted"


def _by_solution(grid: Grid, panel: Panel, shown: Shown, kind: str = "time") -> Table:
    """Return a table with a column for each solution, and a line for each row that was run.

    With too many solutions for a page's width, they get the lines instead.
    """
    names = [solution.name for solution in panel.solutions]
    lines = [texts("Algorithm", *(solution.column for solution in panel.solutions))]
    lines += (
        [Text(row.removesuffix(f", {panel.group}")), *(shown(name, row) for name in names)]
        for row in grid.groups[panel.group]
        if any(grid.runs[name, test.name] for name in names for test in grid.rows[row])
    )
    if len(names) > max(MOST_COLUMNS, len(lines) - 1):
        lines = [list(line) for line in zip(*lines, strict=True)]
    header, *rows = lines
    label = f"{kind} {panel.title.removesuffix(f', {panel.group}').partition(',')[0]} {panel.group}"
    title = (
        panel.title if kind == "time" else f"Peak memory, {panel.title}".replace(", CPU time", "")
    )
    return Table(title, [x.text for x in header], rows, kind == "time", label=label)


def _fastest(grid: Grid, panel: Panel, row: str) -> Text:
    """Return a cell that names the row's fastest solution, and its lead over the next."""
    cells = [(grid.cells[solution.name, row], solution.column) for solution in panel.solutions]
    timed = [(cell.seconds, column) for cell, column in cells if cell.seconds]
    if not timed:
        return Text("-", "muted")
    (best, winner), *others = sorted(timed)
    return Text(f"{winner} {others[0][0] / best:.1f}x" if others else winner)


def _by_parameters(grid: Grid, panel: Panel, shown: Shown) -> Iterator[Table]:
    """Yield a two-parameter table for each solution, and one that names the fastest of them."""
    places = {axes: row for row in grid.groups[panel.group] if (axes := grid.rows[row][0].axes)}
    down, across = (dict.fromkeys(labels) for labels in zip(*places, strict=True))

    def table(title: str, cells: dict[str, Text]) -> Table:
        rows = [
            [Text(a), *(cells[places[a, b]] if (a, b) in places else Text("") for b in across)]
            for a in down
        ]
        return Table(
            f"{panel.title}: {title}",
            ["", *across],
            rows,
            True,
            label=f"time {panel.group} {title}",
        )

    for solution in panel.solutions:
        cells = {row: shown(solution.name, row) for row in places.values()}
        yield table(solution.column, cells)
    if len(panel.solutions) > 1:
        winners = {row: _fastest(grid, panel, row) for row in places.values()}
        yield table("the fastest, and its lead over the next", winners)


def _is_a_grid(grid: Grid, group: str) -> bool:
    """Tell whether the group's rows each have their own place in a table of two parameters."""
    places = [axes for row in grid.groups[group] if (axes := grid.rows[row][0].axes)]
    has_two_ways = all(len(set(labels)) > 1 for labels in zip(*places, strict=True))
    return len(set(places)) == len(grid.groups[group]) and has_two_ways


def time_tables(grid: Grid) -> Iterator[Block]:
    """Yield the tables of times, and a note that explains the marks in them."""
    logs = [log(cell.seconds) for cell in grid.cells.values() if cell.seconds]
    lowest, highest = min(logs, default=0), max(logs, default=0)

    def shown(name: str, row: str) -> Text:
        cell = grid.cells[name, row]
        bare = cell.figure.rstrip(SINGLE_MARK + INFERRED_MARK + MIXED_MARK)
        if cell.seconds is None:
            return Text(cell.text, tone_of(cell.verdict), bare=bare)
        return Text(
            cell.text, "plain", (log(cell.seconds) - lowest) / (highest - lowest or 1), bare
        )

    for panel in grid.panels():
        if _is_a_grid(grid, panel.group):
            yield from _by_parameters(grid, panel, shown)
        else:
            yield _by_solution(grid, panel, shown)
    notes = ["A cell is the mean CPU time of its row's tests, parsing and printing included."]
    if any(test.cases > 1 for test in grid.tests.values()):
        notes.append("Where an input has several cases, the time is for one case.")
    if any(cell.seconds and not cell.is_single for cell in grid.cells.values()):
        notes.append("A test's time is its fastest run, and +N% is how much slower the median was.")
    if any(cell.is_single for cell in grid.cells.values()):
        notes.append(f"{SINGLE_MARK} A test in this cell ran only once.")
    if any(cell.is_mixed for cell in grid.cells.values()):
        notes.append(f"{MIXED_MARK} The runs got different verdicts; the worst is shown.")
    if any(cell.inferred for cell in grid.cells.values()):
        notes.append(f"{INFERRED_MARK} Not run, as a smaller size was over the same limit.")
    if grid.panels():
        yield Paragraph(" ".join(notes))


def memory_tables(grid: Grid) -> Iterator[Block]:
    def shown(name: str, row: str) -> Text:
        size = grid.memory(name, row)
        return Text(format_bytes(size)) if size else Text("-", "muted")

    if any(grid.memory(*place) for place in grid.cells):
        yield Heading("Memory")
        yield from (_by_solution(grid, panel, shown, "memory") for panel in grid.panels())
        yield Paragraph("A function's memory is what a run adds to the warmed-up process.")
