"""Horner's rule with schoolbook products: the quickest way for a few coefficients."""

import numpy as np
from numpy import uint64

from solutions.field import Words
from solutions.runtime.jit import kernel

MOST_PRODUCTS = 2**18  # that it does in the time that the other methods take to start


@kernel
def _compose(total: Words, f: Words, g: Words, modulus: int) -> None:
    # A product is below 2^62, so a sum below 2^63 has room for one more.
    excess = uint64(((1 << 62) // modulus * 2 - 1) * modulus)
    for index in range(len(f) - 1, -1, -1):
        for k in range(len(total) - 1, -1, -1):
            wide = uint64(f[index] * (k == 0))
            for i in range(min(k + 1, len(g))):
                wide += uint64(g[i]) * uint64(total[uint64(k - i)])
                wide = min(wide, wide - excess)
            total[k] = wide % uint64(modulus)


def compose(f: Words, g: Words, n: int, modulus: int) -> Words:
    """f(g) mod x^n, for a modulus below 2^31, in O(len(f) len(g) n)."""
    total = np.zeros(n, np.uint32)
    _compose(total, f, g, modulus)
    return total
