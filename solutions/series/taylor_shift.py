"""The Taylor shift f(x + c), by one product (Ye Kai's survey, section 2.3).

k! [x^k] f(x + c) = sum over j >= k of (j! f_j) * c^(j - k) / (j - k)!
"""

from solutions.arithmetic.ring import Ring
from solutions.arithmetic.sequences import factorials, powers
from solutions.field import Words, aligned


def taylor_shift(f: Words, c: int, ring: Ring) -> Words:
    """f(x + c), in O(M(len(f)))."""
    termwise = ring.arithmetic.termwise
    factorial, over_factorial = factorials(len(f))
    weighted, exponential = aligned(len(f)), powers(c, len(f))
    termwise(weighted, f, factorial)
    termwise(exponential, exponential, over_factorial)
    shifted = ring.multiply(weighted[::-1], exponential, len(f))
    termwise(shifted, shifted[::-1].copy(), over_factorial)
    return shifted


def without_constant_term(f: Words, g: Words, n: int, ring: Ring) -> tuple[Words, Words]:
    """A pair with the same composition mod x^n, where g[0] = 0 and neither is longer than n."""
    if g[0]:
        f = taylor_shift(f, int(g[0]), ring)
    g = g[:n].copy()
    g[0] = 0
    return f[:n], g
