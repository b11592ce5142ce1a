"""This module prints a report on standard output."""

import sys
from collections.abc import Sequence

from rich import box
from rich.columns import Columns
from rich.console import Console, Group, RenderableType
from rich.table import Table as RichTable
from rich.text import Text as RichText

from judge.common.console import is_lively, one_line, printable
from judge.reports.document import Block, Heading, Table
from judge.reports.sections import captioned
from judge.reports.times import time_tables
from judge.results import Results
from judge.results.grid import Grid

STYLES = {"plain": "", "good": "green", "muted": "dim", "bad": "bold red"}
CAPTION_STYLES: dict[type[Block], str] = {Heading: "bold underline", Table: "bold"}
PROSE_WIDTH = 100


def _table(table: Table) -> RichTable:
    drawn = RichTable(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for index, name in enumerate(table.header):
        is_figure = index > 0 and index not in table.prose
        drawn.add_column(
            RichText(one_line(name)),
            justify="right" if is_figure else "left",
            overflow="fold",
            # In a log, rows are not wrapped, so that they can be searched for.
            max_width=PROSE_WIDTH if sys.stdout.isatty() else None,
        )
    for row in table.rows:
        drawn.add_row(*(RichText(printable(cell.text), STYLES[cell.tone]) for cell in row))
    return drawn


def tables_so_far(results: Results) -> RenderableType:
    """Return the tables of times, as many side by side as the terminal holds."""
    drawn = [
        Group(RichText(one_line(caption), "bold"), _table(table))
        for table, caption in captioned(list(time_tables(Grid(results))))
        if isinstance(table, Table)
    ]
    return Columns(drawn, padding=(0, 4))


def show(blocks: Sequence[Block]) -> None:
    console = Console(
        color_system="auto" if is_lively(sys.stdout) else None,
        width=None if sys.stdout.isatty() else 1000,
    )
    for block, caption in captioned(blocks):
        style = CAPTION_STYLES.get(type(block), "")
        console.print(RichText(one_line(caption), style), soft_wrap=True)
        if isinstance(block, Table):
            console.print(_table(block))
        console.print()
