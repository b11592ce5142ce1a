"""Multipoint evaluation and interpolation over an `Algebra`, at a power of two of points."""

import numpy as np

from solutions.composition.umans.algebra import Algebra, Digits


class Tree:
    """The products of 1 - point Y, a level at a time."""

    def __init__(self, algebra: Algebra, points: Digits) -> None:
        ones = np.zeros_like(points)
        ones[:, 0, 0] = 1
        self._algebra, self._levels = algebra, [np.stack([ones, -points % algebra.p], axis=1)]
        while len(level := self._levels[-1]) > 1:
            self._levels.append(algebra.multiply(level[::2], level[1::2]))
        self.product: Digits = self._levels.pop()[0]

    def _siblings(self, depth: int) -> Digits:
        level = self._levels[depth]
        return level.take(np.arange(len(level)) ^ 1, axis=0)

    def evaluate(self, f: Digits) -> Digits:
        """f(a) is the last term of reversed(f) / (1 - a Y); a node keeps one for each point."""
        algebra, count = self._algebra, len(self.product) - 1
        f = np.pad(f, [(0, max(count - len(f), 0)), (0, 0), (0, 0)])
        series = algebra.multiply(f[::-1], algebra.reciprocal_series(self.product, len(f)))
        last_terms = series[None, len(f) - count : len(f)]
        for depth in reversed(range(len(self._levels))):
            products = algebra.multiply(last_terms.repeat(2, axis=0), self._siblings(depth))
            last_terms = products[:, 2**depth : 2 * 2**depth]
        return last_terms[:, 0]

    def combine(self, weights: Digits) -> Digits:
        """The sum of each weight times the product of Y - point over all the other points."""
        sums = weights[:, None]
        for depth in range(len(self._levels)):
            products = self._algebra.multiply(sums, self._siblings(depth))
            sums = (products[::2] + products[1::2]) % self._algebra.p
        return sums[0, ::-1]
