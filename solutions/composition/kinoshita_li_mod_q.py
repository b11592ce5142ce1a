"""Kinoshita-Li over Z/q: version 4, mod q itself if it has a transform, or mod several primes.

A level never divides, so what it makes of integers within q is a polynomial over the integers,
whose coefficients are sums of about 2n products. Up to three primes walk in step and together tell
them, and they are reduced mod q before the next level can make them any larger. That takes
coefficients in y, from which the level's step in y then costs half as much.
"""

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import chain

from solutions.arithmetic import crt
from solutions.arithmetic.butterflies import DRIFTED
from solutions.arithmetic.shift_mod_q import taylor_shift
from solutions.arithmetic.signed import BIAS
from solutions.arithmetic.twiddles import Prime, prime_for
from solutions.arithmetic.vector_transform import gain, merge, split
from solutions.composition.kinoshita_li_v4 import ascent, projection
from solutions.composition.kinoshita_li_v4.descent import Descent
from solutions.composition.kinoshita_li_v4.grid import Grid, series_of
from solutions.composition.kinoshita_li_v4.plan import plan
from solutions.field import Matrix, P, Words, power_of_two_from, reciprocal
from solutions.moduli import has_transform
from solutions.runtime.jit import FixedKernel, inline, kernel
from solutions.runtime.team import Part, Team, usable_cores

SHORTEST_SHARED = 30_000  # below this length, threads spend more on meeting than they save


@kernel
def _merge_line(
    lines: tuple[Words, ...], line: int, size: int, width: int, roots: tuple[Prime, ...]
) -> None:
    for k in range(len(lines)):
        words = lines[k][line][:size]
        merge(words, words, size, size, width, 0, BIAS, roots[k])


@inline
def _unwrap(coefficients: Words, width: int, at_zero: int) -> None:
    """Turn Q mod y^m - 1 into Q mod y^m + 1, or back: its constant term a + c into a - c."""
    for i in range(width):
        coefficients[i] = 2 * BIAS - coefficients[i]
    coefficients[0] += 2 * at_zero


def _reduce_lines(
    part: Part,
    lines: tuple[Matrix, ...],
    shape: tuple[int, int, int],
    at_zero: int,
    recipe: crt.Recipe,
    roots: tuple[Prime, ...],
) -> None:
    """Take each line from its values at the points, to reduced values at those that are wanted.

    `at_zero` is the grid's, or -1 for None. The first prime's line holds the reduced coefficients,
    so it is the last to be split.
    """
    points, wanted, width = shape
    size = min(points, wanted) * width
    for line in range(part[0], part[1]):
        _merge_line(lines, line, points * width, width, roots)
        reduced = lines[0][line]
        crt.recombine(reduced, lines, line, (points * width - size, points * width), recipe)
        for node in range(int(wanted > points), -1, -1):
            if wanted > points and at_zero >= 0:
                _unwrap(reduced, width, at_zero)
            for k in range(len(lines) - 1, -1, -1):
                values = lines[k][line][node * size : (node + 1) * size]
                split(values, reduced, size, (size, size), width, node, roots[k])


_REDUCE_LINES = {count: FixedKernel(_reduce_lines, count) for count in (1, 2, 3)}  # of primes


@lru_cache(1024)
def _to_plain(points: int, width: int, scale: int, p: int) -> int:
    """Return the factor that turns a grid's merged values into its coefficients."""
    return reciprocal(scale * points * gain(points, width, p), p)


def _factors(grids: Sequence[Grid], primes: Sequence[int]) -> tuple[int, ...]:
    return tuple(
        _to_plain(x.points, x.width, x.scale, p) for x, p in zip(grids, primes, strict=True)
    )


def _roots(points: int, width: int, primes: tuple[int, ...]) -> tuple[Prime, ...]:
    return tuple(prime_for(p, points) if width == 1 else prime_for(p, 0, points) for p in primes)


def _reduce(grids: Sequence[Grid], primes: tuple[int, ...], q: int, team: Team) -> None:
    """Reduce the coefficients mod q, and leave their values at the points that are wanted."""
    first, lines = grids[0], tuple(grid.lines for grid in grids)
    shape = points, wanted, width = first.points, first.wanted, first.width
    at_zero = -1 if first.at_zero is None else first.at_zero
    recipe = crt.for_small_words(_factors(grids, primes), q)
    roots = _roots(max(points, wanted), width, primes)
    team.share(_REDUCE_LINES[len(primes)], len(first.lines), lines, shape, at_zero, recipe, roots)
    for grid, p in zip(grids, primes, strict=True):
        grid.points, grid.scale = wanted, gain(min(points, wanted), width, p)


def _in_step(
    walks: Iterable[Iterator[Grid]], primes: tuple[int, ...], q: int, team: Team
) -> Sequence[Grid]:
    """Take the walks as far as their last grids, and return those."""
    steps = zip(*walks, strict=True)
    while not (grids := next(steps))[0].is_last:
        _reduce(grids, primes, q, team)
    team.finish()
    return grids


def _primes(g: Words, n: int, q: int) -> tuple[int, ...]:
    if has_transform(q, power_of_two_from(n)):
        return (q,)
    return crt.primes_for(2 * plan(n, len(g), P).rows[0].length, q)


def compose(f: Words, g: Words, n: int, q: int, threads: int = 1) -> Words:
    """Return f(g) mod x^n, for at most n terms of g.

    It takes O(M(n) log n) time, and about 16 n log2(n) bytes for each prime.
    """
    primes = _primes(g, n, q)
    with Team(min(threads, usable_cores()) if threads > 1 and n >= SHORTEST_SHARED else 1) as team:
        descents = [Descent(g, n, p, team) for p in primes]
        f = taylor_shift(f, int(g[0]), q, descents[0].workspace())[:n]
        if primes == (q,):
            deque(descents[0].walk(), 0)
            return ascent.compose(f, descents[0])
        walks = (chain(x.walk(), ascent.walk(f, x)) for x in descents)
        grids = _in_step(walks, primes, q, team)
    rows = [grid.lines[:, : grid.width] for grid in grids]
    crt.to_remainders(rows, (0, grids[0].width), (1,) * len(primes), 2 * BIAS, 1, q)
    return series_of(rows[0][0], 0, 0)[:n]


def project(g: Words, weights: Words, q: int) -> Words:
    """Return <weights, g^i> for i below n = len(weights), where g(0) = 0."""
    n = len(weights)
    primes = _primes(g, n, q)
    if primes == (q,):
        return projection.project(g, weights, q)
    team = Team()
    grids = _in_step([projection.walk(g, weights, p, team) for p in primes], primes, q, team)
    lines, points = tuple(grid.lines for grid in grids), grids[0].points
    _merge_line(lines, 0, points, 1, _roots(points, 1, primes))
    crt.to_remainders(lines, (0, points), _factors(grids, primes), DRIFTED, 1, q)
    return lines[0][0, :n]
