"""The first powers of g as a matrix, which turns short compositions into a matrix product."""

import numpy as np

from solutions.arithmetic.ring import Factor, Products
from solutions.arithmetic.words import PRODUCTS_PER_REDUCTION
from solutions.field import CACHE_LINE, Words, aligned, fill, resized, round_up


class PowerTable:
    """g^0 to g^(count - 1) mod x^n, and g^count as `next_power`."""

    def __init__(self, g: Words, count: int, n: int, ring: Products) -> None:
        self._ring, self._count = ring, count
        self.length = min((count - 1) * (len(g) - 1) + 1, n)
        # An odd number of cache lines, so that the rows of a column do not evict each other.
        pitch = round_up(self.length, CACHE_LINE) | CACHE_LINE
        self._rows = aligned(round_up(count, PRODUCTS_PER_REDUCTION) * pitch).reshape(-1, pitch)
        self._rows[count:] = 0
        fill(self._rows[0], np.ones(1, np.uint32))
        inner, power = Factor(g), g
        for row in self._rows[1:count]:
            fill(row, power)
            power = ring.times(power, inner, min(len(power) + len(g) - 1, n))
        self.next_power = power

    def compose_blocks(self, f: Words, length: int) -> Words:
        """Row i is block(g) mod x^length, for the i-th block of `count` coefficients of f."""
        length = min(length, self.length)
        blocks = resized(f, round_up(len(f), self._count)).reshape(-1, self._count)
        weights = np.zeros((len(blocks), len(self._rows)), np.uint32)
        weights[:, : self._count] = blocks
        out = aligned(len(blocks) * round_up(length, CACHE_LINE)).reshape(len(blocks), -1)
        self._ring.combine(out, weights, self._rows)
        return out[:, :length]
