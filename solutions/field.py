"""The field of 998244353 elements, and the arrays that hold its polynomials."""

from bisect import bisect
from collections.abc import Callable, Iterable
from ctypes import addressof, c_char
from functools import lru_cache
from itertools import accumulate
from math import prod

import numpy as np
from numpy.typing import NDArray

P = 998244353  # 119 * 2^23 + 1; 4P fits in 32 bits, which lazy reduction relies on

# With a generator of each. They are between 2^29 and 2^30, and 1 mod 2^23. Products over any other
# modulus are taken over the integers, by way of these.
PRIMES = {P: 3, 897581057: 3, 880803841: 26}

# Kinoshita-Li transforms 4n words, and the field has roots of unity up to order 2^23.
MAX_LENGTH, MAX_TRANSFORM = 1 << 21, 1 << 23
MAX_MODULUS = (1 << 31) - 1  # a sum of two remainders fits a word

Words = NDArray[np.uint32]
Shape = tuple[int, ...]
Allocator = Callable[[int], Words]  # it gives so many uninitialised words, on a cache line
_WORD = np.dtype(np.uint32)
Matrix = np.ndarray[tuple[int, int], np.dtype[np.uint32]]

CACHE_LINE, HUGE_PAGE = 16, 1 << 19  # words
REUSED = 7 << 20  # words: glibc keeps a freed block of up to 32 MiB, and faults a larger in again


def reciprocal(value: int, p: int = P) -> int:
    return pow(value, -1, p)


def radix_over(count: int, p: int = P) -> int:
    """2^32 / count: it undoes a product of spectra and an inverse transform of that length."""
    return (reciprocal(count, p) << 32) % p


def round_up(count: int, multiple: int) -> int:
    return -(-count // multiple) * multiple


def power_of_two_from(count: int) -> int:
    """The least power of two that is at least `count`."""
    return 1 << max(count - 1, 0).bit_length()


def aligned(count: int, boundary: int = CACHE_LINE) -> Words:
    """Uninitialised words that start on a boundary."""
    raw = np.empty(count + boundary, np.uint32)
    skip = -addressof(c_char.from_buffer(raw.data)) // raw.itemsize % boundary
    return raw[skip : skip + count]


NO_WORDS = aligned(0)


def on_huge_pages(count: int) -> Words:
    """Uninitialised words, on huge pages if they are enough to gain.

    NumPy asks for those from 4 MiB on. One costs as much to fault in as a hundred small pages.
    """
    room = round_up(count, HUGE_PAGE) if count % HUGE_PAGE > HUGE_PAGE // 4 else count
    return aligned(room, HUGE_PAGE)[:count] if room >= HUGE_PAGE else aligned(count)


def temporary(count: int) -> Words:
    """Return uninitialised words for one of many arrays, which must not each clear a huge page."""
    return on_huge_pages(count) if count >= HUGE_PAGE else aligned(count)


@lru_cache(256)
def _blocks(shapes: tuple[Shape, ...]) -> list[tuple[int, list[tuple[Shape, int]]]]:
    """Group the shapes in blocks that glibc reuses. Each has a size, and its shapes' offsets."""
    starts = [0, *accumulate(round_up(prod(shape), CACHE_LINE) for shape in shapes)]
    if 1 < (fitting := bisect(starts, REUSED) - 1) < len(shapes):
        return _blocks(shapes[:fitting]) + _blocks(shapes[fitting:])
    return [(starts[-1], [(shape, 4 * at) for shape, at in zip(shapes, starts, strict=False)])]


def arena(*shapes: Shape) -> list[Words]:
    """Uninitialised arrays of those shapes, from few allocations."""
    arrays: list[Words] = []
    for size, parts in _blocks(shapes):
        words = on_huge_pages(size)
        arrays += [np.ndarray(shape, _WORD, words, offset) for shape, offset in parts]
    return arrays


class Workspace:
    """An allocator of temporary arrays, which cuts them from idle buffers as long as those last.

    Fresh memory of their own would have to be faulted in, and would leave holes in the heap.
    """

    def __init__(self, buffers: Iterable[Words]) -> None:
        self._buffers, self._rest = iter(buffers), NO_WORDS

    def __call__(self, count: int) -> Words:
        if len(self._rest) < count:
            self._rest = next(self._buffers, NO_WORDS)
        if len(self._rest) < count:
            return temporary(count)
        words, self._rest = self._rest[:count], self._rest[round_up(count, CACHE_LINE) :]
        return words


def fill(out: Words, coefficients: Words) -> Words:
    """Copy as many coefficients as fit into `out`, and zeros after them."""
    count = min(len(out), len(coefficients))
    out[:count] = coefficients[:count]
    out[count:] = 0
    return out


def resized(coefficients: Words, count: int) -> Words:
    """A copy cut, or padded with zeros, to `count` coefficients."""
    return fill(aligned(count), coefficients)
