"""The definition (Ye Kai's survey, section 3): f(g) is the sum of f_j g^j, one product for each."""

from solutions.arithmetic.ring import Ring
from solutions.field import Words, resized
from solutions.survey.steps.products import powers


def compose(f: Words, g: Words, n: int, ring: Ring) -> Words:
    """f(g) mod x^n, in O(len(f) M(n))."""
    total = resized(f[:0], n)
    for coefficient, power in zip(f.tolist(), powers(g, n, ring), strict=False):
        ring.arithmetic.add_scaled(total[: len(power)], power, coefficient)
    return total
