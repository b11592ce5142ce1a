"""Products by Shoup's method, on signed words: a twiddle is w and w 2^32 / p, rounded.

The estimate of x w / p is off by at most 0.26 before it is rounded.
"""

from solutions.arithmetic.signed.forms import BIAS, Twiddle
from solutions.arithmetic.simd import Vector, high_words, traced
from solutions.runtime.processor import LANES


@traced
def shrunk(x: Vector, p: int) -> Vector:
    return (x >> 16) - ((x & 0xFFFF) - BIAS) * (x.constant(p) >> 16)


def shrunk_successor(x: Vector, p: int) -> Vector:
    return shrunk(x + 1, p)


def _high_product(a: Vector, b: Vector, is_rounded: bool) -> Vector:
    half = a.constant([-(2**31) * is_rounded, 0] * (LANES // 2))
    even, odd = a.signed_product(b), a.odd_lanes().signed_product(b.odd_lanes())
    return high_words(even.wide_sum(half), odd.wide_sum(half))


def _times(x: Vector, twiddle: Twiddle, is_rounded: bool, p: int) -> Vector:
    factor, quotient = twiddle
    return x * factor - _high_product(x, quotient, is_rounded) * p


@traced
def times(x: Vector, twiddle: Twiddle, p: int) -> Vector:
    return _times(x - BIAS, twiddle, True, p)


@traced
def drifting_times(x: Vector, twiddle: Twiddle, p: int) -> Vector:
    return _times(x - BIAS, twiddle, False, p) - (x.constant(p + 1) >> 1)


@traced
def encode(raised: Vector, p: int) -> Twiddle:
    # w 2^32 = quotient p + remainder, and p - 2 is -1 / p mod 2^32.
    quotient = shrunk(raised, p) * (p - 2)
    return _high_product(quotient, quotient.constant(p), True), quotient
