"""The way down: Graeffe's steps on Q = 1 - y g, of which each level keeps its own."""

import operator
from collections.abc import Callable, Iterator
from itertools import cycle

from solutions.arithmetic.processor import LANES
from solutions.arithmetic.twiddles import prime_for
from solutions.field import Words, arena, fill
from solutions.series.kinoshita_li_vector import columns, rows, top, y_axis
from solutions.series.kinoshita_li_vector.grid import Grid, Kept, Tools, load_row, to_columns
from solutions.series.kinoshita_li_vector.plan import BATCH, plan


class Descent:
    """The levels of g - g(0) mod the prime p, where g has at most n coefficients below 2^31."""

    def __init__(
        self,
        g: Words,
        n: int,
        p: int,
        run: Callable[..., None] = operator.call,
        is_for_projection: bool = False,
    ) -> None:
        self._g, self.n, self.p, self.plan = g, n, p, plan(n, len(g), p)
        row_levels, column_levels = self.plan
        length = row_levels[0].length
        # A projection divides by each point in x, and is done with a level before the next.
        prime = prime_for(p, column_levels[-1].m, length // LANES * (4 if is_for_projection else 2))
        scratch_words = max(3 * length, 3 * BATCH, columns.scratch_words(column_levels))
        sizes = [2 * length * min(level.m, 2) for level in row_levels]
        # The largest come first, as they fill huge pages exactly.
        *stores, self.grid, self.spare, scratch = arena(
            *((size,) for size in reversed(sizes[-1:] if is_for_projection else sizes)),
            *((level.terms - 1, level.pitch) for level in reversed(column_levels)),
            *[(self.plan.grid_words,)] * 2,
            (scratch_words,),
        )
        stores.reverse()
        self.tools = Tools(scratch, prime, run)
        self._columns, spectra = stores[: len(column_levels)], cycle(stores[len(column_levels) :])
        self._spectra = [store[:size] for store, size in zip(spectra, sizes, strict=False)]
        self.kept: list[Kept] = []  # for each level so far

    def walk(self) -> Iterator[Grid]:
        """Yield each level's Q, from the second on, before that level is taken."""
        (first, *row_levels), column_levels = self.plan
        grid, tools, length, scale = self.grid, self.tools, first.length, 1
        fill(grid[:length], self._g)[0] = 0
        load_row(grid[length : 2 * length], grid[:length], self.p)
        self.kept.append(top.descend(first, grid, self._spectra[0], tools))
        for level, spectra in zip(row_levels, self._spectra[1:], strict=True):
            yield (q := rows.at_start(level, grid, scale, is_q=True))
            kept, scale = rows.descend(level, grid, y_axis.step(q, tools), spectra, tools)
            self.kept.append(kept)

        to_columns(self._columns[0], grid[:length].reshape(column_levels[0].m, -1), 1)
        for column, lines, below in zip(
            column_levels, self._columns, self._columns[1:], strict=False
        ):
            yield (q := columns.at_start(column, lines, scale, is_q=True))
            self.kept.append(Kept(lines, y_axis.step(q, tools)))
            scale = columns.descend(column, self.kept[-1], below, tools)
