"""Polynomials over K[Z] / (Z^z - eta), where K = F_p[W] / (a primitive polynomial of degree k).

An array's last three axes are the powers of Y, of Z and of W. With z = 1 the ring is K itself.
"""

from dataclasses import dataclass
from itertools import product
from math import isqrt
from typing import Any

import numpy as np
from numpy.typing import NDArray

Digits = NDArray[np.integer[Any]]


def power(matrix: Digits, exponent: int, p: int) -> Digits:
    total: Digits = np.eye(len(matrix), dtype=np.int64)
    for bit in f"{exponent:b}":
        total = total @ total % p
        total = total @ matrix % p if bit == "1" else total
    return total


def times_w(p: int, k: int) -> Digits:
    """The matrix of the product by W, on rows, for the first modulus that makes W a generator."""
    order = p**k - 1
    divisors = {
        x for low in range(1, isqrt(order) + 1) if order % low == 0 for x in (low, order // low)
    }
    matrix = np.eye(k, k, 1, np.int64)
    for lower_terms in product(range(p), repeat=k):
        matrix[-1] = lower_terms[::-1]
        if all(
            (power(matrix, x, p) == np.eye(k)).all() == (x == order) for x in sorted(divisors)[::-1]
        ):
            break
    return matrix


def powers_of(matrix: Digits, count: int, p: int) -> Digits:
    """Of the element with that matrix, as rows."""
    rows: Digits = np.eye(1, len(matrix), dtype=np.int64)
    while len(rows) < count:
        rows = np.vstack([rows, rows @ power(matrix, len(rows), p) % p])
    return rows[:count]


def _smooth(count: int) -> int:
    """A length from `count` on that NumPy transforms quickly."""
    return min(odd << (-(-count // odd) - 1).bit_length() for odd in (1, 3, 5, 9, 15))


@dataclass(frozen=True)
class Algebra:
    p: int
    reductions: Digits  # of the powers of W below 2k - 1
    eta: Digits  # as a matrix

    def multiply(self, a: Digits, b: Digits) -> Digits:
        """By a transform in doubles, along all three axes: its sums are far below 2^53."""
        y, z, w = (a.shape[axis] + b.shape[axis] - 1 for axis in (-3, -2, -1))
        shape, axes = [_smooth(length) for length in (y, z, w)], (-3, -2, -1)
        spectrum = np.fft.rfftn(a, shape, axes) * np.fft.rfftn(b, shape, axes)
        wide = np.rint(np.fft.irfftn(spectrum, shape, axes)[..., :y, :z, :w]) @ self.reductions
        low, high = wide[..., : a.shape[-2], :], wide[..., a.shape[-2] :, :]
        low[..., : high.shape[-2], :] += high @ self.eta
        return (low.astype(np.int64) % self.p).astype(np.int8)

    def reciprocal_series(self, a: Digits, count: int) -> Digits:
        """Of one polynomial with the constant term 1, by Newton's iteration."""
        known = a[:1]
        while (m := len(known)) < count:
            excess = self.multiply(a[: 2 * m], known)[m : 2 * m]
            known = np.concatenate([known, -self.multiply(excess, known)[:m] % self.p])
        return known[:count]
