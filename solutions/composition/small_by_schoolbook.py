"""Baby steps and giant steps with schoolbook products, for where transforms are mostly padding."""

from math import isqrt

import numpy as np
from numpy import uint64
from numpy.typing import NDArray

from solutions.arithmetic.residue_ring import ResidueRing
from solutions.field import Words, resized, round_up
from solutions.runtime.jit import kernel

LONGEST = 320  # of f and of the result: Kinoshita-Li mod one prime costs as much here


@kernel
def _chain(rows: Words, factor: Words, sums: NDArray[uint64], q: int) -> None:
    """Each row in turn gains the one before it times `factor`."""
    # A product is below 2^62, so a sum below 2^63 has room for one more.
    excess = uint64(((1 << 62) // q * 2 - 1) * q)
    for i in range(1, len(rows)):
        known, row = rows[i - 1], rows[i]
        sums[:] = 0
        for shift in range(len(factor)):
            weight, shifted = uint64(factor[shift]), sums[shift:]
            for k in range(len(shifted)):
                wide = shifted[k] + weight * uint64(known[k])
                shifted[k] = min(wide, wide - excess)
        for k in range(len(row)):
            row[k] = (row[k] + sums[k]) % uint64(q)


def compose(f: Words, g: Words, n: int, q: int) -> Words:
    """f(g) mod x^n, in O(n^2 sqrt(len(f))), for any g(0), and no more than n terms of g."""
    block, sums = isqrt(len(f)), np.empty(n, uint64)
    powers = np.zeros((block + 1, n), np.uint32)
    powers[0, 0] = 1
    _chain(powers, g, sums, q)
    weights = resized(f, round_up(len(f), block)).reshape(-1, block)[::-1].copy()
    parts = np.empty((len(weights), n), np.uint32)
    ResidueRing(q, block).combine(parts, weights, powers[:block])
    _chain(parts, powers[block], sums, q)
    return parts[-1, :].copy()
