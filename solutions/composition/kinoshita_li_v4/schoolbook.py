"""Products of short polynomials in x, one in each lane, summed in 64 bits and reduced late.

A strip has CHUNK points of a grid. For each power of x it has a term: their vectors, shrunk, and
each again with its odd lanes where a wide product looks. Two coefficients of a product are summed
side by side, and share one factor. So the other strip must have zeros just past its ends.
"""

from collections.abc import Callable, Iterable
from typing import cast

from solutions.arithmetic.signed import BIAS, shrunk
from solutions.arithmetic.signed.wide import FEW_TERMS, MOST_TERMS, folded, reduced
from solutions.arithmetic.simd import Vector, load, prefetch, splat, store, traced
from solutions.field import Words
from solutions.runtime.jit import inline
from solutions.runtime.processor import LANES

CHUNK = 2 * LANES
TERM = 2 * CHUNK  # words of a strip
AHEAD = 4 * CHUNK  # words from a chunk to the one that it prefetches

Sum = tuple[Vector, Vector, Vector, Vector]  # one for each vector of a term


def _sum(vectors: Iterable[Vector]) -> Sum:
    return cast(Sum, tuple(vectors))


def _term(strip: Words, x: int) -> list[Vector]:
    return [load(strip, x * TERM + k) for k in range(0, TERM, LANES)]


def _set_term(strip: Words, x: int, chunk: Iterable[Vector]) -> None:
    for k, vector in enumerate(lanes for v in chunk for lanes in (v, v.odd_lanes())):
        store(strip, x * TERM + k * LANES, vector)


@traced
def set_constant(strip: Words, x: int, constant: int, p: int) -> None:
    _set_term(strip, x, [shrunk(splat(constant + BIAS), p)] * 2)


@traced
def take(strip: Words, x: int, line: Words, point: int, sign: int, p: int) -> None:
    """Set a term from a line of a grid, negated if the sign is -1 and not 0."""
    prefetch(line, point + AHEAD, CHUNK)  # the processor follows only a few lines
    chunk = (shrunk(load(line, point + k), p) for k in range(0, CHUNK, LANES))
    _set_term(strip, x, [(v ^ sign) - sign for v in chunk])


@traced
def put(line: Words, point: int, total: Sum, p: int) -> None:
    prefetch(line, point + AHEAD, CHUNK, is_for_writing=True)
    for k in range(2):
        store(line, point + k * LANES, reduced(total[2 * k], total[2 * k + 1], p))


@traced
def _zero(zero: Vector) -> Sum:
    return zero, zero, zero, zero


@traced
def add_product(total: Sum, a: Words, i: int, b: Words, j: int) -> Sum:
    triples = zip(total, _term(a, i), _term(b, j), strict=True)
    return _sum(x.wide_sum(y.signed_product(z)) for x, y, z in triples)


@traced
def product_less(total: Sum, a: Words, i: int, b: Words, j: int) -> Sum:
    """Return the product less the total. As a step of a sum, it makes the signs alternate."""
    triples = zip(total, _term(a, i), _term(b, j), strict=True)
    return _sum(y.signed_product(z).wide_difference(x) for x, y, z in triples)


@traced
def negated(total: Sum) -> Sum:
    return _sum(x.constant(0).wide_difference(x) for x in total)


@traced
def fold(total: Sum, p: int) -> Sum:
    return _sum(folded(x, p) for x in total)


@traced
def doubled(total: Sum) -> Sum:
    return _sum(x.wide_sum(x) for x in total)


@inline
def dots(
    step: Callable[..., Sum],
    a: Words,
    span: tuple[int, int],
    b: Words,
    places: tuple[int, int, int],
    p: int,
) -> tuple[Sum, Sum]:
    """Sum a[i] b[top - stride i] over the span of i, and the same with top + gap for top.

    The step is `add_product` or `product_less`, and `places` are top, stride and gap. Both sums are
    small enough for `put`.
    """
    (start, stop), (top, stride, gap) = span, places
    first = second = _zero(splat(0))
    is_long = stop - start > FEW_TERMS
    while True:
        end = start + MOST_TERMS if stop - start > MOST_TERMS else stop
        while start < end:
            first = step(first, a, start, b, top - stride * start)
            second = step(second, a, start, b, top + gap - stride * start)
            start += 1
        if is_long:
            first, second = fold(first, p), fold(second, p)
        if start >= stop:
            return first, second
