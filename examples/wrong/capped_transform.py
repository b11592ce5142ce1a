"""Wrong: its table of roots ends at 2^15, so a longer product wraps around."""

from _chunks import Array, P, by_chunks

import solutions

LARGEST = 2**15


def multiply(a: Array, b: Array, n: int) -> Array:
    size = min(1 << (len(a) + len(b)).bit_length(), LARGEST)
    return solutions.intt(solutions.ntt(a, size) * solutions.ntt(b, size) % P)[:n]


def compose(f: Array, g: Array) -> Array:
    return by_chunks(f, g, multiply=multiply)
