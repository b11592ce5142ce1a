"""Baby steps and giant steps in three calls of kernels, for where calls are most of the time."""

from math import isqrt

import numpy as np

from solutions.arithmetic import vector
from solutions.arithmetic.signed import rescale
from solutions.arithmetic.twiddles import Prime, prime_for
from solutions.arithmetic.vector_transform import merge
from solutions.arithmetic.words import PRODUCTS_PER_REDUCTION, below
from solutions.field import CACHE_LINE, P, Words, aligned, power_of_two_from, resized, round_up
from solutions.runtime.jit import kernel

LONGEST = 512  # of f and of the result


@kernel
def _chain(rows: Words, factor: Words, spectra: Words, finishing: int, prime: Prime) -> None:
    """Each row in turn gains the one before it times `factor`."""
    fixed, product = spectra[0], spectra[1]
    low = product[: rows.shape[1]]
    vector.transform_into(fixed, factor, prime)
    for i in range(1, len(rows)):
        vector.transform_into(product, rows[i - 1], prime)
        vector.multiply_spectra(product, product, fixed, P)
        merge(product, product, len(product), len(product), 1, 0, 0, prime)
        rescale(low, low, finishing, finishing * (P + 1) // 2, P)
        row = rows[i]
        for k in range(len(row)):
            row[k] = below(row[k] + low[k], P)


def compose(f: Words, g: Words, n: int) -> Words:
    """f(g) mod x^n, for any g(0), and no more than n terms of g."""
    width = round_up(n, max(CACHE_LINE, vector.SMALLEST_TRANSFORM // 2))
    size, block = 2 * power_of_two_from(width), round_up(isqrt(len(f)), PRODUCTS_PER_REDUCTION)
    shared = aligned(2 * size).reshape(2, -1), vector.finishing_factor(size), prime_for(P, size)
    powers = np.zeros((block + 1, width), np.uint32)
    powers[0, 0] = 1
    _chain(powers, g, *shared)
    weights = resized(f, round_up(len(f), block)).reshape(-1, block)[::-1].copy()
    parts = np.empty((len(weights), width), np.uint32)
    vector.combine(parts, weights, powers[:block])
    _chain(parts, powers[block], *shared)
    return parts[-1, :n].copy()
