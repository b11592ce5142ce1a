"""The arithmetic of `words`, on all the lanes of a vector at once, mod one of the PRIMES, p.

`times` and `finish` also serve any other modulus below 2^31.
"""

from solutions.arithmetic.simd import LANES, Vector, load_repeated, splat, traced
from solutions.field import Words
from solutions.jit import inline

# A factor below p, its quotient (factor << 32) // p, and that quotient's odd lanes.
Twiddle = tuple[Vector, Vector, Vector]
Wide = tuple[Vector, Vector]  # 64 bits for each even lane, and for each odd lane


@traced
def root_at(roots: Words, node: int) -> Twiddle:
    """One root in every lane."""
    quotient = load_repeated(roots[1], node, 1)
    return load_repeated(roots[0], node, 1), quotient, quotient


def repeated_roots(roots: Words, node: int, count: int) -> Twiddle:
    """`count` roots from `node` on, each in LANES / count neighbouring lanes."""
    quotient = load_repeated(roots[1], node, count)
    odd = quotient.odd_lanes() if count == LANES else quotient
    return load_repeated(roots[0], node, count), quotient, odd


@traced
def roots_from(roots: Words, node: int) -> Twiddle:
    """A root for each lane."""
    return repeated_roots(roots, node, LANES)


@inline
def twiddle_of(factor: int, p: int) -> Twiddle:
    quotient = splat((factor << 32) // p)
    return splat(factor), quotient, quotient


@traced
def plus(a: Vector, b: Vector) -> Vector:
    """[0, 2p) + [0, 2p) -> [0, 4p)."""
    return a + b


@traced
def minus(a: Vector, b: Vector, p: int) -> Vector:
    """[0, 2p) - [0, 2p) -> [0, 4p)."""
    return a - b + 2 * p


@traced
def shrink(x: Vector, p: int) -> Vector:
    """[0, 4p) -> [0, 2p)."""
    return x.minimum(x - 2 * p)


@traced
def finish(x: Vector, p: int) -> Vector:
    """[0, 2p) -> [0, p)."""
    return x.minimum(x - p)


def _high_words(even: Vector, odd: Vector) -> Vector:
    return even.shuffle(odd, (lane + LANES if lane % 2 else lane + 1 for lane in range(LANES)))


@traced
def times(x: Vector, twiddle: Twiddle, p: int) -> Vector:
    """Shoup's product, any words -> [0, 2p)."""
    factor, quotient, odd_quotient = twiddle
    estimate = _high_words(x.wide_product(quotient), x.odd_lanes().wide_product(odd_quotient))
    return x * factor - estimate * p


@traced
def add_wide_product(total: Wide, a: Vector, b: Vector) -> Wide:
    even, odd = total
    return even.wide_sum(a.wide_product(b)), odd.wide_sum(a.odd_lanes().wide_product(b.odd_lanes()))


def shrink_wide(total: Wide, p: int) -> Wide:
    """[0, 4p * 2^32) -> [0, 2p * 2^32), by shrinking the high words alone."""
    even, odd = (x.minimum(x - x.constant([0, 2] * (LANES // 2)) * p) for x in total)
    return even, odd


@traced
def reduce_wide(even: Vector, odd: Vector, p: int) -> Vector:
    """Montgomery's x / 2^32, [0, kP * 2^32) -> [0, (k + 1)p), for k <= 3."""
    # As 2^16 divides p - 1, p - 2 is -1 / p mod 2^32: adding this multiple clears the low word.
    return _high_words(*(x.wide_sum(x.wide_product(p - 2).wide_product(p)) for x in (even, odd)))


@traced
def product(a: Vector, b: Vector, p: int) -> Vector:
    """a * b / 2^32, [0, 4p) x [0, 4p) -> [0, 2p)."""
    a, b = shrink(a, p), shrink(b, p)
    return reduce_wide(a.wide_product(b), a.odd_lanes().wide_product(b.odd_lanes()), p)
