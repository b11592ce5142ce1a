"""The steps of a transform, on signed words. Each multiplies its data by 1 / 2^16.

Node k has the root w^2, and its children w and w i, where i^2 = -1 (see `roots`). A split takes and
gives biased words. A merge takes words of any one offset, within 1.07p, and gives drifted ones
within p + 2^17. The constants that are added keep the offsets so, and nothing else.
"""

from collections.abc import Sequence
from typing import NamedTuple

from solutions.arithmetic.signed import (
    BIAS,
    Twiddle,
    drifting_times,
    shrunk,
    shrunk_successor,
    times,
)
from solutions.arithmetic.simd import Vector
from solutions.arithmetic.x86 import pinned
from solutions.runtime.jit import inline

DRIFTED = -1  # a merge is told twice the offset of its input, so that it is a small integer

# `split_four` can give 2.18p, which is no word. From any words at the top, it gives none such at
# the nodes below this, and anywhere if its third input is tamed. The tests work both out.
SAFE_NODES = 2**15


class Power(NamedTuple):
    """A twiddle of a node: w^exponent / 2^(16 shrinks)."""

    exponent: int
    shrinks: int = 0


SPLIT_TWO, SPLIT_FOUR = [Power(2, 1)], [Power(1), Power(2, 1), Power(3)]
MERGE_TWO, MERGE_FOUR = [Power(-2, 1)], [Power(-1), Power(-2), Power(-3)]

Shifts = tuple[int, int, int, int]


def tamed(x: Vector, one: Twiddle, p: int) -> Vector:
    """The same value, within p."""
    return times(x, one, p) + BIAS


def split_two(a: Vector, b: Vector, twiddle: Twiddle, p: int) -> list[Vector]:
    u, v = pinned(shrunk(a, p) + BIAS), times(b, twiddle, p)
    return [u + v, u - v]


def split_four(
    v: Sequence[Vector], twiddles: Sequence[Twiddle], i: Twiddle, p: int
) -> list[Vector]:
    """`i` is the twiddle of i / 2^16."""
    first = pinned(drifting_times(v[1], twiddles[0], p) + BIAS)
    third = drifting_times(v[3], twiddles[2], p)
    turned, total = times(first - third, i, p), shrunk_successor(first + third, p)
    left, right = map(pinned, split_two(v[0], v[2], twiddles[1], p))
    return [left + total, left - total, right + turned, right - turned]


def split_two_at_zero(a: Vector, b: Vector, p: int) -> list[Vector]:
    """Node 0 has w = 1, so it needs half the products. So do the other steps at that node."""
    u, v = pinned(shrunk(a, p) + BIAS), shrunk(b, p)
    return [u + v, u - v]


def split_four_at_zero(v: Sequence[Vector], minus_i: Twiddle, p: int) -> list[Vector]:
    first, third = shrunk(v[1], p), shrunk(v[3], p)
    turned, total = times(third - first + BIAS, minus_i, p), pinned(first + third)
    left, right = map(pinned, split_two_at_zero(v[0], v[2], p))
    return [left + total, left - total, right + turned, right - turned]


def merge_two_at_zero(a: Vector, b: Vector, offsets: int, p: int) -> list[Vector]:
    return [shrunk(a + b - offsets, p), shrunk(a - b, p)]


def merge_four_at_zero(v: Sequence[Vector], minus_i: Twiddle, offsets: int, p: int) -> list[Vector]:
    turned = shrunk(times(v[2] - v[3] + BIAS, minus_i, p) + BIAS, p)
    left, difference = merge_two_at_zero(v[0], v[1], offsets, p)
    right = shrunk(v[2] + v[3] + (BIAS - offsets), p)
    return [left + right, difference + turned, left - right, difference - turned]


def merge_two(a: Vector, b: Vector, twiddle: Twiddle, offsets: int, p: int) -> list[Vector]:
    return [shrunk(a + b - offsets, p), drifting_times(a - b + BIAS, twiddle, p)]


@inline
def merge_shifts(offsets: int, half_i: int, p: int) -> Shifts:
    """What `merge_four` adds on the way to each output; `half_i` is i / 2, within p / 2."""
    first = BIAS - 2 * offsets
    return first, BIAS + 1 + half_i, (BIAS + first * (p >> 16)) % p, BIAS - half_i


def merge_four(
    v: Sequence[Vector], twiddles: Sequence[Twiddle], i: Twiddle, shifts: Shifts, p: int
) -> list[Vector]:
    turned, difference = drifting_times(v[3] - v[2], i, p), shrunk(v[0] - v[1], p)
    left, right = shrunk(v[0] + v[1] + shifts[0], p), shrunk(v[2] + v[3], p)
    others = zip(
        [difference + turned, left - right, difference - turned], shifts[1:], twiddles, strict=True
    )
    return [left + right, *(drifting_times(x + shift, w, p) for x, shift, w in others)]
