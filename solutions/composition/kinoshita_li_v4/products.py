"""Products of the values in a plane, which are polynomials mod Z^LANES.

They are taken LANES / 2 at a time, transposed: vector j has the coefficients 2j and 2j + 1 of each.
A plane has its values at z and -z side by side. A *prepared* one is shrunk, and each GROUP of it
has first those at z, transposed, and then those at -z. A step in y does not mind that form.

Each product leaves a factor of 1 / 2^32.
"""

from collections.abc import Sequence

import numpy as np

from solutions.arithmetic.signed import shrunk
from solutions.arithmetic.signed.wide import FEW_TERMS, folded, reduced
from solutions.arithmetic.simd import Vector, load, loop, prefetch, store, traced, transposed
from solutions.arithmetic.x86 import pinned
from solutions.field import Words
from solutions.runtime.processor import LANES

GROUP = LANES * LANES  # words
HALF = GROUP // 2
AHEAD = 4096  # words from a product to those that it prefetches
ONES = np.array([1, 0] * (LANES // 2), np.uint32)  # 1s, transposed, are this and then 0s


def _transposed(v: list[Vector]) -> list[Vector]:
    return transposed(v, 2)


def _load_half(a: Words, at: int, step: int = LANES) -> list[Vector]:
    return [load(a, at + k * step) for k in range(LANES // 2)]


def _store_half(a: Words, at: int, vectors: Sequence[Vector], step: int = LANES) -> None:
    for k, vector in enumerate(vectors):
        store(a, at + k * step, vector)


def _sums(a: Sequence[Vector], b: Sequence[Vector]) -> list[Vector]:
    """The coefficients of the products, in 64 bits."""
    x, y = ([c for pair in v for c in (pair, pair.odd_lanes())] for v in (a, b))
    sums = [x[0].signed_product(term) for term in y]
    for j in range(1, LANES):
        for k in range(j, LANES):  # pinned, as LLVM's own order of the sums needs more registers
            sums[k] = pinned(sums[k].wide_sum(x[j].signed_product(y[k - j])))
    return sums


def _values(sums: Sequence[Vector], p: int) -> list[Vector]:
    small = [total if k < FEW_TERMS else folded(total, p) for k, total in enumerate(sums)]
    return _transposed([reduced(small[k], small[k + 1], p) for k in range(0, LANES, 2)])


@traced
def prepare(planes: Words, at: int, p: int) -> None:
    """One group, in place."""
    halves = [_load_half(planes, at + side * LANES, 2 * LANES) for side in (0, 1)]
    for side, half in enumerate(halves):
        _store_half(planes, at + side * HALF, _transposed([shrunk(x, p) for x in half]))


@traced
def prepare_half(values: Words, at: int, p: int) -> None:
    """Half a group of values at z^2, in place."""
    _store_half(values, at, _transposed([shrunk(x, p) for x in _load_half(values, at)]))


@traced
def norms(
    out: Words, q: Words, start: int, stop: int, later: tuple[Words, Words, Words], p: int
) -> None:
    """Put Q(z) Q(-z) in `out`, for the groups in that span.

    Products leave the memory idle, so they fetch what later steps will use: the same span of the
    first of `later`, half of it of the second, and a quarter of the third.
    """
    for k, group in loop(start, stop, GROUP):
        prefetch(later[0], k * GROUP, GROUP, is_for_writing=True)
        prefetch(later[1], k * HALF, HALF)
        prefetch(later[2], k * (HALF // 2), HALF // 2, is_for_writing=True)
        sums = _sums(_load_half(q, group), _load_half(q, group + HALF))
        _store_half(out, group >> 1, _values(sums, p))


@traced
def mirror_times(
    out: Words,
    q: Words,
    w: Words,
    start: int,
    stop: int,
    later: tuple[Words, Words, Words, Words],
    p: int,
) -> None:
    """Put Q(-z) W(z^2) in `out`, for the groups in that span.

    It fetches the same span of the first two of `later`, half of it of the third, and a quarter of
    the last.
    """
    for k, half in loop(start, stop, HALF):
        prefetch(later[0], k * HALF, HALF)
        prefetch(later[1], k * HALF, HALF, is_for_writing=True)
        prefetch(later[2], k * (HALF // 2), HALF // 2, is_for_writing=True)
        prefetch(later[3], k * (HALF // 4), HALF // 4)
        group = half & -GROUP
        sums = _sums(_load_half(q, half), _load_half(w, group >> 1))
        # Q(z), which comes first, gives the value at -z.
        _store_half(out, group + (1 - (k & 1)) * LANES, _values(sums, p), 2 * LANES)


@traced
def fetch_half(planes: Words, at: int) -> None:
    prefetch(planes, at, HALF)


@traced
def cross(out: Words, at: int, n: Words, group: int, q: Words, q_group: int, p: int) -> None:
    """N(z) Q(-z) - N(-z) Q(z), for one group, within 1.6p."""
    first = _sums(_load_half(n, group), _load_half(q, q_group + HALF))
    second = _sums(_load_half(n, group + HALF), _load_half(q, q_group))
    _store_half(out, at, _values(list(map(Vector.wide_difference, first, second)), p))
