"""The arithmetic of `words`, on all the lanes of a vector at once, mod a prime p = K 2^16 + 1.

`times`, `finish` and the products also serve any other modulus below 2^31.
"""

from solutions.arithmetic.simd import Vector, high_words, splat, traced
from solutions.runtime.jit import inline
from solutions.runtime.processor import LANES

Twiddle = tuple[Vector, Vector]  # a factor below p, and its quotient (factor << 32) // p
Wide = tuple[Vector, Vector]  # 64 bits for each even lane, and for each odd lane


@inline
def twiddle_of(factor: int, p: int) -> Twiddle:
    return splat(factor), splat((factor << 32) // p)


@traced
def plus(a: Vector, b: Vector) -> Vector:
    """[0, 2p) + [0, 2p) -> [0, 4p)."""
    return a + b


@traced
def finish(x: Vector, p: int) -> Vector:
    """[0, 2p) -> [0, p)."""
    return x.minimum(x - p)


@traced
def times(x: Vector, twiddle: Twiddle, p: int) -> Vector:
    """Shoup's product, any words -> [0, 2p)."""
    factor, quotient = twiddle
    estimate = high_words(x.wide_product(quotient), x.odd_lanes().wide_product(quotient))
    return x * factor - estimate * p


def shrink_wide(total: Wide, p: int) -> Wide:
    """[0, 4p * 2^32) -> [0, 2p * 2^32), by shrinking the high words alone."""
    even, odd = (x.minimum(x - x.constant([0, 2] * (LANES // 2)) * p) for x in total)
    return even, odd


@traced
def reduce_wide(even: Vector, odd: Vector, p: int) -> Vector:
    """Montgomery's x / 2^32, [0, kP * 2^32) -> [0, (k + 1)p), for k <= 3."""
    # As 2^16 divides p - 1, p - 2 is -1 / p mod 2^32: adding this multiple clears the low word.
    return high_words(*(x.wide_sum(x.wide_product(p - 2).wide_product(p)) for x in (even, odd)))


def centred_product(a: Vector, b: Vector | int, q: int) -> Vector:
    """a * b, [0, q) x [0, q) -> a signed word within q / 2 + 1."""
    return a * b - a.nearest_quotient(b, q) * q


@traced
def product(a: Vector, b: Vector, q: int) -> Vector:
    """a * b, [0, q) x [0, q) -> [0, q)."""
    x = centred_product(a, b, q)
    return x.minimum(x + q)


def word_radix(like: Vector, p: int) -> Vector:
    """2^32 mod p in every lane, within p / 2 + 1. LLVM moves it out of loops."""
    return centred_product(like.constant(2**16), 2**16, p)
