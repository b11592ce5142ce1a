"""The Taylor shift f(x + c) mod any q, where factorials need not be units.

If they are not, blocks of s coefficients are shifted, and joined in pairs: low + (x + c)^s high.
"""

from math import gcd

import numpy as np

from solutions.arithmetic.coefficientwise import termwise
from solutions.arithmetic.residue_ring import ResidueRing
from solutions.arithmetic.ring import Factor
from solutions.arithmetic.sequences import powers
from solutions.arithmetic.short_polynomials import SHORT, compose_short
from solutions.arithmetic.taylor_shift import taylor_shift as by_factorials
from solutions.field import Allocator, Words, power_of_two_from, resized, temporary
from solutions.moduli import can_divide_below


def taylor_shift(f: Words, c: int, q: int, allocate: Allocator = temporary) -> Words:
    """Return f(x + c), for an f that is not empty and 0 <= c < q. For c = 0 that is f itself."""
    if not c:
        return f
    if can_divide_below(len(f), q) and gcd(c, q) == 1:
        return by_factorials(f, c, ResidueRing(q, len(f), allocate), allocate)
    return _by_blocks(f, c, q)


def _by_blocks(f: Words, c: int, q: int) -> Words:
    """Return the same with no division, in O(M(m) log m) for m = len(f)."""
    ring, argument = ResidueRing(q, len(f) + SHORT), np.array([c, 1], np.uint32)
    blocks = resized(f, max(power_of_two_from(len(f)), SHORT)).reshape(-1, SHORT)
    blocks = compose_short(blocks, argument, SHORT, 1, ring)[0]
    power = compose_short(np.eye(1, SHORT + 1, SHORT, np.uint32), argument, SHORT, 1, ring)[0, 0]
    # Without its leading x^s, the power of x + c and its square fit a transform half as long.
    while len(blocks) > 1:
        s, factor, low, high = len(power), Factor(power), blocks[::2], blocks[1::2]
        blocks = ring.times(high, factor, 2 * s)
        ring.add(blocks, np.hstack([low, high]))
        if len(blocks) > 1:
            power = ring.times(power, factor, 2 * s)
            for _ in range(2):
                ring.add(power[s:], factor.coefficients)
    return blocks[0, : len(f)]


def stretched(f: Words, c: int, q: int) -> Words:
    """Return f(c x)."""
    out = powers(c, len(f), q)
    termwise(out, out, f, q)
    return out
