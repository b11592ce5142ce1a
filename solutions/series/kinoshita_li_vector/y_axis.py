"""The steps in y, from m points to 2m and back.

Each line has 2m points of `width` words. The first m are the roots of y^m - 1, and the last m those
of y^m + 1.
"""

from solutions.arithmetic.lanes import minus, shrink, times, twiddle_of
from solutions.arithmetic.roots import Prime
from solutions.arithmetic.simd import LANES, load, splat, store
from solutions.arithmetic.vector_transform import merge, split
from solutions.field import Words
from solutions.jit import inline, kernel


@inline
def _over(m: int, p: int) -> int:
    """1 / m, for a divisor of p - 1."""
    return p - (p - 1) // m


@kernel
def double(lines: Words, m: int, width: int, ones: int, prime: Prime) -> None:
    """Extend Q from its first m points to the others, [0, 4p) -> [0, 4p).

    Q = a + ... + c y^m has the constant term a + c mod y^m - 1, and a - c mod y^m + 1. As Q is 1
    at y = 0, a is 1 in the first `ones` words of a point and 0 in the rest.
    """
    p = prime.p
    size, scale = m * width, twiddle_of(_over(m, p), p)
    for index in range(len(lines)):
        known, new = lines[index][:size], lines[index][size : 2 * size]
        for i in range(0, size, LANES):
            store(new, i, times(load(known, i), scale, p))
        merge(new, size, size, width, 0, prime)
        if width == 1:
            new[0] = 2 * p - new[0]
        for i in range(0, width & -LANES, LANES):
            store(new, i, minus(splat(2 * (i < ones)), load(new, i), p))
        split(new, size, size, width, 1, prime)


@kernel
def halve(lines: Words, m: int, width: int, prime: Prime) -> None:
    """From 2m points of low + y^m high, put 2 high at the first m, [0, 2p) -> [0, 2p).

    It is low + high mod y^m - 1, and low - high mod y^m + 1.
    """
    p = prime.p
    size, scale = m * width, twiddle_of(_over(m, p), p)
    for index in range(len(lines)):
        total, difference = lines[index][:size], lines[index][size : 2 * size]
        merge(difference, size, size, width, 1, prime)
        split(difference, size, size, width, 0, prime)
        for i in range(0, size, LANES):
            store(
                total, i, shrink(minus(load(total, i), times(load(difference, i), scale, p), p), p)
            )
