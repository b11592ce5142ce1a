"""Horner's rule (Ye Kai's survey, section 3): one product for each coefficient of f."""

from solutions.arithmetic.ring import Factor, Ring
from solutions.field import P, Words, resized


def compose(f: Words, g: Words, n: int, ring: Ring) -> Words:
    """f(g) mod x^n, in O(len(f) M(n))."""
    inner = Factor(g[:n])
    total = f[-1:]
    for coefficient in f[-2::-1].tolist():
        total = ring.times(total, inner, min(len(total) + len(inner.coefficients) - 1, n))
        total[0] = (int(total[0]) + coefficient) % P
    return resized(total, n)
