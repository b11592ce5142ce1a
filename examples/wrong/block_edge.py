"""Wrong: it counts blocks by the degree of F, so a last block of one coefficient is lost."""

from _chunks import Array, by_chunks


def compose(f: Array, g: Array) -> Array:
    return by_chunks(f, g, starts=lambda length, block: range(0, length - 1, block))
