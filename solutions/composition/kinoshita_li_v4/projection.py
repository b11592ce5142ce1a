"""[x^(n - 1)] N / Q, by Bostan and Mori's step: it needs only the way down.

N(x) Q(-x) over Q'(x^2) is the same fraction, and only the half of that numerator with the parity of
the wanted power matters. N has degree below m in y, so it doubles with nothing to unwrap.
"""

from collections.abc import Iterator
from itertools import islice, pairwise

from solutions.arithmetic.coefficientwise import reverse
from solutions.arithmetic.signed import BIAS, rescale, shrinkage, times
from solutions.arithmetic.simd import load, store, traced
from solutions.arithmetic.twiddles import MERGE, Prime, prime_for, twiddle_at
from solutions.arithmetic.vector_transform import gain, merge
from solutions.composition.kinoshita_li_v4 import columns, products, rows, schoolbook, top, y_axis
from solutions.composition.kinoshita_li_v4.ascent import lines_of
from solutions.composition.kinoshita_li_v4.descent import Descent
from solutions.composition.kinoshita_li_v4.grid import Grid, Kept, load_row, to_columns
from solutions.composition.kinoshita_li_v4.plan import BATCH, Batches, ColumnLevel, RowLevel
from solutions.composition.kinoshita_li_v4.planes import evaluate, interpolate
from solutions.composition.kinoshita_li_v4.products import AHEAD, GROUP, HALF
from solutions.composition.kinoshita_li_v4.schoolbook import CHUNK, add_product
from solutions.field import NO_WORDS, Words, aligned, arena, reciprocal
from solutions.runtime.jit import kernel
from solutions.runtime.processor import LANES
from solutions.runtime.team import Team


@traced
def _over_z(values: Words, at: int, point: int, prime: Prime) -> None:
    p, roots = prime
    store(values, at, times(load(values, at), twiddle_at(roots, MERGE, point, 1), p) + BIAS)


@kernel
def _odd_parts(
    next_n: Words,
    spectra: Words,
    n: Words,
    q: Words,
    scratch: Words,
    batches: Batches,
    prime: Prime,
) -> None:
    """2 x next_n(x^2) = n(x) q(-x) - n(-x) q(x), as `rows.norms`. `spectra` may be one batch."""
    (size, plane, next_plane), (p, _) = batches, prime
    batch, length = scratch[: size // 2], next_plane[0] + next_plane[1]
    for start in range(0, len(q), size):
        own = spectra[start % len(spectra) :][:size]
        if len(n):
            evaluate(own, n[start // 2 :], plane, prime)
        for first in range(0, size, BATCH):
            last = min(first + BATCH, size)
            rows.prepare(own, first, last, len(n) > 0, p)
            for group in range(first, last, GROUP):
                products.cross(batch, group // 2, own, group, q, start + group, p)
                for half in range(group, group + GROUP, HALF):
                    products.fetch_half(q, start + half + AHEAD)
                    products.fetch_half(own, half + AHEAD)
        for row in range(0, len(batch), length):
            for point in range(length // LANES):
                _over_z(batch, row + point * LANES, point, prime)
        interpolate(next_n[start // 4 :], batch, next_plane, prime)


def _next_scale(scale: int, q: Kept, level: RowLevel) -> int:
    return 2 * scale * level.gains.prepared * q.scale * level.gains.next_product % level.p


def _at_the_top(level: RowLevel, grid: Words, spectra: Words, descent: Descent) -> None:
    """The next N is N_odd - y (N(x) g(-x))_odd. N is in the second `length` words of `grid`."""
    length, g, (scratch, prime, team) = level.length, descent.kept[0], descent.tools
    n, odd = grid[length : 2 * length], scratch[length:]
    team.do(_odd_parts, odd, spectra, n, g.words, scratch, level.batches, prime)
    slope = -reciprocal(_next_scale(1, g, level), level.p), odd, 1
    top.at_both_points(grid[:length], (1, n[LANES:], 2), slope, descent.tools)


def _in_rows(level: RowLevel, grid: Words, scale: int, spectra: Words, descent: Descent) -> int:
    m, length, q, tools = level.m, level.length, descent.kept[-1], descent.tools
    size, shared = m * length, (tools.scratch, level.batches, tools.prime)
    if level.is_y_first:
        tools.team.do(_odd_parts, grid, spectra[: level.batches[0]], grid, q.words, *shared)
    else:
        tools.team.do(_odd_parts, grid, spectra, grid, q.words[: 2 * size], *shared)
        y_axis.double_prepared(spectra[: 4 * size], m, None, tools)
        tools.team.do(
            _odd_parts,
            grid[size // 2 :],
            spectra[2 * size :],
            NO_WORDS,
            q.words[2 * size :],
            *shared,
        )
    return _next_scale(scale, q, level)


@kernel
def _last_terms(
    next_n: Words, n: Words, q: Words, one: int, points: int, scratch: Words, p: int
) -> None:
    """Every other term of n(x) q(-x), down from the last."""
    mirror, strip = columns.strips_for(q, one, len(n), scratch, 0, p)
    for point in range(0, points, CHUNK):
        columns.take_mirror(mirror, q, point, p)
        for x in range(len(n)):
            schoolbook.take(strip, x, n[x], point, 0, p)
        for x in range(len(n) - 1, -1, -4):
            # The lower of the two has no term in n[x - 1] or n[x].
            low, high = schoolbook.dots(
                add_product, strip, (max(x - 2 - len(q), 0), x - 1), mirror, (x - 2, 1, 2), p
            )
            for i in range(max(x - 1, 0), x + 1):
                high = add_product(high, strip, i, mirror, x - i)
            schoolbook.put(next_n[x // 2], point, schoolbook.fold(high, p), p)
            if x >= 2:
                schoolbook.put(next_n[x // 2 - 1], point, low, p)


def _in_columns(level: ColumnLevel, n: Words, next_n: Words, scale: int, descent: Descent) -> int:
    q, p = descent.kept[-1], descent.p
    descent.tools.team.do(_last_terms, next_n, n, *q, 2 * level.m, descent.tools.scratch, p)
    return scale * q.scale * shrinkage(4, p) % p


def walk(g: Words, weights: Words, p: int, team: Team) -> Iterator[Grid]:
    """Yield each level's Q and N, where g(0) = 0. The last is one line, with the wanted sums."""
    descent = Descent(g, len(weights), p, team, is_for_projection=True)
    (first, *row_levels), column_levels = descent.plan
    length, turning, tools = first.length, column_levels[0], descent.tools
    lines = length // turning.m
    spectra, spare = arena((4 * length,), (max(descent.plan.grid_words, lines * turning.pitch),))
    grid, scale, denominators = descent.spare, 1, descent.walk()

    # The wanted power is the last. To ask for the next Q is to take a level of the descent.
    load_row(grid[length : 2 * length], reverse(grid[:length], weights), grid, p)
    yield next(denominators)
    _at_the_top(first, grid, spectra, descent)
    for level in row_levels:
        yield (numerator := rows.at_start(level, grid, scale, is_q=False))
        yield from islice(denominators, 1)
        scale = _in_rows(level, grid, y_axis.step(numerator, tools), spectra, descent)

    n = spare[: lines * turning.pitch].reshape(lines, -1)
    to_columns(n, grid[:length].reshape(turning.m, -1), 0, tools)
    n = n[-turning.length :]  # the lines before are zero
    for column, below in pairwise(column_levels):
        yield (numerator := columns.at_start(column, n, scale, is_q=False))
        yield from islice(denominators, 1)
        next_n, grid, spare = lines_of(grid, below), spare, grid
        n, scale = next_n, _in_columns(column, n, next_n, y_axis.step(numerator, tools), descent)
    yield Grid(n[:1], column_levels[-1].m, column_levels[-1].m, 1, scale, is_last=True)


def _coefficients(grid: Grid, sign: int, p: int) -> Words:
    """Return the coefficients in y of the first line, times the sign."""
    m, out = grid.points, aligned(grid.points)
    factor = reciprocal(sign * grid.scale * m * gain(m, 1, p), p)
    merge(out, grid.lines[0], m, m, 1, 0, BIAS, prime_for(p, m))
    rescale(out, out, factor, factor * reciprocal(2, p) % p, p)
    return out


def project(g: Words, weights: Words, p: int) -> Words:
    """Return <weights, g^i> for i below n = len(weights), where g(0) = 0, in O(n) memory."""
    team = Team()
    *_, last = walk(g, weights, p, team)
    team.finish()
    return _coefficients(last, 1, p)[: len(weights)]


def project_on_a_power(g: Words, t: int, p: int) -> Words:
    """The sum of (t / k) [x^t] g^k y^k mod y^t - 1, for a power of two t > FEWEST_POINTS.

    It is -t [x^t] log Q. Graeffe's step doubles the even terms of log Q, so that is the term in x
    of -Q after log2(t) steps, and no numerator is needed.
    """
    team = Team()
    levels = Descent(g, t + 1, p, team, is_for_projection=True).walk()
    last = next(grid for grid in levels if grid.points == t)
    team.finish()
    return _coefficients(last, -1, p)
