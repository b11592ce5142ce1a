"""Products of short polynomials in x, one in each lane, summed in 64 bits and reduced late.

A strip holds a vector for each coefficient, in [0, p), between margins of zeros that stand in for
the terms past either end.
"""

from solutions.arithmetic.lanes import Wide, add_wide_product, reduce_wide, shrink, shrink_wide
from solutions.arithmetic.simd import LANES, Vector, load, splat, store, traced
from solutions.arithmetic.words import PRODUCTS_PER_REDUCTION
from solutions.field import Words
from solutions.jit import inline

MARGIN = PRODUCTS_PER_REDUCTION
TILE = 4  # coefficients of a product summed side by side, so that each load serves several

Sums = tuple[Wide, Wide, Wide, Wide]


@traced
def coefficient(strip: Words, k: int) -> Vector:
    return load(strip, (k + MARGIN) * LANES)


@traced
def set_coefficient(strip: Words, k: int, value: Vector) -> None:
    store(strip, (k + MARGIN) * LANES, value)


@traced
def _add_tile(sums: Sums, a: Words, i: int, b: Words, j: int, p: int) -> Sums:
    """Sum t gains a[i + s] b[j + t - s] for each s below PRODUCTS_PER_REDUCTION."""
    totals = list(sums)
    for s in range(PRODUCTS_PER_REDUCTION):
        left = coefficient(a, i + s)
        for t in range(TILE):
            totals[t] = add_wide_product(totals[t], left, coefficient(b, j + (t - s)))
    first, second, third, fourth = (shrink_wide(total, p) for total in totals)
    return first, second, third, fourth


@traced
def _set_sum(out: Words, k: int, total: Wide, p: int) -> None:
    set_coefficient(out, k, shrink(reduce_wide(*total, p), p))


@traced
def _set_sums(out: Words, k: int, sums: Sums, p: int) -> None:
    for t, total in enumerate(sums):
        _set_sum(out, k + t, total, p)


@inline
def convolve(out: Words, count: int, a: Words, terms: int, b: Words, p: int) -> None:
    """`count` coefficients of a * b / 2^32, in [0, 2p), where `a` has so many terms."""
    zero = splat(0), splat(0)
    if terms <= TILE:  # a tile would be mostly margin
        for k in range(count):
            total = zero
            for i in range(min(terms, k + 1)):
                total = add_wide_product(total, coefficient(a, i), coefficient(b, k - i))
            _set_sum(out, k, total, p)
        return
    for k in range(0, count, TILE):
        sums = zero, zero, zero, zero
        for i in range(0, min(terms, k + TILE), PRODUCTS_PER_REDUCTION):
            sums = _add_tile(sums, a, i, b, k - i, p)
        _set_sums(out, k, sums, p)
