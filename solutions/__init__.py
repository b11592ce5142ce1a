"""The mathematics of polyjudge. The library is `compose`, and the packages `integer` and `modular`.

All else here is internal.
"""

import operator

import numpy as np
from numpy.typing import ArrayLike, NDArray

from solutions.field import MAX_LENGTH, MAX_MODULUS, P, Words

__all__ = ["MAX_LENGTH", "compose"]


def compose(
    f: ArrayLike, g: ArrayLike, n: int | None = None, modulus: int = P
) -> NDArray[np.int64]:
    """The first `n` (default `len(f)`) coefficients of f(g) mod `modulus`, lowest degree first.

    `f` and `g` are sequences of integers, which are reduced first. An empty one is zero. The
    modulus is any from 2 to 2^31 - 1. Raises ValueError for another, or if `n` or `len(f)` is over
    MAX_LENGTH, and TypeError for what is no integer.
    """
    outer, inner = _integers(f, "f"), _integers(g, "g")
    n = len(outer) if n is None else operator.index(n)
    modulus = operator.index(modulus)
    if not 2 <= modulus <= MAX_MODULUS:
        raise ValueError(f"the modulus must be from 2 to {MAX_MODULUS}, not {modulus}")
    if not 0 <= n <= MAX_LENGTH:
        raise ValueError(f"n must be from 0 to {MAX_LENGTH}, not {n}")
    if len(outer) > MAX_LENGTH:
        raise ValueError(f"f has {len(outer)} coefficients; the limit is {MAX_LENGTH}")
    reduced_f, reduced_g = _reduced(outer, "f", modulus), _reduced(inner[:n], "g", modulus)

    from solutions.series import fastest  # numba takes a second to import: refuse before that

    return fastest.compose(reduced_f, reduced_g, n, modulus).astype(np.int64)


def _integers(coefficients: ArrayLike, name: str) -> NDArray[np.generic]:
    array = np.asarray(coefficients)
    if array.dtype.kind == "f" and not isinstance(coefficients, np.ndarray):
        array = np.asarray(coefficients, dtype=object)  # NumPy makes floats of [-1, 2**63]
    if array.ndim != 1:
        raise TypeError(f"{name} must be a flat sequence of integers")
    if array.dtype.kind not in "iubO" and len(array):
        raise TypeError(f"{name} must hold integers, not {array.dtype}")
    return array


def _reduced(array: NDArray[np.generic], name: str, modulus: int) -> Words:
    if array.dtype.kind in "iub" and (not len(array) or 0 <= array.min() <= array.max() < modulus):
        return array.astype(np.uint32)
    if array.dtype.kind in "iu":
        return np.array(array.astype(f"{array.dtype.kind}8") % modulus, np.uint32)
    try:
        return np.array([operator.index(c) % modulus for c in array.tolist()], np.uint32)
    except TypeError as error:
        raise TypeError(f"{name} must hold integers: {error}") from None
