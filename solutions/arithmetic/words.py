"""Arithmetic on one 32-bit word, with no division.

numba widens every operation to 64 bits. The casts back are what let LLVM keep to 32.
"""

from numpy import int64, uint32, uint64

from solutions.field import P, Words
from solutions.runtime.jit import inline

R = (1 << 32) % P  # Montgomery's radix
P_INVERSE = pow(P, -1, 1 << 32)

# A wide sum below 2P * 2^32 stays below 4P * 2^32 < 2^64 with this many more products below P^2.
PRODUCTS_PER_REDUCTION = 8

Twiddle = tuple[uint32, uint32]  # a factor w < P and its quotient (w << 32) // P


@inline
def below(x: uint32, bound: int) -> uint32:
    """[0, 2 * bound) -> [0, bound): a difference that wraps around loses the comparison."""
    return min(uint32(x), uint32(x - bound))


@inline
def high_word(a: uint32, b: uint32) -> uint32:
    return uint32(uint64(uint32(a)) * uint64(uint32(b)) >> uint64(32))


@inline
def twiddle_of(factor: int) -> Twiddle:
    return uint32(factor), uint32((uint64(factor) << uint64(32)) // uint64(P))


@inline
def times(x: uint32, twiddle: Twiddle) -> uint32:
    """Shoup's product, any word -> [0, 2P): the estimate of x * w / P is short by less than 2."""
    factor, quotient = twiddle
    return uint32(uint32(x * factor) - uint32(high_word(x, quotient) * uint32(P)))


@inline
def reduce_wide(x: uint64) -> uint32:
    """Montgomery's x / 2^32, [0, kP * 2^32) -> [0, (k + 1)P), for k <= 3."""
    multiple = uint32(uint32(x) * uint32(P_INVERSE))  # multiple * P and x share their low word
    return uint32(uint32(x >> uint64(32)) + uint32(P) - high_word(multiple, uint32(P)))


@inline
def montgomery(a: uint32, b: uint32) -> uint32:
    """a * b / 2^32, [0, 2P) x [0, 2P) -> [0, 2P)."""
    return reduce_wide(uint64(a) * uint64(b))


@inline
def dot(a: Words, b: Words, q: int) -> int:
    """The sum of a[i] b[i] mod q, as far as `a` goes; in halves, so that LLVM vectorises it."""
    low = high = uint64(0)
    for i in range(len(a)):
        product = uint64(a[i]) * uint64(b[i])
        low += product & uint64(0xFFFFFFFF)
        high += product >> uint64(32)
    return int(int64(((high % uint64(q) << uint64(32)) + low) % uint64(q)))
