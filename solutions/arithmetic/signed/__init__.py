"""Arithmetic on signed words mod a prime p = K 2^16 + 1 that `has_transform`; K is even.

A word is a signed number within LIMIT, at least 2.15p. It stands for x as x + offset mod p:

    biased    x + BIAS    what every product takes; the form of all data, unless one says otherwise
    plain     x           what `shrunk` and `times` give
    drifted   x - 1/2     what `drifting_times` gives, which saves an addition

    shrunk(x, p)                       x / 2^16, within p/2 + 2^15; of any 32 bits
    shrunk_successor(x, p)             the same of x + 1
    times(x, twiddle, p)               x w, within p + 2^17
    drifting_times(x, twiddle, p)      the same, drifted
    encode(w 2^48, p)                  the twiddle of w

The forms come from x86's way to do these, in `halves`. `quotients` does the same on any processor.
"""

from functools import cache

from solutions.arithmetic import lanes
from solutions.arithmetic.signed.forms import BIAS, LIMIT, Twiddle
from solutions.arithmetic.simd import Vector, load, splat, store, traced
from solutions.field import Words
from solutions.runtime.jit import inline, kernel
from solutions.runtime.processor import LANES, USES_PMADDWD

if USES_PMADDWD:
    from solutions.arithmetic.signed.halves import (
        drifting_times,
        encode,
        shrunk,
        shrunk_successor,
        times,
    )
else:
    from solutions.arithmetic.signed.quotients import (
        drifting_times,
        encode,
        shrunk,
        shrunk_successor,
        times,
    )

__all__ = [
    "BIAS",
    "LIMIT",
    "Twiddle",
    "drifting_times",
    "encode",
    "shrunk",
    "shrunk_successor",
    "times",
]


@cache
def shrinkage(count: int, p: int) -> int:
    """The factor that so many calls of `shrunk` leave: 1 / 2^16 is -K."""
    return pow(-(p >> 16), count, p)


@inline
def twiddle_of(factor: int, p: int) -> Twiddle:
    return encode(splat(((factor << 32) % p << 16) % p + BIAS), p)


@traced
def _rescaled(x: Vector, twiddle: lanes.Twiddle, addend: int, p: int) -> Vector:
    return lanes.finish(lanes.finish(lanes.times(x ^ -(2**31), twiddle, p), p) + addend, p)


@kernel
def rescale(out: Words, a: Words, factor: int, addend: int, p: int) -> None:
    """out = factor a + addend, in [0, p), from any signed 32 bits; 0 <= factor < p."""
    twiddle, addend = lanes.twiddle_of(factor, p), (addend - (factor << 31)) % p
    for i in range(0, len(out), LANES):
        store(out, i, _rescaled(load(a, i), twiddle, addend, p))
