"""Brent and Kung, "Fast algorithms for manipulating formal power series", tuned: version 4.

Cut g = head + x^B * tail. By Taylor's formula, with T_j = f^(j)(head),

    f(g) = sum over j <= (n - 1) / B of T_j / j! * (x^B * tail)^j

The T_j come from the last down to the first, so Horner's rule takes the sum. What it has summed
from term j on is needed only mod x^(n - jB).
"""

from math import log2, sqrt

from solutions.arithmetic.ring import Factor, Ring
from solutions.arithmetic.taylor_shift import without_constant_term
from solutions.field import Words, aligned, resized
from solutions.survey.steps.taylor_terms import taylor_terms


def _head_length(n: int) -> int:
    """Balance n / B Taylor terms against a divide and conquer that grows with B log n.

    The degree B - 1 is a power of two, so that every piece just fills its transform.
    """
    return 1 + (1 << round(log2(sqrt(5 * n / (1 + log2(n))))))


def compose(f: Words, g: Words, n: int, ring: Ring, block: int | None = None) -> Words:
    """f(g) mod x^n, in O(sqrt(n log n) M(n))."""
    f, g = without_constant_term(f, g, n, ring)
    cut = block or _head_length(n)
    head, tail = g[:cut], Factor(g[cut:])
    last = min((n - 1) // cut, len(f) - 1) if len(g) > cut else 0

    total = resized(f[:0], n - last * cut)
    for j, derivative, over_factorial in taylor_terms(f, head, last, n, ring):
        if j < last:
            higher = ring.times(total, tail, len(total))
            total = aligned(n - j * cut)
            total[:cut], total[cut:] = 0, higher
        ring.arithmetic.add_scaled(total, derivative, over_factorial)
    return total
