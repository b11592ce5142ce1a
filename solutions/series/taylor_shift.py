"""The Taylor shift f(x + c), by one product (Ye Kai's survey, section 2.3).

k! [x^k] f(x + c) = sum over j >= k of (j! f_j) * c^(j - k) / (j - k)!
"""

from solutions.arithmetic.coefficientwise import reverse, termwise
from solutions.arithmetic.ring import Products
from solutions.arithmetic.sequences import running_products
from solutions.field import Words, aligned, reciprocal


def taylor_shift(f: Words, c: int, ring: Products) -> Words:
    """Return f(x + c), in O(M(len(f))), where c and the numbers below len(f) are units."""
    # It is allocated first, so that what is freed on return is one block, which can be reused.
    out, q, last = aligned(len(f)), ring.q, len(f) - 1
    weighted = running_products(len(f), 1, 1, 1, q)
    over_factorial, over_c = reciprocal(int(weighted[last]), q), reciprocal(c, q)
    termwise(weighted, weighted, f, q)
    # Both of these go from k = last down: c^k / k!, and 1 / k!.
    exponential = running_products(
        len(f), pow(c, last, q) * over_factorial, last * over_c, -over_c, q
    )
    shifted = ring.multiply(weighted, exponential, 2 * last + 1, last)
    reverse(out, running_products(len(f), over_factorial, last, -1, q))
    termwise(out, out, shifted, q)
    return out


def without_constant_term(f: Words, g: Words, n: int, ring: Products) -> tuple[Words, Words]:
    """Return a pair with the same composition mod x^n, with g[0] = 0 and at most n terms each."""
    if not g[0]:
        return f[:n], g[:n]
    inner = g[:n].copy()
    inner[0] = 0
    return taylor_shift(f, int(g[0]), ring)[:n], inner
