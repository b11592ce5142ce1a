"""Products of short polynomials in x, one in each lane, summed in 64 bits and reduced late.

A strip has a few points of a grid: CHUNK words for each power of x, shrunk.
"""

from collections.abc import Iterable
from typing import cast

from solutions.arithmetic.processor import LANES
from solutions.arithmetic.signed import shrunk
from solutions.arithmetic.signed.wide import FEW_TERMS, MOST_TERMS, folded, reduced
from solutions.arithmetic.simd import Vector, load, prefetch, splat, store, traced
from solutions.field import Words
from solutions.jit import inline

CHUNK = 4 * LANES  # so eight sums go side by side

# For each vector of a chunk, those of its even lanes and of its odd ones.
Sums = tuple[Vector, Vector, Vector, Vector, Vector, Vector, Vector, Vector]


def _sums(vectors: Iterable[Vector]) -> Sums:
    return cast(Sums, tuple(vectors))


def _chunk(a: Words, at: int) -> list[Vector]:
    return [load(a, at + k) for k in range(0, CHUNK, LANES)]


def _store_chunk(a: Words, at: int, vectors: Iterable[Vector]) -> None:
    for k, vector in enumerate(vectors):
        store(a, at + k * LANES, vector)


@traced
def take(strip: Words, x: int, grid: Words, line: int, point: int, p: int) -> None:
    prefetch(grid[line], point + 2 * CHUNK, CHUNK)  # the processor follows only a few lines
    _store_chunk(strip, x * CHUNK, [shrunk(v, p) for v in _chunk(grid[line], point)])


@traced
def negate(out: Words, strip: Words, x: int) -> None:
    _store_chunk(out, x * CHUNK, [v.constant(0) - v for v in _chunk(strip, x * CHUNK)])


@traced
def zeros(zero: Vector) -> Sums:
    return _sums([zero] * 8)


@traced
def add_product(sums: Sums, a: Words, i: int, b: Words, j: int) -> Sums:
    pairs = zip(_chunk(a, i * CHUNK), _chunk(b, j * CHUNK), strict=True)
    terms = (
        t
        for x, y in pairs
        for t in (x.signed_product(y), x.odd_lanes().signed_product(y.odd_lanes()))
    )
    return _sums(total.wide_sum(term) for total, term in zip(sums, terms, strict=True))


@traced
def fold(sums: Sums, p: int) -> Sums:
    return _sums(folded(total, p) for total in sums)


@traced
def doubled(sums: Sums) -> Sums:
    return _sums(total.wide_sum(total) for total in sums)


@traced
def put(grid: Words, line: int, point: int, sums: Sums, p: int) -> None:
    prefetch(grid[line], point + 2 * CHUNK, CHUNK)
    _store_chunk(grid[line], point, [reduced(sums[k], sums[k + 1], p) for k in range(0, 8, 2)])


@inline
def dot(a: Words, start: int, stop: int, b: Words, top: int, stride: int, p: int) -> Sums:
    """The sum of a[i] b[top - stride i] for start <= i < stop, small enough for `put`."""
    sums, is_long = zeros(splat(0)), stop - start > FEW_TERMS
    while start < stop:
        for i in range(start, min(start + MOST_TERMS, stop)):
            sums = add_product(sums, a, i, b, top - stride * i)
        sums = fold(sums, p) if is_long else sums
        start += MOST_TERMS
    return sums
