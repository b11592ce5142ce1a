"""The way down: Graeffe's steps on Q = 1 - y g, of which each level keeps its own."""

from collections.abc import Iterator
from functools import lru_cache
from operator import setitem

from solutions.arithmetic.signed import BIAS
from solutions.arithmetic.twiddles import prime_for
from solutions.composition.kinoshita_li_v4 import columns, rows, top, y_axis
from solutions.composition.kinoshita_li_v4.grid import Grid, Kept, Tools, load_row, to_columns
from solutions.composition.kinoshita_li_v4.plan import BATCH, plan
from solutions.field import Shape, Words, Workspace, arena
from solutions.runtime.processor import LANES
from solutions.runtime.team import Team


@lru_cache(64)
def _shapes(n: int, terms: int, p: int, threads: int, is_for_projection: bool) -> list[Shape]:
    """List what the levels keep, two grids, and the scratch.

    The spectra come first, from the last level up, as they fill huge pages exactly. A projection is
    done with a level before the next, so it keeps only one.
    """
    levels = row_levels, column_levels = plan(n, terms, p)
    batch = 3 * max(row_levels[1].length, BATCH)
    scratch = max(threads * batch, columns.scratch_words(column_levels, threads))
    return [
        *(
            (x.spectra_words,)
            for x in reversed(row_levels[-1:] if is_for_projection else row_levels)
        ),
        *((x.terms - 1, x.pitch) for x in reversed(column_levels)),
        *[(levels.grid_words,)] * 2,
        (scratch,),
    ]


class Descent:
    """The levels of g - g(0) mod the prime p, where g has at most n coefficients below 2^31.

    A walk only lists its steps for the team, so the words are there once the team has finished.
    """

    def __init__(
        self,
        g: Words,
        n: int,
        p: int,
        team: Team,
        is_for_projection: bool = False,
    ) -> None:
        self._g, self.n, self.p, self.plan = g, n, p, plan(n, len(g), p)
        (first, *_), column_levels = self.plan
        # A projection divides by each point in x.
        x_points = first.length // LANES * (4 if is_for_projection else 2)
        shapes = _shapes(n, len(g), p, team.size, is_for_projection)
        *stores, self.grid, self.spare, scratch = arena(*shapes)
        stores.reverse()
        self.tools = Tools(scratch, prime_for(p, column_levels[-1].m, x_points), team)
        self._columns, self._spectra = stores[: len(column_levels)], stores[len(column_levels) :]
        if is_for_projection:
            self._spectra = [self._spectra[0][: x.spectra_words] for x in self.plan.rows]
        self.kept: list[Kept] = []  # for each level so far

    def workspace(self) -> Workspace:
        """Lend the memory of the row levels, which is idle until the team takes the first step."""
        return Workspace(self._spectra)

    def walk(self) -> Iterator[Grid]:
        """Yield each level's Q, from the second on, before that level is taken."""
        (first, *row_levels), column_levels = self.plan
        grid, tools, length, scale = self.grid, self.tools, first.length, 1
        # Alone, a level can write over the rows that it has read, which are still in the cache.
        spare = grid if tools.team.size == 1 else self.spare
        tools.team.do(load_row, grid[length : 2 * length], self._g, grid, self.p)
        tools.team.do(setitem, grid, length, BIAS)
        self.kept.append(top.descend(first, grid, self._spectra[0], tools))
        for level, spectra in zip(row_levels, self._spectra[1:], strict=True):
            yield (q := rows.at_start(level, grid, scale, is_q=True))
            kept, scale = rows.descend(level, spare, grid, y_axis.step(q, tools), spectra, tools)
            self.kept.append(kept)
            grid, spare = spare, grid

        to_columns(self._columns[0], grid[:length].reshape(column_levels[0].m, -1), 1, tools)
        for column, lines, below in zip(
            column_levels, self._columns, self._columns[1:], strict=False
        ):
            yield (q := columns.at_start(column, lines, scale, is_q=True))
            self.kept.append(Kept(lines, y_axis.step(q, tools)))
            scale = columns.descend(column, self.kept[-1], below, tools)
