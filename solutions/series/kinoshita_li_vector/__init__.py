"""Kinoshita-Li, version 4: the recurrence of `kinoshita_li`, on values in y throughout.

Q and W are grids: a polynomial in x for each point in y. The points of one level are half the
points of the next, so only the other half needs a transform in y. docs/vector-kinoshita-li.md
walks through the layout and a level.
"""

import numpy as np

from solutions.arithmetic import vector
from solutions.arithmetic.ring import Ring
from solutions.arithmetic.roots import INVERSE_ROOTS, ROOTS
from solutions.arithmetic.words import R
from solutions.field import P, Words, aligned, fill, reciprocal
from solutions.series.kinoshita_li_vector import x_axis, y_axis
from solutions.series.kinoshita_li_vector.plan import Level, plan
from solutions.series.taylor_shift import without_constant_term


class _Workspace:
    """All the memory of one composition, in one allocation, which NumPy puts on huge pages."""

    def __init__(self, levels: list[Level]) -> None:
        grid_words = max(4 * level.m * level.half for level in levels)
        sizes = [grid_words, grid_words, max(2 * level.plane for level in levels)]
        sizes += [level.spectra_words for level in levels]
        parts = np.split(aligned(sum(sizes)), np.cumsum(sizes[:-1]))
        self.current, self.other, self._scratch = parts[:3]
        self._spectra = dict(zip(levels, parts[3:], strict=True))
        root_count = max(levels[0].length, levels[-1].m)
        self.tables = ROOTS.first(root_count), INVERSE_ROOTS.first(root_count)

    def planes(self, level: Level) -> tuple[Words, Words]:
        """The level's kept spectra, and two planes of scratch."""
        spectra = self._spectra[level].reshape(-1, 2, level.plane)
        return spectra, self._scratch[: 2 * level.plane].reshape(2, -1)

    def swap(self) -> None:
        self.current, self.other = self.other, self.current


def _factors(level: Level, divisor: int) -> tuple[int, int]:
    """What scales a product in x at the first m points, and at the last.

    There Q is m times too large. On the way down it is squared; on the way up, `halve` brings the
    second factor of m.
    """
    first = R * reciprocal(2 * level.major * divisor) % P
    return first, first * reciprocal(level.m**2) % P


def _descend(levels: list[Level], space: _Workspace) -> None:
    """Graeffe's steps, from Q at the first m points of the first level."""
    for above, level in zip([levels[0], *levels], levels, strict=False):
        if above.in_rows != level.in_rows:
            level.grid(space.other)[:, : level.m] = above.next_grid(space.current)[: level.m].T
            space.swap()
        q, next_q = level.grid(space.current), level.next_grid(space.other)
        y_axis.double(q, level.in_rows, level.m, *space.tables)
        factors = _factors(level, 1)
        x_axis.graeffe(level, q, next_q, *space.planes(level), factors, space.tables)
        space.swap()


def _ascend(levels: list[Level], space: _Workspace) -> None:
    """The windows W, from that below the last level up to the first."""
    for above, level in reversed(list(zip([levels[0], *levels], levels, strict=False))):
        w, next_w = level.grid(space.other), level.next_grid(space.current)
        factors = _factors(level, 2)
        x_axis.mirror_times(level, w, next_w, *space.planes(level), factors, space.tables)
        y_axis.halve(w, level.in_rows, *space.tables)
        space.swap()
        if above.in_rows != level.in_rows:
            above.next_grid(space.other)[: level.m] = w[:, : level.m].T
            space.swap()


def compose(f: Words, g: Words, n: int) -> Words:
    """f(g) mod x^n, in O(M(n) log n) time and 16 n log2(n) bytes."""
    f, g = without_constant_term(f, g, n, Ring(vector))
    levels = plan(n)
    space = _Workspace(levels)

    q = fill(space.current[: levels[0].length], g)  # Q = 1 - y g, at y = 1
    vector.scale(q, q, P - 1)
    q[0] = 1
    _descend(levels, space)

    reversed_f = space.current[: 2 * levels[-1].m]
    fill(reversed_f[::-1], f)
    vector.forward(reversed_f)
    _ascend(levels, space)

    composition = aligned(n)
    vector.scale(composition, space.current, 1)
    return composition
