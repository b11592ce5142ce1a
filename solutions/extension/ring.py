"""Products of series over F_p[t]/(h), by Kronecker's substitution.

The last axis of an array is for the powers of t. Each element is padded to 2k - 1 numbers, so that
one product mod p keeps the elements apart, and a matrix then reduces them all mod h.
"""

from functools import cached_property

import numpy as np

from solutions.arithmetic.residue_ring import ResidueRing
from solutions.arithmetic.ring import Factor
from solutions.field import Words


def padded(a: Words, *lengths: int) -> Words:
    """Return a copy whose first axes are cut, or padded with zeros, to those lengths."""
    out = np.zeros((*lengths, *a.shape[len(lengths) :]), np.uint32)
    common = tuple(slice(min(x, y)) for x, y in zip(a.shape, lengths, strict=False))
    out[common] = a[common]
    return out


class ExtensionRing:
    """The series over F_p[t]/(h). No factor of a product may have over `most_rows` elements."""

    def __init__(self, p: int, h: tuple[int, ...], most_rows: int) -> None:
        self.p, self.k = p, len(h) - 1
        self._wide, self._ring = 2 * self.k - 1, ResidueRing(p, max(most_rows, 1) * self.k)
        self.add = self._ring.add
        powers, minus_h = [np.eye(1, self.k, dtype=np.int64)[0]], -np.array(h[:-1]) % p
        while len(powers) < max(self._wide, 2):
            powers.append((np.append(0, powers[-1][:-1]) + powers[-1][-1] * minus_h) % p)
        self._powers_of_t = np.array(powers, np.uint32)

    def factor(self, series: Words) -> Factor:
        return Factor(padded(series, len(series), self._wide).ravel())

    def times(self, many: Words, factor: Factor, n: int) -> Words:
        """Multiply each series along the first axis by the factor, mod x^n."""
        count, length, _ = many.shape
        rows = padded(many, count, length, self._wide).reshape(count, -1)
        product = self._ring.times(rows, factor, n * self._wide)
        return self._mapped(product.reshape(count, n, -1), self._powers_of_t[: self._wide])

    def multiply(self, a: Words, b: Words, n: int) -> Words:
        """Multiply two polynomials in x and y, mod x^n. The first axis is for x."""
        terms = a.shape[1] + b.shape[1] - 1
        left, right = (padded(x, len(x), terms, self._wide).ravel() for x in (a, b))
        product = self._ring.multiply(left, right, n * terms * self._wide)
        return self._mapped(product.reshape(n, terms, -1), self._powers_of_t[: self._wide])

    def frobenius(self, a: Words) -> Words:
        """Raise each element to the power p, which is a linear map."""
        return self._mapped(a, self._frobenius_of_powers)

    @cached_property
    def _frobenius_of_powers(self) -> Words:
        """Row i has t^(ip)."""
        t = power = self._powers_of_t[1].reshape(1, 1, -1)
        for bit in f"{self.p:b}"[1:]:
            power = self.multiply(power, power, 1)
            power = self.multiply(power, t, 1) if bit == "1" else power
        rows = [self._powers_of_t[0].reshape(1, 1, -1)]
        while len(rows) < self.k:
            rows.append(self.multiply(rows[-1], power, 1))
        return np.array(rows).reshape(self.k, self.k)

    def _mapped(self, a: Words, matrix: Words) -> Words:
        """Return a @ matrix mod p. It is taken transposed, so that the inner loop is long."""
        columns = np.ascontiguousarray(a.reshape(-1, len(matrix)).T)
        out = np.empty((self.k, columns.shape[1]), np.uint32)
        self._ring.combine(out, np.ascontiguousarray(matrix.T), columns)
        return np.ascontiguousarray(out.T).reshape(*a.shape[:-1], self.k)
