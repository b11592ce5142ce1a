"""The shape of each level. Q has degree m in y, and is held at 2m points in y."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from math import gcd
from typing import NamedTuple

from solutions.arithmetic.leaves import LEAF
from solutions.arithmetic.processor import LANES
from solutions.arithmetic.signed import shrinkage
from solutions.field import CACHE_LINE, power_of_two_from
from solutions.series.kinoshita_li_vector.planes import (
    Plane,
    evaluation_gain,
    interpolation_gain,
    plane_of,
)

FEWEST_POINTS = 2 * LEAF  # of a column level: each half of them is transformed alone
MOST_TERMS = 80  # of Q in x, for a schoolbook product: from 48 to here the two ways cost the same
BATCH = 2048  # words of short spectra that are finished together, in the first cache

Batches = tuple[int, Plane, Plane]  # a batch's words, the plane of a row, and the next level's


class Gains(NamedTuple):
    """The factors that a row level's steps leave."""

    prepared: int  # from one of its rows to a prepared plane
    next_prepared: int  # from one of the next level's
    product: int  # from two prepared planes to one of its rows
    next_product: int


@dataclass(frozen=True)
class RowLevel:
    """A row for each point in y, holding a long polynomial in x, which is transformed."""

    m: int
    major: int  # the spectrum of a row has major + minor words, both powers of two
    minor: int
    p: int

    @cached_property
    def length(self) -> int:
        return (self.major + self.minor) // 2

    @cached_property
    def spectra_words(self) -> int:
        """What it keeps: Q's spectra at 2m points, or at level 0 that of g alone."""
        return 2 * self.length * (2 * self.m if self.m > 1 else 1)

    @cached_property
    def is_y_first(self) -> bool:
        """A step in y on coefficients is half as long, but leaves twice the rows to transform."""
        return self.m * LANES > self.length or 2 * self.length % LANES**2 > 0

    @cached_property
    def batch(self) -> int:
        """In words. A product in x takes LANES vectors at a time."""
        size = self.major + self.minor
        rows = max(power_of_two_from(BATCH // size), LANES // gcd(size // LANES, LANES))
        return min(rows, self.m) * size

    @cached_property
    def planes(self) -> tuple[Plane, Plane]:
        """Of its own rows, and of the next level's."""
        return plane_of(self.major, self.minor, self.p), plane_of(
            self.major // 2, self.minor // 2, self.p
        )

    @cached_property
    def batches(self) -> Batches:
        return self.batch, *self.planes

    @cached_property
    def batch_count(self) -> int:
        """Return how many batches the spectra at m points are."""
        return 2 * self.m * self.length // self.batch

    @cached_property
    def gains(self) -> Gains:
        prepared = (evaluation_gain(x, self.p) * shrinkage(1, self.p) for x in self.planes)
        products = (interpolation_gain(x, self.p) * shrinkage(2, self.p) for x in self.planes)
        return Gains(*(x % self.p for x in (*prepared, *products)))


@dataclass(frozen=True)
class ColumnLevel:
    """A column for each point in y, holding a short polynomial in x, which is not."""

    m: int
    length: int  # of W in x
    terms: int  # of Q in x: Graeffe's step never raises the degree of a short g

    @cached_property
    def pitch(self) -> int:
        """Of a row: no power of two, so that the words of a column do not evict each other."""
        return self.m * min(self.length, 2) + 2 * CACHE_LINE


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
    rows = []
    while m < FEWEST_POINTS or (
        _pays_to_transform(n, terms, major + minor, m) and minor > m * LANES
    ):
        rows.append(RowLevel(m, 2 * major // m, 2 * minor // m, p))
        m *= 2
    columns: list[ColumnLevel] = []
    while not columns or columns[-1].length > 1:
        length = -(-n // m)
        columns.append(ColumnLevel(m, length, min(length, terms)))
        m *= 2
    return Plan(rows, columns)
