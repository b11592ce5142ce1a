"""The steps in y, from m points to 2m and back.

Each line has 2m points of `width` words. The first m are the roots of y^m - 1, and the last m those
of y^m + 1.
"""

from solutions.arithmetic.lanes import minus, shrink, times, twiddle_of
from solutions.arithmetic.simd import LANES, load, splat, store
from solutions.arithmetic.vector_transform import merge, split
from solutions.field import P, Words
from solutions.jit import inline, kernel

Tables = tuple[Words, Words]  # the roots and their inverses


@inline
def _over(m: int) -> int:
    """1 / m, for a divisor of P - 1."""
    return P - (P - 1) // m


@kernel
def double(lines: Words, m: int, width: int, ones: int, tables: Tables) -> None:
    """Extend Q from its first m points to the others, [0, 4P) -> [0, 4P).

    Q = a + ... + c y^m has the constant term a + c mod y^m - 1, and a - c mod y^m + 1. As Q is 1
    at y = 0, a is 1 in the first `ones` words of a point and 0 in the rest.
    """
    roots, inverse_roots = tables
    size, scale = m * width, twiddle_of(_over(m))
    for index in range(len(lines)):
        known, new = lines[index][:size], lines[index][size : 2 * size]
        for i in range(0, size, LANES):
            store(new, i, times(load(known, i), scale))
        merge(new, size, size, width, 0, inverse_roots)
        if width == 1:
            new[0] = 2 * P - new[0]
        for i in range(0, width & -LANES, LANES):
            store(new, i, minus(splat(2 * (i < ones)), load(new, i)))
        split(new, size, size, width, 1, roots)


@kernel
def halve(lines: Words, m: int, width: int, tables: Tables) -> None:
    """From 2m points of low + y^m high, put 2 high at the first m, [0, 2P) -> [0, 2P).

    It is low + high mod y^m - 1, and low - high mod y^m + 1.
    """
    roots, inverse_roots = tables
    size, scale = m * width, twiddle_of(_over(m))
    for index in range(len(lines)):
        total, difference = lines[index][:size], lines[index][size : 2 * size]
        merge(difference, size, size, width, 1, inverse_roots)
        split(difference, size, size, width, 0, roots)
        for i in range(0, size, LANES):
            store(total, i, shrink(minus(load(total, i), times(load(difference, i), scale))))
