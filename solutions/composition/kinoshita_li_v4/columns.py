"""The levels where Q is short in x. A grid has a line for each power of x.

The terms in x^0 are known without work: W has f there, reversed, and Q has 1, as g(0) = 0. So the
lines of Q start at x^1.
"""

from functools import cache

from solutions.arithmetic.signed import BIAS, Twiddle, shrinkage, shrunk, times, twiddle_of
from solutions.arithmetic.signed.wide import FEW_TERMS
from solutions.arithmetic.simd import load, loop, store, traced
from solutions.arithmetic.twiddles import Prime
from solutions.arithmetic.vector_transform import gain, split
from solutions.composition.kinoshita_li_v4.grid import Grid, Kept, Tools
from solutions.composition.kinoshita_li_v4.plan import ColumnLevel
from solutions.composition.kinoshita_li_v4.schoolbook import (
    CHUNK,
    TERM,
    add_product,
    dots,
    doubled,
    fold,
    negated,
    product_less,
    put,
    set_constant,
    take,
)
from solutions.field import Matrix, Words, reciprocal
from solutions.runtime.jit import FixedKernel, inline
from solutions.runtime.processor import LANES
from solutions.runtime.team import Part

PADDING = 2  # terms of zeros, after a strip that needs them


def scratch_words(levels: list[ColumnLevel], threads: int) -> int:
    """Return the room for each thread's two strips, and after them for f, reversed."""
    return threads * 2 * (levels[0].length + PADDING) * TERM + levels[-1].m


@inline
def strips_for(
    q: Words, one: int, length: int, scratch: Words, thread: int, p: int
) -> tuple[Words, Words]:
    """Return a strip for Q, which has its constant term and its padding, and another."""
    size = (length + PADDING) * TERM
    mirror = scratch[2 * thread * size :]
    set_constant(mirror, 0, one, p)
    for x in range(len(q) + 1, len(q) + 1 + PADDING):
        set_constant(mirror, x, 0, p)
    return mirror, mirror[size:]


@inline
def take_mirror(mirror: Words, q: Words, point: int, p: int) -> None:
    for x in range(1, len(q) + 1):
        take(mirror, x, q[x - 1], point, -(x & 1), p)


@FixedKernel
def norms(part: Part, scratch: Words, next_q: Matrix, q: Matrix, one: int, p: int) -> None:
    """next_q[k] = (-1)^k (q[k]^2 - 2 (q[k - 1] q[k + 1] - q[k - 2] q[k + 2] + ...))."""
    strip, _ = strips_for(q, one, len(q) + 1, scratch, part[2], p)
    for point in range(part[0] * CHUNK, part[1] * CHUNK, CHUNK):
        for x in range(len(q)):
            take(strip, x + 1, q[x], point, 0, p)
        for k in range(1, len(next_q) + 1, 2):
            start = max(2 * k - len(q), 0)
            odd, even = dots(product_less, strip, (start, k), strip, (2 * k, 1, 2), p)
            even = product_less(even, strip, k, strip, k + 2)
            odd = negated(product_less(doubled(odd), strip, k, strip, k))
            even = product_less(doubled(even), strip, k + 1, strip, k + 1)
            if 2 * (k + 1 - start) >= FEW_TERMS:
                odd, even = fold(odd, p), fold(even, p)
            put(next_q[k - 1], point, odd, p)
            if k < len(next_q):
                put(next_q[k], point, even, p)


@FixedKernel
def mirror_times(
    part: Part, scratch: Words, w: Matrix, q: Matrix, one: int, next_w: Matrix, p: int
) -> None:
    """w = q(-x) next_w(x^2)."""
    mirror, strip = strips_for(q, one, len(w), scratch, part[2], p)
    for point in range(part[0] * CHUNK, part[1] * CHUNK, CHUNK):
        take_mirror(mirror, q, point, p)
        for x in range(len(next_w)):
            take(strip, x, next_w[x], point, 0, p)
        for x in range(0, len(w), 2):
            start = max(x + 1 - len(q), 0) // 2
            even, odd = dots(add_product, strip, (start, x // 2 + 1), mirror, (x, 2, 1), p)
            if x:
                put(w[x], point, even, p)
            if x + 1 < len(w):
                put(w[x + 1], point, odd, p)


def at_start(level: ColumnLevel, lines: Words, scale: int, is_q: bool) -> Grid:
    """Describe a grid at the level's m points, which are to be doubled."""
    return Grid(lines, level.m, 2 * level.m, 1, scale, 0 if is_q else None)


def descend(level: ColumnLevel, q: Kept, next_q: Words, tools: Tools) -> int:
    """From Q at 2m points, find the next Q there, and return its scale."""
    p, _ = tools.prime
    if len(next_q):
        tools.team.share(norms, 2 * level.m // CHUNK, tools.scratch, next_q, *q, p)
    return q.scale**2 * shrinkage(4, p) % p


@cache
def _over_gain(m: int, p: int) -> int:
    return reciprocal(gain(m // 2, 1, p) * shrinkage(1, p), p)


@traced
def _first_stage(out: Words, halves: Words, half: int, sign: int, factor: Twiddle, p: int) -> None:
    """Put in `out` the factor times (low + sign high) / 2^16, from coefficients below 2^31."""
    for _, at in loop(0, half, LANES):
        # Less p, as a number near 2^31 is no word.
        low, high = (shrunk(load(halves, i) + (BIAS - p), p) for i in (at, at + half))
        store(out, at, times(low + (high ^ sign) + (BIAS - sign), factor, p) + BIAS)


@FixedKernel
def _transform_scaled(
    part: Part, line: Words, coefficients: Words, factor: int, prime: Prime
) -> None:
    half, (p, _) = len(coefficients) // 2, prime
    for node in range(part[0], part[1]):
        values = line[node * half : (node + 1) * half]
        _first_stage(values, coefficients, half, -node, twiddle_of(factor, p), p)
        split(values, values, half, (half, half), 1, node, prime)


def set_constant_term(
    level: ColumnLevel, w: Words, scale: int, reversed_f: Words, tools: Tools
) -> None:
    m, (_, prime, team) = level.m, tools
    factor = scale * _over_gain(m, prime[0]) % prime[0]
    team.share(_transform_scaled, 2, w[0], reversed_f[-m:], factor, prime)


def ascend(level: ColumnLevel, w: Words, next_w: Words, scale: int, q: Kept, tools: Tools) -> Grid:
    """From Q and the next W at 2m points, find W there, but for its constant term."""
    p, _ = tools.prime
    tools.team.share(mirror_times, 2 * level.m // CHUNK, tools.scratch, w, *q, next_w, p)
    return Grid(w[1:], 2 * level.m, level.m, 1, scale * q.scale * shrinkage(4, p) % p)
