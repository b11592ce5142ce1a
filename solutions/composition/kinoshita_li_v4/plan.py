"""The shape of each level. Q has degree m in y, and is held at 2m points in y."""

from functools import lru_cache
from math import gcd
from typing import NamedTuple

from solutions.arithmetic.leaves import LEAF
from solutions.arithmetic.signed import shrinkage
from solutions.composition.kinoshita_li_v4.planes import (
    Plane,
    evaluation_gain,
    interpolation_gain,
    plane_of,
)
from solutions.field import CACHE_LINE, power_of_two_from
from solutions.runtime.processor import LANES

FEWEST_POINTS = 2 * LEAF  # of a column level: each half of them is transformed alone
MOST_TERMS = 80  # of Q in x, for a schoolbook product: from 48 to here the two ways cost the same
BATCH = 4096  # words of short spectra that are finished together, in the first cache

Batches = tuple[int, Plane, Plane]  # a batch's words, the plane of a row, and the next level's


class Gains(NamedTuple):
    """The factors that a row level's steps leave."""

    prepared: int  # from one of its rows to a prepared plane
    next_prepared: int  # from one of the next level's
    product: int  # from two prepared planes to one of its rows
    next_product: int


class RowLevel(NamedTuple):
    """A row for each point in y, holding a long polynomial in x, which is transformed."""

    m: int
    length: int
    p: int
    is_y_first: bool
    batches: Batches
    batch_count: int  # in the spectra at m points
    gains: Gains

    @property
    def spectra_words(self) -> int:
        """What it keeps: Q's spectra at 2m points, or at level 0 that of g alone."""
        return 2 * self.length * (2 * self.m if self.m > 1 else 1)


def _row_level(m: int, plane: Plane, next_plane: Plane, p: int) -> RowLevel:
    size, planes = plane[0] + plane[1], (plane, next_plane)
    # A step in y on coefficients is half as long, but leaves twice the rows to transform.
    is_y_first = 2 * m * LANES > size or size % LANES**2 > 0
    # A product in x takes LANES vectors at a time.
    rows = min(max(power_of_two_from(BATCH // size), LANES // gcd(size // LANES, LANES)), m)
    prepared = [evaluation_gain(x, p) * shrinkage(1, p) % p for x in planes]
    products = [interpolation_gain(x, p) * shrinkage(2, p) % p for x in planes]
    batches = rows * size, *planes
    return RowLevel(m, size // 2, p, is_y_first, batches, m // rows, Gains(*prepared, *products))


class ColumnLevel(NamedTuple):
    """A column for each point in y, holding a short polynomial in x, which is not."""

    m: int
    length: int  # of W in x
    terms: int  # of Q in x: Graeffe's step never raises the degree of a short g
    pitch: int  # of a line: no power of two, so that the words of a column do not evict each other


class Plan(NamedTuple):
    rows: list[RowLevel]
    columns: list[ColumnLevel]  # the last has length 1, and so Q = 1

    @property
    def grid_words(self) -> int:
        return max(2 * self.rows[0].length, *(x.length * x.pitch for x in self.columns))


def _two_powers(count: int) -> tuple[int, int]:
    """major + minor >= count, with major / 8 <= minor <= major."""
    least = FEWEST_POINTS * LANES  # so that the rows last until the columns can start
    major = max(power_of_two_from(count) // 2, least)
    return major, max(power_of_two_from(count - major), major // 8, least)


def _pays_to_transform(n: int, terms: int, padded: int, m: int) -> bool:
    """A transform pays for the padding of the length, and a schoolbook product does not."""
    return min(-(-n // m), terms) * n > MOST_TERMS * padded


@lru_cache(64)
def plan(n: int, terms: int, p: int) -> Plan:
    """For a series mod x^n, where g has so many terms."""
    (major, minor), m = _two_powers(n), 1
    rows, next_plane = [], plane_of(2 * major, 2 * minor, p)
    while m < FEWEST_POINTS or (
        _pays_to_transform(n, terms, major + minor, m) and minor > m * LANES
    ):
        plane, next_plane = next_plane, plane_of(major // m, minor // m, p)
        rows.append(_row_level(m, plane, next_plane, p))
        m *= 2
    columns: list[ColumnLevel] = []
    while not columns or columns[-1].length > 1:
        length = -(-n // m)
        columns.append(
            ColumnLevel(m, length, min(length, terms), m * min(length, 2) + 2 * CACHE_LINE)
        )
        m *= 2
    return Plan(rows, columns)
