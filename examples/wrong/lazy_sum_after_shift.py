"""Wrong: it sums 32 products in 64 bits. Its Taylor shift hides that unless G(0) = 0."""

import numpy as np
from _chunks import Array, by_chunks, lazy_sum

import solutions


def compose(f: Array, g: Array) -> Array:
    f, g = solutions.taylor_shift(f, g[0]), np.concatenate([[0], g[1:]])
    return by_chunks(f, g, lambda weights, rows: lazy_sum(weights, rows, 32))
