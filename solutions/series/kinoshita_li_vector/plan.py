"""The shape of each level. Q has degree m in y, and is held at 2m points in y."""

from typing import NamedTuple

from solutions.arithmetic.simd import LANES
from solutions.field import CACHE_LINE, power_of_two_from

SHORTEST_TRANSFORM = 2 * LANES
MOST_TERMS = 144  # of Q in x, for a schoolbook product: from here to 256 the two ways cost the same


class RowLevel(NamedTuple):
    """A row for each point in y, holding a long polynomial in x, which is transformed."""

    m: int
    major: int  # a product in x is known at major + minor points, both powers of two
    minor: int

    @property
    def length(self) -> int:
        return self.major + self.minor


class ColumnLevel(NamedTuple):
    """A column for each point in y, holding a short polynomial in x, which is not."""

    m: int
    length: int  # of W in x
    terms: int  # of Q in x: Graeffe's step never raises the degree of a short g

    @property
    def pitch(self) -> int:
        """Of a row: no power of two, so that the words of a column do not evict each other."""
        return 2 * self.m + CACHE_LINE


def _two_powers(count: int) -> tuple[int, int]:
    """major + minor >= count, with major / 8 <= minor <= major."""
    # Rows go on until m is long enough to transform, and must still be so themselves.
    least = SHORTEST_TRANSFORM**2 // 2
    major = max(power_of_two_from(count) // 2, least)
    return major, max(power_of_two_from(count - major), major // 8, least)


def plan(n: int, terms: int) -> tuple[list[RowLevel], list[ColumnLevel]]:
    """For f(g) mod x^n, where g has so many terms. Neither list is empty."""
    (major, minor), m = _two_powers(n), 1
    rows: list[RowLevel] = []
    columns: list[ColumnLevel] = []
    while m < SHORTEST_TRANSFORM or min((major + minor) // m, terms) > MOST_TERMS:
        rows.append(RowLevel(m, major // m, minor // m))
        m *= 2
    while m < n or not columns:
        length = -(-n // m)
        columns.append(ColumnLevel(m, length, min(length, terms)))
        m *= 2
    return rows, columns
