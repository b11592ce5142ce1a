"""Kinoshita-Li, version 4: the recurrence of `kinoshita_li`, on values in y throughout.

Q and W are grids: a polynomial in x for each point in y. The points of one level are half the
points of the next, so only the other half needs a transform in y. docs/vector-kinoshita-li.md
walks through the layout and a level.
"""

from collections.abc import Iterator
from typing import NamedTuple

from solutions.arithmetic import vector
from solutions.arithmetic.ring import Ring
from solutions.arithmetic.roots import Prime, prime_with_roots
from solutions.arithmetic.vector_transform import split
from solutions.field import P, Words, aligned, arena, fill
from solutions.series.kinoshita_li_vector import columns, rows
from solutions.series.kinoshita_li_vector.plan import ColumnLevel, plan
from solutions.series.taylor_shift import without_constant_term


class Grid(NamedTuple):
    """What one level hands to the next. Each line starts with `points` points of `width` words."""

    lines: Words
    points: int
    width: int


def _through_columns(
    f: Words, grid: Words, levels: list[ColumnLevel], prime: Prime
) -> Iterator[Grid]:
    """Replace Q by W in a grid of m rows, by way of all the remaining levels."""
    first = levels[0]
    scratch, windows, *grids = arena(
        (columns.scratch_words(first),),
        (2, max(max(level.length, 2) * level.pitch for level in levels)),
        *((level.terms, level.pitch) for level in levels),
    )
    grids[0][:, : first.m] = grid[:, : first.terms].T
    for level, q, next_q in zip(levels, grids, [*grids[1:], None], strict=True):
        columns.complete(level, q, prime)
        if next_q is not None:
            columns.descend(level, q, next_q, scratch, prime)
            yield Grid(next_q[1:], 2 * level.m, 1)

    # Below the last level Q is 1, and W is f reversed.
    w = windows[len(levels) % 2, : 2 * levels[-1].m].reshape(1, -1)
    fill(w[0, ::-1], f)
    split(w[0], w.size, w.size, 1, 0, prime)
    for depth, level in reversed(list(enumerate(levels))):
        next_w, w = w, windows[depth % 2, : level.length * level.pitch].reshape(level.length, -1)
        columns.ascend(level, w, grids[depth], next_w, scratch, prime)
        yield Grid(w, level.m, 1)
    grid[:, : first.length] = w[:, : first.m].T


def walk(f: Words, g: Words, n: int, p: int) -> Iterator[Grid]:
    """Down the levels and up again, for g(0) = 0 and at most n coefficients below 2^31.

    The last grid is one point, which starts with f(g). Grids are in [0, 4p), and the walk goes on
    with whatever the caller leaves in them.
    """
    row_levels, column_levels = plan(n, len(g))
    length = row_levels[0].length
    prime = prime_with_roots(p, length)
    grid, scratch, *spectra = arena((length,), (length,), *[(4 * length,)] * len(row_levels))

    vector.scale_mod(grid, fill(grid, g), p - 1, p)  # Q = 1 - y g, at y = 1
    grid[0] = 1
    for level, kept in zip(row_levels, spectra, strict=True):
        rows.descend(level, grid, kept, scratch, prime)
        yield Grid(grid[None], 2 * level.m, level.length // 2)
    yield from _through_columns(f, grid.reshape(column_levels[0].m, -1), column_levels, prime)
    for level, kept in zip(row_levels[::-1], spectra[::-1], strict=True):
        rows.ascend(level, grid, kept, scratch, prime)
        yield Grid(grid[None], level.m, level.length)


def compose(f: Words, g: Words, n: int) -> Words:
    """f(g) mod x^n, in O(M(n) log n) time and about 16 n log2(n) bytes."""
    *_, last = walk(*without_constant_term(f, g, n, Ring(vector)), n, P)
    composition = aligned(n)
    vector.scale(composition, last.lines[0], 1)
    return composition
