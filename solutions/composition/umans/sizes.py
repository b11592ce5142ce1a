"""The sizes in Umans's reduction to two variables, which Kedlaya and Umans use too."""

from itertools import count
from math import isqrt
from typing import NamedTuple

from solutions.field import power_of_two_from

PRIMES = (2, 3, 5, 7, 11, 13)
MOST_DIGITS = 2**22  # in one polynomial over S: a product then takes about 2 GiB
MOST_POINTS = 2**22  # for Kedlaya and Umans: one transform, and a product of that length


class Sizes(NamedTuple):
    d: int  # F has degrees below it
    h: int  # a power of p, past the degree in Z that a value of F can reach
    k: int  # K has p^k elements: enough points, and the field of h among them
    points: int  # a power of two

    @property
    def terms(self) -> int:
        """Of F(Y, Y^h)."""
        return (self.d - 1) * self.h + self.d


def degree_in_each_variable(length: int) -> int:
    """Return one more than F's degree in each variable, for an f of that length."""
    return isqrt(length - 1) + 1


def points_for(length: int, n: int) -> int:
    """Return how many values determine F(g, G), if g and G have n terms."""
    return 2 * (degree_in_each_variable(length) - 1) * (n - 1) + 1


def sizes_for(length: int, n: int, p: int) -> Sizes:
    d, points = degree_in_each_variable(length), power_of_two_from(points_for(length, n))
    c = next(c for c in count(1) if p**c > max(2 * d - 1, 2))
    return Sizes(d, p**c, next(k for k in count(c, c) if p**k > points), points)


def refusal(n: int, q: int) -> str | None:
    if q not in PRIMES:
        return f"Umans's algorithm needs a small prime characteristic, up to {PRIMES[-1]}, not {q}"
    sizes = sizes_for(n, n, q)
    if (digits := sizes.terms * sizes.h * sizes.k) > MOST_DIGITS:
        return f"one polynomial over Umans's extension ring would have {digits} digits"
    return None
