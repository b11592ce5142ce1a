"""The Taylor shift f(x + c), by one product (Ye Kai's survey, section 2.3).

k! [x^k] f(x + c) = sum over j >= k of (j! f_j) * c^(j - k) / (j - k)!
"""

from solutions.arithmetic.coefficientwise import reverse, termwise
from solutions.arithmetic.ring import Products
from solutions.arithmetic.sequences import running_products
from solutions.field import Allocator, Words, aligned, reciprocal


def taylor_shift(f: Words, c: int, ring: Products, allocate: Allocator = aligned) -> Words:
    """Return f(x + c), in O(M(len(f))), where c and the numbers below len(f) are units."""
    # It is allocated first, so that what is freed on return is one block, which can be reused.
    out, q, n = aligned(len(f)), ring.q, len(f)
    weighted = running_products(n, 1, 1, 1, q, allocate)
    over_last, over_c = reciprocal(int(weighted[-1]), q), reciprocal(c, q)
    termwise(weighted, weighted, f, q)
    reverse(out, weighted)
    # A running product cannot divide, so c^k / k! and 1 / k! are found from k = n - 1 down.
    last = pow(c, n - 1, q) * over_last
    exponential = reverse(
        weighted, running_products(n, last, (n - 1) * over_c, -over_c, q, allocate)
    )
    shifted = ring.multiply(out, exponential, n)
    termwise(shifted, shifted, running_products(n, over_last, n - 1, -1, q, allocate), q)
    return reverse(out, shifted)


def less_its_constant(g: Words) -> Words:
    inner = g.copy()
    inner[0] = 0
    return inner


def without_constant_term(f: Words, g: Words, n: int, ring: Products) -> tuple[Words, Words]:
    """Return a pair with the same composition mod x^n, with g[0] = 0 and at most n terms each."""
    return (taylor_shift(f, int(g[0]), ring) if g[0] else f)[:n], less_its_constant(g[:n])
