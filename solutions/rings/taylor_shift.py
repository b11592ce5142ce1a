"""The Taylor shift f(x + c) with no division, as factorials need not be units mod q.

Blocks of s coefficients are shifted, and then joined in pairs: low + (x + c)^s high.
"""

import numpy as np

from solutions.arithmetic.ring import Factor
from solutions.field import Words, power_of_two_from, resized
from solutions.rings.ring import ResidueRing
from solutions.rings.short_polynomials import SHORT, compose_short


def taylor_shift(f: Words, c: int, q: int) -> Words:
    """f(x + c), in O(M(m) log m) for m = len(f)."""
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


def without_constant_term(f: Words, g: Words, n: int, q: int) -> tuple[Words, Words]:
    """A pair with the same composition mod x^n, where g[0] = 0 and neither is longer than n."""
    if g[0]:
        f = taylor_shift(f, int(g[0]), q)
    g = g[:n].copy()
    g[0] = 0
    return f[:n], g
