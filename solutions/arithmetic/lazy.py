"""Version 3: reduction is put off for as long as the word has room.

The butterflies are those of David Harvey, "Faster arithmetic for number-theoretic transforms".
"""

import numpy as np
from numpy import uint32, uint64
from numpy.typing import NDArray

from solutions.arithmetic import scalar
from solutions.arithmetic.roots import INVERSE_ROOTS, ROOTS
from solutions.arithmetic.words import (
    PRODUCTS_PER_REDUCTION,
    R,
    Twiddle,
    below,
    montgomery,
    reduce_wide,
    times,
    twiddle_of,
)
from solutions.field import P, Words, radix_over
from solutions.runtime.jit import inline, kernel

SMALLEST_TRANSFORM = scalar.LEAF
COLUMNS = 256  # of `combine` at a time: its wide sums then fit the first cache

scale, add_scaled, termwise = scalar.scale, scalar.add_scaled, scalar.termwise
finishing_factor = radix_over


@inline
def _split(u: uint32, v: uint32, twiddle: Twiddle) -> tuple[uint32, uint32]:
    """[0, 4P) -> [0, 4P)."""
    u, product = below(u, 2 * P), times(v, twiddle)
    return uint32(u + product), uint32(u + uint32(2 * P) - product)


@inline
def _merge(u: uint32, v: uint32, twiddle: Twiddle) -> tuple[uint32, uint32]:
    """[0, 2P) -> [0, 2P)."""
    return below(u + v, 2 * P), times(uint32(u + uint32(2 * P) - v), twiddle)


@inline
def _product(a: uint32, b: uint32) -> uint32:
    """[0, 4P) -> [0, 2P)."""
    return montgomery(below(a, 2 * P), below(b, 2 * P))


@kernel
def _forward(a: Words, roots: Words) -> None:
    scalar.split_all(a, roots, _split)


@kernel
def _inverse(a: Words, roots: Words) -> None:
    scalar.merge_all(a, roots, _merge)


def forward(a: Words) -> None:
    """[0, 4P) -> [0, 4P)."""
    _forward(a, ROOTS.first(len(a) // 2))


def inverse(a: Words) -> None:
    """[0, 2P) -> [0, 2P)."""
    _inverse(a, INVERSE_ROOTS.first(len(a) // 2))


@kernel
def multiply(out: Words, a: Words, b: Words) -> None:
    """[0, 4P) x [0, 4P) -> [0, 2P)."""
    for i in range(len(out)):
        out[i] = _product(a[i], b[i])


@kernel
def multiply_add(out: Words, a: Words, b: Words) -> None:
    """[0, 2P) + [0, 4P) x [0, 4P) -> [0, 2P)."""
    for i in range(len(out)):
        out[i] = below(out[i] + _product(a[i], b[i]), 2 * P)


@kernel
def graeffe(out: Words, q: Words) -> None:
    """[0, 4P) -> [0, 2P)."""
    scalar.pair_products(out, q, _product)


@kernel
def mirror_times(q: Words, w: Words) -> None:
    """[0, 4P) x [0, 4P) -> [0, 2P)."""
    scalar.mirrored_products(q, w, _product)


@inline
def _accumulate(sums: NDArray[uint64], weights: Words, rows: Words, start: int) -> None:
    """sums += weights @ rows from column `start` on, [0, 2P * 2^32) -> [0, 2P * 2^32)."""
    for column in range(len(sums)):
        total = sums[column]
        for j in range(PRODUCTS_PER_REDUCTION):
            total += uint64(weights[j]) * uint64(rows[j, uint64(start + column)])
        sums[column] = min(total, total - uint64(2 * P << 32))


@kernel
def _combine(out: Words, weights: Words, rows: Words, sums: NDArray[uint64]) -> None:
    radix = twiddle_of(R)
    for start in range(0, out.shape[1], COLUMNS):
        count = min(COLUMNS, out.shape[1] - start)
        sums[:] = 0
        for j in range(0, len(rows), PRODUCTS_PER_REDUCTION):
            for i in range(len(out)):
                _accumulate(sums[i][:count], weights[i][j:], rows[j:], start)
        for i in range(len(out)):
            finished = out[i][start:]
            for column in range(count):
                finished[column] = below(times(reduce_wide(sums[i, column]), radix), P)


def combine(out: Words, weights: Words, rows: Words) -> None:
    _combine(out, weights, rows, np.empty((len(out), COLUMNS), uint64))
