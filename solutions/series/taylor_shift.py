"""The Taylor shift f(x + c), by one product (Ye Kai's survey, section 2.3).

k! [x^k] f(x + c) = sum over j >= k of (j! f_j) * c^(j - k) / (j - k)!
"""

from solutions.arithmetic.coefficientwise import reversal, reverse, termwise
from solutions.arithmetic.ring import Products
from solutions.arithmetic.sequences import running_products
from solutions.field import Words, aligned, reciprocal


def taylor_shift(f: Words, c: int, ring: Products) -> Words:
    """Return f(x + c), in O(M(len(f))), where c and the numbers below len(f) are units."""
    # It is allocated first, so that what is freed on return is one block, which can be reused.
    out, q, n = aligned(len(f)), ring.q, len(f)
    weighted = running_products(n, 1, 1, 1, q)
    over_last, over_c = reciprocal(int(weighted[-1]), q), reciprocal(c, q)
    termwise(weighted, weighted, f, q)
    # A running product cannot divide, so c^k / k! and 1 / k! are found from k = n - 1 down.
    exponential = reversal(
        running_products(n, pow(c, n - 1, q) * over_last, (n - 1) * over_c, -over_c, q), n
    )
    shifted = ring.multiply(reverse(out, weighted), exponential, n)
    termwise(shifted, shifted, running_products(n, over_last, n - 1, -1, q), q)
    return reverse(out, shifted)


def without_constant_term(f: Words, g: Words, n: int, ring: Products) -> tuple[Words, Words]:
    """Return a pair with the same composition mod x^n, with g[0] = 0 and at most n terms each."""
    if not g[0]:
        return f[:n], g[:n]
    inner = g[:n].copy()
    inner[0] = 0
    return taylor_shift(f, int(g[0]), ring)[:n], inner
