"""The way up, from f to f(g). It leaves the way down as it was, ready for another f."""

from collections.abc import Iterator

from solutions.arithmetic.coefficientwise import reverse
from solutions.arithmetic.signed import BIAS
from solutions.composition.kinoshita_li_v4 import columns, rows, top, y_axis
from solutions.composition.kinoshita_li_v4.descent import Descent
from solutions.composition.kinoshita_li_v4.grid import Grid, series_of, to_rows
from solutions.composition.kinoshita_li_v4.plan import ColumnLevel
from solutions.field import Words


def lines_of(buffer: Words, level: ColumnLevel) -> Words:
    return buffer[: level.length * level.pitch].reshape(level.length, -1)


def walk(f: Words, descent: Descent) -> Iterator[Grid]:
    """Yield each level's W. The last is one row, f(g), with scale 1."""
    (first, *row_levels), (*column_levels, below) = descent.plan
    grid, spare, tools = descent.grid, descent.spare, descent.tools
    kept, reversed_f, scale = reversed(descent.kept), tools.scratch[-below.m :], 1
    tools.team.do(reverse, reversed_f, f)

    lines = lines_of(grid, below)
    columns.set_constant_term(below, lines, scale, reversed_f, tools)
    for column in reversed(column_levels):
        grid, spare = spare, grid
        next_lines, lines = lines, lines_of(grid, column)
        yield (w := columns.ascend(column, lines, next_lines, scale, next(kept), tools))
        scale = y_axis.step(w, tools)
        columns.set_constant_term(column, lines, scale, reversed_f, tools)

    grid, spare, length = spare, grid, first.length
    at = 0  # where W starts: in the other half from the next W, which threads may still be reading
    to_rows(grid[:length].reshape(descent.plan.columns[0].m, -1), lines, tools)
    for level in reversed(row_levels):
        next_w = grid[at : at + length]
        if level.is_y_first:
            grid, spare = spare, grid
            w = rows.ascend_then_halve(level, grid, next_w, scale, next(kept), tools)
        else:
            at = length - at
            w = rows.ascend(level, grid[at : at + length], next_w, scale, next(kept), spare, tools)
        yield w
        scale = y_axis.step(w, tools)
    top.ascend(first, spare, grid[at : at + length], scale, next(kept), tools)
    yield Grid(spare[None], 1, 1, length, 1, is_last=True)


def compose(f: Words, descent: Descent) -> Words:
    """Return f(g), for a descent that has been walked, and at most n coefficients of f."""
    *_, last = walk(f, descent)
    descent.tools.team.finish()
    return series_of(last.lines[0, : last.width], BIAS, descent.p)[: descent.n]
