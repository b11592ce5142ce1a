"""Version 4: lazy arithmetic in explicit vector instructions."""

from functools import cache

from solutions.arithmetic import coefficientwise
from solutions.arithmetic.lanes import finish, plus, reduce_wide, shrink_wide, times, twiddle_of
from solutions.arithmetic.leaves import LEAF
from solutions.arithmetic.signed import BIAS, shrinkage, shrunk
from solutions.arithmetic.signed.wide import reduced
from solutions.arithmetic.simd import Vector, load, load_repeated, store, traced
from solutions.arithmetic.twiddles import Prime, prime_for
from solutions.arithmetic.vector_transform import gain, merge, split
from solutions.arithmetic.words import PRODUCTS_PER_REDUCTION, R
from solutions.field import P, Words, aligned, reciprocal
from solutions.runtime.jit import kernel
from solutions.runtime.processor import LANES

SMALLEST_TRANSFORM = LEAF
COLUMNS = 128  # of `combine` at a time: its wide sums then fit the first cache

Weights = tuple[Vector, Vector, Vector, Vector, Vector, Vector, Vector, Vector]


def forward(a: Words) -> None:
    """[0, P) -> biased words."""
    a += BIAS
    split(a, a, len(a), (len(a), len(a)), 1, 0, prime_for(P, len(a)))


@kernel
def transform_into(out: Words, a: Words, prime: Prime) -> None:
    """Put in `out` the spectrum of `a`, which has numbers below 2^31, padded with zeros."""
    for i in range(len(a)):
        out[i] = a[i] + (BIAS - prime[0])  # less p, as a number near 2^31 is no word
    out[len(a) :] = BIAS
    split(out, out, len(out), (len(out), len(out)), 1, 0, prime)


def inverse(a: Words) -> None:
    """[0, P) -> [0, 3P)."""
    merge(a, a, len(a), len(a), 1, 0, 0, prime_for(P, len(a)))
    a += P + (P + 1) // 2  # which makes a drifted word plain and positive


@cache
def finishing_factor(size: int, p: int = P) -> int:
    return reciprocal(gain(size, 1, p) ** 3 * size * shrinkage(4, p), p)


@traced
def spectral_product(a: Vector, b: Vector, p: int) -> Vector:
    """a b / 2^64, from biased words to [0, p)."""
    a, b = shrunk(a, p), shrunk(b, p)
    x = reduced(a.signed_product(b), a.odd_lanes().signed_product(b.odd_lanes()), p) - BIAS
    return x.minimum(x + p)


@kernel
def multiply_spectra(out: Words, a: Words, b: Words, p: int) -> None:
    for i in range(0, len(out), LANES):
        store(out, i, spectral_product(load(a, i), load(b, i), p))


@kernel
def add_products(totals: Words, rows: Words, spectrum: Words, p: int) -> None:
    """Add to each spectrum in `totals` that in `rows` times `spectrum`."""
    for start in range(0, len(totals), len(spectrum)):
        for i in range(0, len(spectrum), LANES):
            term = spectral_product(load(rows, start + i), load(spectrum, i), p)
            store(totals, start + i, finish(plus(load(totals, start + i), term), p))


def multiply(out: Words, a: Words, b: Words) -> None:
    multiply_spectra(out, a, b, P)


def multiply_add(out: Words, a: Words, b: Words) -> None:
    add_products(out, a, b, P)


def scale(out: Words, a: Words, factor: int) -> None:
    coefficientwise.scale(out, a, factor, P)


def add_scaled(out: Words, a: Words, factor: int) -> None:
    coefficientwise.add_scaled(out, a, factor, P)


def termwise(out: Words, a: Words, b: Words) -> None:
    coefficientwise.termwise(out, a, b, P)


@traced
def _weights_from(weights: Words, j: int) -> Weights:
    a, b, c, d, e, f, g, h = (load_repeated(weights, j + k) for k in range(8))
    return a, b, c, d, e, f, g, h


@traced
def _accumulate(sums: Words, i: int, weights: Weights, rows: Words, column: int) -> None:
    """sums += weights @ rows on one vector of columns, [0, 2P * 2^32) -> [0, 2P * 2^32)."""
    even, odd = load(sums, i), load(sums, i + LANES)
    for j, weight in enumerate(weights):
        row = load(rows[j], column)
        even = even.wide_sum(row.wide_product(weight))
        odd = odd.wide_sum(row.odd_lanes().wide_product(weight))
    even, odd = shrink_wide((even, odd), P)
    store(sums, i, even)
    store(sums, i + LANES, odd)


@kernel
def _combine(out: Words, weights: Words, rows: Words, sums: Words) -> None:
    radix = twiddle_of(R, P)
    for start in range(0, out.shape[1], COLUMNS):
        count = min(COLUMNS, out.shape[1] - start)
        sums[:] = 0
        for j in range(0, len(rows), PRODUCTS_PER_REDUCTION):
            some_rows = rows[j:]
            for i in range(len(out)):
                row_sums, some_weights = sums[i], _weights_from(weights[i], j)
                for c in range(0, count, LANES):
                    _accumulate(row_sums, 2 * c, some_weights, some_rows, start + c)
        for i in range(len(out)):
            for c in range(0, count, LANES):
                total = reduce_wide(load(sums[i], 2 * c), load(sums[i], 2 * c + LANES), P)
                store(out[i], start + c, finish(times(total, radix, P), P))


def combine(out: Words, weights: Words, rows: Words) -> None:
    _combine(out, weights, rows, aligned(len(out) * 2 * COLUMNS).reshape(len(out), -1))
