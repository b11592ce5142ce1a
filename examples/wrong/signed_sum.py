"""Wrong: it sums 10 products in a signed word, which has room for 9."""

import numpy as np
from _chunks import Array, by_chunks, lazy_sum


def compose(f: Array, g: Array) -> Array:
    return by_chunks(f, g, lambda weights, rows: lazy_sum(weights, rows, 10, np.int64))
