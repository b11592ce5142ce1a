"""The levels where Q is short in x. A grid has a row for each power of x.

Q = E(x^2) + x O(x^2). The kernels take LANES points in y at a time, into the strips of `scratch`.
"""

from solutions.arithmetic.lanes import finish, minus, shrink, times, twiddle_of
from solutions.arithmetic.roots import Prime
from solutions.arithmetic.simd import LANES, load, store
from solutions.field import Words
from solutions.jit import inline, kernel
from solutions.series.kinoshita_li_vector import y_axis
from solutions.series.kinoshita_li_vector.plan import ColumnLevel
from solutions.series.kinoshita_li_vector.schoolbook import (
    MARGIN,
    coefficient,
    convolve,
    set_coefficient,
)

_STRIPS = 5


def scratch_words(level: ColumnLevel) -> int:
    return _STRIPS * ((level.length + 1) // 2 + 2 * MARGIN) * LANES


def _strips(level: ColumnLevel, scratch: Words) -> Words:
    strips = scratch[: scratch_words(level)]
    strips.fill(0)
    return strips.reshape(_STRIPS, -1)


@inline
def _take_parts(strips: Words, q: Words, point: int, p: int) -> None:
    for x in range(len(q)):
        set_coefficient(strips[x & 1], x >> 1, finish(shrink(load(q[x], point), p), p))


@kernel
def _norms(next_q: Words, q: Words, points: int, strips: Words, p: int) -> None:
    """next_q = E^2 - x O^2 but for its constant term, [0, 4p) -> [0, 2p)."""
    radix, terms = twiddle_of((1 << 32) % p, p), (len(q) + 1) // 2
    for point in range(0, points, LANES):
        _take_parts(strips, q, point, p)
        for part in range(2):
            convolve(strips[2 + part], len(next_q) - part, strips[part], terms, strips[part], p)
        for x in range(1, len(next_q)):
            difference = minus(coefficient(strips[2], x), coefficient(strips[3], x - 1), p)
            store(next_q[x], point, times(difference, radix, p))


@kernel
def _mirror_times(w: Words, q: Words, next_w: Words, points: int, strips: Words, p: int) -> None:
    """w = (E(x^2) - x O(x^2)) next_w(x^2) / 2, [0, 4p) -> [0, 2p)."""
    terms, factor = (len(q) + 1) // 2, (1 << 31) % p
    plain, negated = twiddle_of(factor, p), twiddle_of(p - factor, p)
    for point in range(0, points, LANES):
        _take_parts(strips, q, point, p)
        for x in range(len(next_w)):
            set_coefficient(strips[4], x, finish(shrink(load(next_w[x], point), p), p))
        for part in range(2):
            convolve(strips[2], len(next_w), strips[part], terms, strips[4], p)
            signed = negated if part else plain
            for x in range(part, len(w), 2):
                store(w[x], point, times(coefficient(strips[2], x >> 1), signed, p))


def complete(level: ColumnLevel, q: Words, prime: Prime) -> None:
    """`q` has Q at m points, and gets it at 2m. Its constant term in x is 1, as g(0) = 0."""
    q[0] = 1
    y_axis.double(q[1:], level.m, 1, 0, prime)


def descend(level: ColumnLevel, q: Words, next_q: Words, scratch: Words, prime: Prime) -> None:
    """From Q at 2m points, the next Q there."""
    _norms(next_q, q, 2 * level.m, _strips(level, scratch), prime.p)


def ascend(
    level: ColumnLevel, w: Words, q: Words, next_w: Words, scratch: Words, prime: Prime
) -> None:
    """From Q and the next W at 2m points, W at m."""
    _mirror_times(w, q, next_w, 2 * level.m, _strips(level, scratch), prime.p)
    y_axis.halve(w, level.m, 1, prime)
