"""The levels where Q is short in x. A grid has a line for each power of x.

The terms in x^0 are known without work: W has f there, reversed, and Q has 1, as g(0) = 0. So the
lines of Q start at x^1.
"""

from functools import cache

from solutions.arithmetic.processor import LANES
from solutions.arithmetic.signed import BIAS, rescale, shrinkage, shrunk
from solutions.arithmetic.signed.wide import FEW_TERMS
from solutions.arithmetic.simd import splat, store
from solutions.arithmetic.twiddles import Prime
from solutions.arithmetic.vector_transform import gain, split
from solutions.field import Words, reciprocal
from solutions.jit import inline, kernel
from solutions.series.kinoshita_li_vector import schoolbook
from solutions.series.kinoshita_li_vector.grid import Grid, Kept, Tools
from solutions.series.kinoshita_li_vector.plan import ColumnLevel
from solutions.series.kinoshita_li_vector.schoolbook import CHUNK
from solutions.team import Part


def scratch_words(levels: list[ColumnLevel], threads: int) -> int:
    """Return the room for each thread's two strips, and after them for f, reversed."""
    return threads * 2 * levels[0].length * CHUNK + levels[-1].m


@inline
def strips_for(q: Words, one: int, scratch: Words, p: int) -> tuple[Words, Words]:
    """One for Q(-x), with its constant term in place, and the rest."""
    for i in range(0, CHUNK, LANES):
        store(scratch, i, shrunk(splat(one + BIAS), p))
    return scratch, scratch[(len(q) + 1) * CHUNK :]


@inline
def take_mirror(mirror: Words, q: Words, point: int, p: int) -> None:
    for x in range(1, len(q) + 1):
        schoolbook.take(mirror, x, q, x - 1, point, p)
        if x & 1:
            schoolbook.negate(mirror, mirror, x)


@kernel
def norms(part: Part, scratch: Words, next_q: Words, q: Words, one: int, p: int) -> None:
    """next_q[k] = 2 (sum over i < k of (-1)^i q[i] q[2k - i]) + (-1)^k q[k]^2."""
    mirror, plain = strips_for(q, one, scratch[part[2] * 2 * (len(q) + 1) * CHUNK :], p)
    for point in range(part[0] * CHUNK, part[1] * CHUNK, CHUNK):
        take_mirror(mirror, q, point, p)
        for x in range(len(q)):
            schoolbook.take(plain, x + 1, q, x, point, p)
        for k in range(1, len(next_q) + 1):
            start = max(2 * k - len(q), 0)
            sums = schoolbook.doubled(schoolbook.dot(mirror, start, k, plain, 2 * k, 1, p))
            sums = schoolbook.add_product(sums, mirror, k, plain, k)
            sums = schoolbook.fold(sums, p) if 2 * (k - start) >= FEW_TERMS else sums
            schoolbook.put(next_q, k - 1, point, sums, p)


@kernel
def mirror_times(
    part: Part, scratch: Words, w: Words, q: Words, one: int, next_w: Words, p: int
) -> None:
    """w = q(-x) next_w(x^2)."""
    mirror, strip = strips_for(q, one, scratch[part[2] * 2 * len(w) * CHUNK :], p)
    for point in range(part[0] * CHUNK, part[1] * CHUNK, CHUNK):
        take_mirror(mirror, q, point, p)
        for x in range(len(next_w)):
            schoolbook.take(strip, x, next_w, x, point, p)
        for x in range(1, len(w)):
            start = max(x + 1 - len(q), 0) // 2
            schoolbook.put(
                w, x, point, schoolbook.dot(strip, start, x // 2 + 1, mirror, x, 2, p), p
            )


def at_start(level: ColumnLevel, lines: Words, scale: int, is_q: bool) -> Grid:
    """Describe a grid at the level's m points, which are to be doubled."""
    return Grid(lines, level.m, 2 * level.m, 1, scale, 0 if is_q else None)


def descend(level: ColumnLevel, q: Kept, next_q: Words, tools: Tools) -> int:
    """From Q at 2m points, find the next Q there, and return its scale."""
    p, _ = tools.prime
    if len(next_q):
        tools.team.run(norms, 2 * level.m // CHUNK, tools.scratch, next_q, *q, p)
    return q.scale**2 * shrinkage(4, p) % p


@cache
def _over_gain(m: int, p: int) -> int:
    return reciprocal(gain(m, 1, p), p)


@kernel
def _transform_scaled(line: Words, coefficients: Words, factor: int, prime: Prime) -> None:
    m = len(coefficients)
    rescale(line[:m], coefficients, factor, BIAS, prime[0])
    split(line[:m], line, m, (m, m), 1, 0, prime)


def set_constant_term(
    level: ColumnLevel, w: Words, scale: int, reversed_f: Words, prime: Prime
) -> None:
    m, (p, _) = level.m, prime
    _transform_scaled(w[0], reversed_f[-m:], scale * _over_gain(m, p) % p, prime)


def ascend(level: ColumnLevel, w: Words, next_w: Words, scale: int, q: Kept, tools: Tools) -> Grid:
    """From Q and the next W at 2m points, find W there, but for its constant term."""
    p, _ = tools.prime
    tools.team.run(mirror_times, 2 * level.m // CHUNK, tools.scratch, w, *q, next_w, p)
    return Grid(w[1:], 2 * level.m, level.m, 1, scale * q.scale * shrinkage(4, p) % p)
