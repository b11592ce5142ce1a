"""Products, reciprocals, logarithms, exponentials, powers and shifts of series."""

from types import ModuleType

import numpy as np
from numpy.typing import NDArray

from solutions.api.arguments import read_modulus, read_series, require_unit, term
from solutions.api.coefficients import Polynomial, remainders, whole_number
from solutions.field import MAX_LENGTH, P
from solutions.moduli import can_divide_below, least_prime_factor, small_exponent
from solutions.runtime import dispatch

_PRODUCT = 1 / 64  # of a short composition, in plain NumPy


def multiply(
    f: Polynomial, g: Polynomial, n: int | None = None, modulus: int = P
) -> NDArray[np.int64]:
    """Return the first `n` coefficients of f g, by default all len(f) + len(g) - 1 of them."""
    q = read_modulus(modulus)
    n = None if n is None else whole_number(n, "n", 0, 2 * MAX_LENGTH)
    a = remainders(f, "f", q, n)
    b = a if g is f else remainders(g, "g", q, n)
    if not len(a) or not len(b):
        return np.zeros(n or 0, np.int64)
    n = len(a) + len(b) - 1 if n is None else n
    return dispatch.call(_operations, "multiply", max(len(a), len(b)), _PRODUCT, f=a, g=b, n=n, q=q)


def inverse(f: Polynomial, n: int | None = None, modulus: int = P) -> NDArray[np.int64]:
    """Return the first `n` (default `len(f)`) coefficients of 1 / f. f[0] must be a unit."""
    q = read_modulus(modulus)
    series, n = read_series(f, "f", n, q)
    require_unit(term(series, 0), "f[0]", q, "f has no reciprocal")
    return (
        dispatch.call(_operations, "inverse", n, 3 * _PRODUCT, f=series[:n], n=n, q=q)
        if n
        else _one(0)
    )


def log(f: Polynomial, n: int | None = None, modulus: int = P) -> NDArray[np.int64]:
    """Return the first `n` (default `len(f)`) coefficients of log f.

    f[0] must be 1, and the modulus must have no prime factor below n.
    """
    q = read_modulus(modulus)
    series, n = read_series(f, "f", n, q)
    _require_defined("log", term(series, 0), 1, n, q)
    return (
        dispatch.call(_operations, "log", n, 4 * _PRODUCT, f=series[:n], n=n, q=q) if n else _one(0)
    )


def exp(f: Polynomial, n: int | None = None, modulus: int = P) -> NDArray[np.int64]:
    """Return the first `n` (default `len(f)`) coefficients of exp f.

    f[0] must be 0, and the modulus must have no prime factor below n.
    """
    q = read_modulus(modulus)
    series, n = read_series(f, "f", n, q)
    _require_defined("exp", term(series, 0), 0, n, q)
    if not n or not len(series):
        return _one(n)
    return dispatch.call(_operations, "exp", n, 7 * _PRODUCT, f=series[:n], n=n, q=q)


def power(f: Polynomial, k: int, n: int | None = None, modulus: int = P) -> NDArray[np.int64]:
    """Return the first `n` (default `len(f)`) coefficients of f^k, for a whole k of any size.

    f^0 is 1, even if f is 0. For k < 0, f[0] must be a unit.
    """
    q = read_modulus(modulus)
    (series, n), k = read_series(f, "f", n, q), whole_number(k, "k")
    if k < 0:
        require_unit(term(series, 0), "f[0]", q, "f has no negative powers")
    k = small_exponent(k, n, q)
    if not n or not k:
        return _one(n)
    if not len(series):
        return np.zeros(n, np.int64)
    return dispatch.call(
        _operations, "power", n, (2 * k.bit_length() + 3) * _PRODUCT, f=series[:n], k=k, n=n, q=q
    )


def taylor_shift(f: Polynomial, c: int, modulus: int = P) -> NDArray[np.int64]:
    """Return the len(f) coefficients of f(x + c)."""
    q = read_modulus(modulus)
    (series, n), c = read_series(f, "f", None, q), whole_number(c, "c") % q
    if not n or not c:
        return series.astype(np.int64)
    return dispatch.call(_operations, "taylor_shift", n, 8 * _PRODUCT, f=series, c=c, q=q)


def _operations() -> ModuleType:
    from solutions.series import operations

    return operations


def _one(n: int) -> NDArray[np.int64]:
    return np.eye(1, n, dtype=np.int64).ravel()


def _require_defined(name: str, constant: int, wanted: int, n: int, q: int) -> None:
    if constant != wanted:
        raise ValueError(f"{name} f needs f[0] to be {wanted} mod {q}, and it is {constant}")
    if not can_divide_below(n, q):
        p = least_prime_factor(q)
        raise ValueError(
            f"{name} f has at most {p} coefficients mod {q}, not {n}: the next divides by {p}"
        )
