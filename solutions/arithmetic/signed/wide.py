"""Sums of products of shrunk words, in 64 bits, reduced once."""

from solutions.arithmetic.lanes import word_radix
from solutions.arithmetic.processor import LANES
from solutions.arithmetic.signed.forms import BIAS
from solutions.arithmetic.simd import Vector, high_words

MOST_TERMS = 28  # that fit 63 bits beside a folded sum: each is about 2^57.8
FEW_TERMS = 9  # that `reduced` takes without a fold


def folded(total: Vector, p: int) -> Vector:
    """The same mod p, but no larger than eight terms."""
    low_words = total & total.constant([-1, 0] * (LANES // 2))
    return total.odd_lanes().signed_product(word_radix(total, p)).wide_sum(low_words)


def reduced(even: Vector, odd: Vector, p: int) -> Vector:
    """Montgomery's x / 2^32, biased, within 1.03p."""
    inverse = even.constant(2) - p  # of p, mod 2^32
    cleared = (x.wide_difference(x.wide_product(inverse).signed_product(p)) for x in (even, odd))
    return high_words(*cleared) + BIAS
