"""This module builds a report's main tables, which show the times.

Usually a table has a column for each solution. If the tests vary in two parameters, each solution
gets a table with one parameter down and the other across.
"""

from collections.abc import Callable, Iterator
from math import log

from judge.reports.document import Block, Paragraph, Table, Text, Tone
from judge.results import Verdict
from judge.results.grid import FAILURES, INFERRED_MARK, MIXED_MARK, SINGLE_MARK, Cell, Grid, Panel

Shown = Callable[[Cell], Text]


def tone_of(verdict: Verdict) -> Tone:
    return "good" if verdict == Verdict.AC else "bad" if verdict in FAILURES else "muted"


def _by_solution(grid: Grid, panel: Panel, shown: Shown) -> Table:
    """Return a table with a column for each solution, and a line for each row that was run."""
    names = [solution.name for solution in panel.solutions]
    rows = [
        [Text(row.removesuffix(f", {panel.group}")), *(shown(grid.cells[x, row]) for x in names)]
        for row in grid.groups[panel.group]
        if any(grid.runs[name, test.name] for name in names for test in grid.rows[row])
    ]
    return Table(panel.title, ["Algorithm", *(s.column for s in panel.solutions)], rows, True)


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
        return Table(f"{panel.title}: {title}", ["", *across], rows, numbered=True)

    for solution in panel.solutions:
        cells = {row: shown(grid.cells[solution.name, row]) for row in places.values()}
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

    def shown(cell: Cell) -> Text:
        if cell.seconds is None:
            return Text(cell.text, tone_of(cell.verdict))
        return Text(cell.text, shade=(log(cell.seconds) - lowest) / (highest - lowest or 1))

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
