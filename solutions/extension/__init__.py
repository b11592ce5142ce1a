"""Composition of power series over F_p[t]/(h), which is GF(p^k) if h is irreducible of degree k.

An element is a row of k numbers, and a series has a row for each power of x. Both go lowest degree
first.
"""

from types import ModuleType

import numpy as np
from numpy.typing import NDArray

from solutions.api.coefficients import Polynomial, remainders, rows_of, whole_number
from solutions.field import MAX_MODULUS
from solutions.moduli import least_prime_factor
from solutions.runtime import dispatch

__all__ = ["compose"]

MAX_DEGREE = 256  # of h: a product of two elements costs k^2
MAX_NUMBERS = 2**20  # in a series: its products then fit the longest transform


def compose(
    f: Polynomial, g: Polynomial, p: int, h: Polynomial, n: int | None = None
) -> NDArray[np.int64]:
    """Return the first `n` (default `len(f)`) rows of f(g), for a prime p and a monic h.

    A row of f or g that is shorter than k ends in zeros.
    """
    p = whole_number(p, "p", 2, MAX_MODULUS)
    if least_prime_factor(p) < p:
        raise ValueError(f"p must be a prime, and {p} is a multiple of {least_prime_factor(p)}")
    divisor = tuple(np.trim_zeros(remainders(h, "h", p), "b").tolist())
    if not 1 <= (k := len(divisor) - 1) <= MAX_DEGREE:
        raise ValueError(f"h must have a degree from 1 to {MAX_DEGREE} mod {p}")
    if divisor[-1] != 1:
        raise ValueError(f"h must be monic, and its leading coefficient is {divisor[-1]} mod {p}")
    most = MAX_NUMBERS // k
    outer, inner = rows_of(f, "f", k, p, most), rows_of(g, "g", k, p, most, is_cut=True)
    n = len(outer) if n is None else whole_number(n, "n", 0, most)
    if not n or not len(outer):
        return np.zeros((n, k), np.int64)
    inner = inner[:n] if len(inner) else np.zeros((1, k), np.uint32)
    length = max(n, len(outer))
    cost = length * k + 256
    return dispatch.call(
        _fastest, "compose_in_extension", length, cost, f=outer, g=inner, n=n, q=p, h=divisor
    )


def _fastest() -> ModuleType:
    from solutions.extension import fastest

    return fastest


def __dir__() -> list[str]:
    return __all__
