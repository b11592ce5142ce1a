"""This module reports the best value of a solution's parameters, and its margin."""

from collections.abc import Iterator

from judge.common.units import format_seconds
from judge.reports.document import Block, Table, Text, texts
from judge.results import Results
from judge.results.grid import Grid
from judge.results.sweeps import Best, best_on, families


def _margin(best: Best) -> list[Text]:
    if best.next_best is None:
        return texts("-", "no other value has a time")
    words = f"{best.margin - 1:+.0%}" + ("" if best.is_clear else ", too close to call")
    return [Text(best.next_best.values), Text(words, "good" if best.is_clear else "muted")]


def sweeps_section(results: Results, grid: Grid) -> Iterator[Block]:
    """Yield a table for each solution that has variants. If any were compared, only there."""
    compared = {grid.tests[x.test].row for x in results.comparisons if x.test in grid.tests}
    for family, variants in families(grid).items():
        rows = []
        for row in (x for x in grid.rows if x in compared or not compared):
            if best := best_on(grid, row, variants, results.comparisons):
                seconds = format_seconds(grid.cells[best.winner.name, row].seconds or 0)
                rows.append([*texts(row, best.winner.values, seconds), *_margin(best)])
        if rows:
            header = ["Test", "Best", "Time", "Next best", "Margin"]
            yield Table(f"The best parameters for {family}", header, rows, label=f"best {family}")
