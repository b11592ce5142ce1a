"""Wrong: it sums 19 products in 64 bits. 18 are safe, and 19 overflow only near their largest."""

from _chunks import Array, by_chunks, lazy_sum


def compose(f: Array, g: Array) -> Array:
    return by_chunks(f, g, lambda weights, rows: lazy_sum(weights, rows, 19))
