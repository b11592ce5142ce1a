"""This module shows a paper's published times beside the measured ones."""

from collections.abc import Iterator

from judge.common.units import format_limit, format_seconds
from judge.reports.document import Block, Heading, Paragraph, Table, Text, texts
from judge.results import Published
from judge.results.grid import Grid


def published_section(published: Published, grid: Grid) -> Iterator[Block]:
    shared_rows = [(i, row) for i, row in enumerate(published.rows) if row in grid.rows]
    if not shared_rows or not set(published.seconds) & set(grid.solutions):
        return
    yield Heading("Our times beside the published ones")
    yield Paragraph(
        f"Each cell has our time, and in brackets the one from {published.source}: "
        f"{published.setting}. The machines and the languages differ, so compare the patterns, "
        "not the seconds."
    )
    missed = []
    for title, solutions in grid.tables().items():
        columns = [solution for solution in solutions if solution.name in published.seconds]
        rows = [texts(row) for _, row in shared_rows]
        for cells, (index, row) in zip(rows, shared_rows, strict=True):
            for solution in columns:
                ours, theirs = (
                    grid.cells[solution.name, row],
                    published.seconds[solution.name][index],
                )
                lacking = (
                    "-"
                    if published.is_partial
                    else f">{format_limit(published.time_limits[index])}"
                )
                cells.append(
                    Text(f"{ours.figure} ({format_seconds(theirs) if theirs else lacking})")
                )
                if theirs and ours.seconds is None and ours.figure != "-":
                    missed.append(f"{solution.name} at {row}")
        if columns:
            caption = title[:1].upper() + title[1:]
            yield Table(caption, ["Algorithm", *(s.column for s in columns)], rows)
    yield Paragraph(
        f"Cells with a published time that did not pass here: {', '.join(missed) or 'none'}."
    )
