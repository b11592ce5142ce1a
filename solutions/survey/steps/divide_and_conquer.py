"""Composition with a short g (Ye Kai's survey, section 5.3).

    f(g) = low(g) + g^k * high(g),  where f = low + x^k * high and k is a power of two

A piece of k coefficients composes to degree below k deg g, so the products low in the tree are
short. As g(0) = 0, the piece that starts at x^i is needed only mod x^(n - i).
"""

from solutions.arithmetic.ring import Factor, Ring
from solutions.field import Words, resized
from solutions.survey.steps.power_table import PowerTable

LEAF_TERMS = 32  # up to here a row of a matrix product costs less than the levels it replaces


def compose_with_short(f: Words, g: Words, n: int, ring: Ring) -> Words:
    """f(g) mod x^n for g[0] = 0 and len(f) <= n, in O(len(g) M(len(f)) log n)."""
    leaves = PowerTable(g, LEAF_TERMS, n, ring)
    powers, power = {LEAF_TERMS: Factor(leaves.next_power)}, leaves.next_power
    while 2 * max(powers) < len(f):
        power = ring.multiply(power, power, min(2 * len(power) - 1, n))
        powers[2 * max(powers)] = Factor(power)

    def piece(start: int, count: int) -> Words:
        if count == LEAF_TERMS:
            leaf: Words = leaves.compose_blocks(f[start : start + LEAF_TERMS], n - start)[0]
            return leaf
        half = count // 2
        low = piece(start, half)
        if start + half >= len(f):
            return low
        high = piece(start + half, half)
        length = min(len(high) + len(powers[half].coefficients) - 1, n - start)
        total = ring.times(high, powers[half], length)
        ring.arithmetic.add_scaled(total[: len(low)], low, 1)
        return total

    return resized(piece(0, 2 * max(powers)), n)
