"""The sizes in the reduction of a composition to values of a polynomial in two variables."""

from math import isqrt

MOST_POINTS = 2**22  # for Kedlaya and Umans: one transform, and a product of that length


def degree_in_each_variable(length: int) -> int:
    """One more than it, for an f of that length."""
    return isqrt(length - 1) + 1


def points_for(length: int, n: int) -> int:
    """That determine F(g, G), if those two have n terms."""
    return 2 * (degree_in_each_variable(length) - 1) * (n - 1) + 1
