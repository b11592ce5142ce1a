"""Sums of products of shrunk words, in 64 bits, reduced once."""

from solutions.arithmetic.lanes import word_radix
from solutions.arithmetic.signed import BIAS, shrunk
from solutions.arithmetic.simd import Vector, high_words, low_words
from solutions.runtime.processor import LANES

MOST_TERMS = 28  # that fit 63 bits beside a folded sum: each is about 2^57.8
FEW_TERMS = 9  # that `reduced` takes without a fold


def folded(total: Vector, p: int) -> Vector:
    """The same mod p, but no larger than eight terms."""
    low_words = total & total.constant([-1, 0] * (LANES // 2))
    return total.odd_lanes().signed_product(word_radix(total, p)).wide_sum(low_words)


def reduced(even: Vector, odd: Vector, p: int) -> Vector:
    """x / 2^32, biased, within 1.03p. It is the high word, and the low word shrunk twice.

    That takes half the products of Montgomery's way. The low word is made signed by taking 2^31
    from it, and it is not biased, so the two steps leave it short by 1 - K / 2.
    """
    low = shrunk(shrunk(low_words(even, odd) ^ -(2**31), p), p)
    return high_words(even, odd) + (even.constant(BIAS + 1) - (even.constant(p) >> 17)) + low
