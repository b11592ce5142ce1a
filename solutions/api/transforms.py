"""The number-theoretic transform and its inverse, for variants that work on spectra."""

from types import ModuleType

import numpy as np
from numpy.typing import NDArray

from solutions.api.arguments import read_modulus
from solutions.api.coefficients import Polynomial, remainders, whole_number
from solutions.field import MAX_TRANSFORM, P
from solutions.moduli import least_prime_factor


def ntt(f: Polynomial, size: int, modulus: int = P) -> NDArray[np.int64]:
    """Return f at the roots of unity of order `size`, a power of two, in bit-reversed order.

    So values 2i and 2i + 1 are at z and -z, and value i of half the size is at z^2. The modulus
    must be a prime that is 1 mod `size`.
    """
    q, size = read_modulus(modulus), whole_number(size, "size", 1, MAX_TRANSFORM)
    _require_roots(size, "size", q)
    words = remainders(f, "f", q, most=MAX_TRANSFORM)
    if len(words) > size:  # x^size is 1 at every root
        rows = np.pad(words, (0, -len(words) % size)).reshape(-1, size)
        words = (rows.sum(axis=0, dtype=np.uint64) % q).astype(np.uint32)
    values: NDArray[np.int64] = _kernels().values_of(words, size, q)
    return values


def intt(values: Polynomial, modulus: int = P) -> NDArray[np.int64]:
    """Return the len(values) coefficients of the polynomial whose `ntt` these values are."""
    q = read_modulus(modulus)
    words = remainders(values, "values", q, most=MAX_TRANSFORM)
    _require_roots(len(words), "the number of values", q)
    coefficients: NDArray[np.int64] = _kernels().coefficients_of(words, q)
    return coefficients


def _kernels() -> ModuleType:
    from solutions.arithmetic import plain_transform

    return plain_transform


def _require_roots(size: int, name: str, q: int) -> None:
    if size.bit_count() != 1:
        raise ValueError(f"{name} must be a power of two, not {size}")
    if (q - 1) % size or least_prime_factor(q) != q:
        raise ValueError(
            f"there is no transform of size {size} mod {q}: "
            f"the modulus must be a prime that is 1 mod {size}"
        )
