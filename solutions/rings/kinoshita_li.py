"""Kinoshita-Li over Z/q: version 4, mod q itself if it has a transform, or mod several primes.

A level never divides, so what it makes of integers within q is a polynomial over the integers,
whose coefficients are sums of about 2n products. Up to three primes walk in step and together tell
them, and they are reduced mod q before the next level can make them any larger. That takes
coefficients in y, from which the level's step in y then costs half as much.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import chain

import numpy as np

from solutions.arithmetic import crt
from solutions.arithmetic.butterflies import DRIFTED
from solutions.arithmetic.signed import BIAS
from solutions.arithmetic.twiddles import Prime, prime_for
from solutions.arithmetic.vector_transform import gain, merge, split
from solutions.field import P, Words, power_of_two_from, reciprocal
from solutions.jit import kernel
from solutions.moduli import has_transform
from solutions.rings.taylor_shift import taylor_shift
from solutions.series.kinoshita_li_vector import ascent, descended, projection
from solutions.series.kinoshita_li_vector.descent import Descent
from solutions.series.kinoshita_li_vector.grid import Grid, series_of
from solutions.series.kinoshita_li_vector.plan import plan
from solutions.series.kinoshita_li_vector.shares import runner

SHORTEST_SHARED = 100_000  # below this length, threads spend more on meeting than they save


@kernel
def _merge_lines(lines: Words, size: int, width: int, prime: Prime) -> None:
    for index in range(len(lines)):
        line = lines[index][:size]
        merge(line, line, size, size, width, 0, BIAS, prime)


@kernel
def _split_lines(lines: Words, size: int, width: int, node: int, prime: Prime) -> None:
    """Put the values at the points of node 0 in place, or those of node 1 after them."""
    for index in range(len(lines)):
        line = lines[index]
        split(line[node * size :][:size], line, size, (size, size), width, node, prime)


@lru_cache(1024)
def _to_plain(points: int, width: int, scale: int, p: int) -> int:
    """Return the factor that turns a grid's merged values into its coefficients."""
    return reciprocal(scale * points * gain(points, width, p), p)


def _merged(grids: Sequence[Grid], primes: Sequence[int]) -> tuple[int, ...]:
    """Turn each grid into drifted coefficients in y, and return the factor that each lacks."""
    for grid, p in zip(grids, primes, strict=True):
        _merge_lines(grid.lines, grid.points * grid.width, grid.width, _roots(grid, p))
    return tuple(
        _to_plain(x.points, x.width, x.scale, p) for x, p in zip(grids, primes, strict=True)
    )


def _roots(grid: Grid, p: int) -> Prime:
    most = max(grid.points, grid.wanted)
    return prime_for(p, most, 0) if grid.width == 1 else prime_for(p, 0, most)


def _unwrap(grid: Grid) -> None:
    """Turn Q mod y^m - 1 into Q mod y^m + 1, or back: its constant term a + c into a - c."""
    if len(grid.at_zero):
        constant = grid.lines[:, : grid.width]
        np.subtract(2 * (grid.at_zero + BIAS), constant, out=constant)


def _reduce(grids: Sequence[Grid], primes: Sequence[int], q: int) -> None:
    """Reduce the coefficients mod q, and leave their values at the points that are wanted."""
    points, wanted, width = grids[0].points, grids[0].wanted, grids[0].width
    m, factors = min(points, wanted), _merged(grids, primes)
    crt.to_small_words([x.lines for x in grids], ((points - m) * width, points * width), factors, q)
    for grid, p in zip(grids, primes, strict=True):
        if wanted > points:
            _unwrap(grid)
            _split_lines(grid.lines, m * width, width, 1, _roots(grid, p))
            _unwrap(grid)
        _split_lines(grid.lines, m * width, width, 0, _roots(grid, p))
        grid.points, grid.scale = wanted, gain(m, width, p)


def _in_step(walks: Iterable[Iterator[Grid]], primes: Sequence[int], q: int) -> Sequence[Grid]:
    """Take the walks as far as their last grids, and return those."""
    steps = zip(*walks, strict=True)
    while not (grids := next(steps))[0].is_last:
        _reduce(grids, primes, q)
    return grids


def _primes(g: Words, n: int, q: int) -> tuple[int, ...]:
    if has_transform(q, power_of_two_from(n)):
        return (q,)
    return crt.primes_for(2 * plan(n, len(g), P).rows[0].length, q)


def compose(f: Words, g: Words, n: int, q: int, threads: int = 1) -> Words:
    """Return f(g) mod x^n, in O(M(n) log n) time and about 16 n log2(n) bytes for each prime."""
    f, g = (taylor_shift(f, int(g[0]), q) if g[0] else f)[:n], g[:n]
    primes = _primes(g, n, q)
    with runner(threads if n >= SHORTEST_SHARED else 1) as run:
        if primes == (q,):
            return ascent.compose(f, descended(g, n, q, run))
        descents = [Descent(g, n, p, run) for p in primes]
        walks = (chain(x.walk(), ascent.walk(f, x)) for x in descents)
        grids = _in_step(walks, primes, q)
    rows = [grid.lines[:, : grid.width] for grid in grids]
    crt.to_remainders(rows, (0, grids[0].width), (1,) * len(primes), 2 * BIAS, 1, q)
    return series_of(rows[0][0])[:n]


def project(g: Words, weights: Words, q: int) -> Words:
    """Return <weights, g^i> for i below n = len(weights), where g(0) = 0."""
    n = len(weights)
    primes = _primes(g, n, q)
    if primes == (q,):
        return projection.project(g, weights, q)
    walks = (projection.walk(g, weights, p) for p in primes)
    grids = _in_step(walks, primes, q)
    lines = [grid.lines for grid in grids]
    crt.to_remainders(lines, (0, grids[0].points), _merged(grids, primes), DRIFTED, 1, q)
    return lines[0][0, :n]
