"""Brent and Kung, "Fast algorithms for manipulating formal power series", in the form of Ye Kai's
survey, section 5.

Cut g = head + x^B * tail. By Taylor's formula, with T_j = f^(j)(head),

    f(g) = sum over j <= (n - 1) / B of T_j / j! * (x^B * tail)^j

The last T_j comes by divide and conquer, and each earlier one from the chain rule:

    T_j = f^(j)(0) + integral of T_(j+1) * head'

This integrates where the paper divides by head', so g'(0) = 0 is no special case.
"""

from math import log2, sqrt

import numpy as np

from solutions.arithmetic.ring import Factor, Ring
from solutions.arithmetic.sequences import factorials
from solutions.field import Words, aligned, resized
from solutions.series.divide_and_conquer import compose_with_short
from solutions.series.taylor_shift import without_constant_term


def _head_length(n: int) -> int:
    """Balance n / B Taylor terms against a divide and conquer that grows with B log n.

    The degree B - 1 is a power of two, so that every piece just fills its transform.
    """
    return 1 + (1 << round(log2(sqrt(5 * n / (1 + log2(n))))))


def compose(f: Words, g: Words, n: int, ring: Ring) -> Words:
    """f(g) mod x^n, in O(sqrt(n log n) M(n))."""
    termwise, add_scaled = ring.arithmetic.termwise, ring.arithmetic.add_scaled
    f, g = without_constant_term(f, g, n, ring)
    cut = _head_length(n)
    head, tail = g[:cut], Factor(g[cut:])
    last = min((n - 1) // cut, len(f) - 1) if len(g) > cut else 0

    factorial, over_factorial = factorials(n + 1)
    at_zero, reciprocals, derivative = aligned(len(f)), aligned(n), aligned(len(f) - last)
    termwise(at_zero, f, factorial)  # f^(j)(0)
    termwise(reciprocals, factorial, over_factorial[1:])  # 1 / (i + 1)
    termwise(derivative, at_zero[last:], over_factorial)
    slope = Factor(aligned(len(head) - 1))
    termwise(slope.coefficients, head[1:], np.arange(1, len(head), dtype=np.uint32))

    term = compose_with_short(derivative, head, n - last, ring)
    total = resized(f[:0], n - last * cut)
    add_scaled(total, term, int(over_factorial[last]))
    for j in reversed(range(last)):
        integrand = ring.times(term, slope, n - j - 1)
        term = aligned(n - j)
        term[0] = at_zero[j]
        termwise(term[1:], integrand, reciprocals)

        higher = ring.times(total, tail, len(total))
        total = aligned(n - j * cut)
        total[:cut], total[cut:] = 0, higher
        add_scaled(total, term, int(over_factorial[j]))
    return total
