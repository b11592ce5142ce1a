"""The shape of each level: its sizes, and which way its grid lies in memory."""

from typing import NamedTuple

from solutions.arithmetic.simd import LANES
from solutions.field import Words, power_of_two_from

STRIP_WORDS = 1024  # of a plane: a strip's four planes then stay in the first cache

# Long polynomials in x lie along rows. From this length down they lie down the columns, where the
# transforms in x need no shuffles and the rows, now in y, are long enough to transform.
LONGEST_COLUMN = 256


class Level(NamedTuple):
    """Q has `length` coefficients in x and degree m in y, and is held at 2m points in y."""

    length: int
    m: int
    major: int  # a product in x is known at major + minor points, both powers of two
    minor: int
    width: int  # points in y whose polynomials in x are transformed together: a strip

    @property
    def half(self) -> int:
        """The length in x of the next level."""
        return (self.length + 1) // 2

    @property
    def in_rows(self) -> bool:
        return self.width == 1

    @property
    def plane(self) -> int:
        """Words in the spectrum of a strip's even part, and in that of its odd part."""
        return (self.major + self.minor) * self.width

    @property
    def spectra_words(self) -> int:
        return 2 * self.plane * (2 * self.m // self.width)

    def grid(self, buffer: Words) -> Words:
        shape = (2 * self.m, self.length) if self.in_rows else (self.length, 2 * self.m)
        return buffer[: 2 * self.m * self.length].reshape(shape)

    def next_grid(self, buffer: Words) -> Words:
        """The grid of the next level, lying the way that this one does."""
        return self._replace(length=self.half, m=2 * self.m).grid(buffer)


def _two_powers(count: int) -> tuple[int, int]:
    """major + minor >= count >= 2, with major / 8 <= minor <= major."""
    major = power_of_two_from(count) // 2
    return major, max(power_of_two_from(count - major), major // 8)


def plan(n: int) -> list[Level]:
    """The levels for a length of n or a little more, which halves exactly down to 9 or less."""
    length = sum(_two_powers(max(n, 2)))
    # A row needs two vectors of words: one in x until m has grown to 2 * LANES, then one in y.
    least = 2 * LANES * LANES
    if _two_powers(length)[1] < least:
        major = max(_two_powers(length)[0], least)
        length = major + least
    levels, m = [], 1
    while length > 1:
        major, minor = _two_powers(length + length % 2)
        in_rows = m < 2 * LANES or length > LONGEST_COLUMN
        width = 1 if in_rows else min(max(STRIP_WORDS // (2 * major), 2 * LANES), m)
        levels.append(Level(length, m, major, minor, width))
        length, m = (length + 1) // 2, 2 * m
    return levels
