"""Composition, and the functions that are built on it."""

from types import ModuleType

import numpy as np
from numpy.typing import NDArray

from solutions.api.arguments import read_modulus, read_series, require_unit, term
from solutions.api.coefficients import Polynomial, remainders, whole_number
from solutions.field import P, Words
from solutions.runtime import dispatch


def compose(
    f: Polynomial, g: Polynomial, n: int | None = None, modulus: int = P, *, threads: int = 1
) -> NDArray[np.int64]:
    """Return the first `n` (default `len(f)`) coefficients of f(g).

    A long composition uses up to that many threads, and at most one for each core.
    """
    q, threads = read_modulus(modulus), whole_number(threads, "threads", 1)
    outer = remainders(f, "f", q)
    n = len(outer) if n is None else whole_number(n, "n", 0)
    inner, length = remainders(g, "g", q, n), max(n, len(outer))
    return dispatch.call(
        _fastest, "compose", length, 1, f=outer, g=inner, n=n, q=q, threads=threads
    )


def compose_mod(f: Polynomial, g: Polynomial, h: Polynomial, modulus: int = P) -> NDArray[np.int64]:
    """Return the deg h coefficients of f(g) mod h. The leading coefficient of h must be a unit."""
    q = read_modulus(modulus)
    outer, inner, divisor = (
        np.trim_zeros(remainders(a, name, q), "b") for a, name in ((f, "f"), (g, "g"), (h, "h"))
    )
    if not len(divisor):
        raise ValueError(f"h must not be zero mod {q}")
    require_unit(int(divisor[-1]), "its leading coefficient", q, "there is no remainder mod h")
    if len(divisor) == 1 or not len(outer):
        return np.zeros(len(divisor) - 1, np.int64)
    length = max(map(len, (outer, inner, divisor)))
    return dispatch.call(
        _brent_kung_mod_h, "compose_mod", length, 64, f=outer, g=inner, h=divisor, q=q
    )


def revert(g: Polynomial, n: int | None = None, modulus: int = P) -> NDArray[np.int64]:
    """Return the first `n` (default `len(g)`) coefficients of the h with g(h) = x.

    g[0] must be 0, and g[1] a unit.
    """
    q = read_modulus(modulus)
    series, n = read_series(g, "g", n, q)
    _require_reversible(series, q)
    if n < 2:
        return np.zeros(n, np.int64)
    return dispatch.call(_reversion, "revert", n, 2, g=series[:n], n=n, q=q)


def iterate(g: Polynomial, k: int, n: int | None = None, modulus: int = P) -> NDArray[np.int64]:
    """Return the first `n` (default `len(g)`) coefficients of g(g(...)), k times.

    g[0] must be 0. k = 0 gives x, and k < 0 iterates the reversion, for which g[1] must be a unit.
    """
    q = read_modulus(modulus)
    (series, n), k = read_series(g, "g", n, q), whole_number(k, "k")
    if k < 0:
        _require_reversible(series, q)
    elif term(series, 0):
        raise ValueError(f"g can only be iterated if g[0] is 0 mod {q}, and it is {series[0]}")
    if n < 2:
        return np.zeros(n, np.int64)
    return dispatch.call(
        _iteration, "iterate", n, max(2 * k.bit_length(), 1), g=series[:n], k=k, n=n, q=q
    )


def power_projection(
    g: Polynomial, weights: Polynomial, count: int, modulus: int = P
) -> NDArray[np.int64]:
    """Return, for each i below `count`, the sum over j of weights[j] [x^j] g^i."""
    q = read_modulus(modulus)
    form, count = remainders(weights, "weights", q), whole_number(count, "count", 0)
    series = remainders(g, "g", q, len(form))
    if not count or not len(form):
        return np.zeros(count, np.int64)
    length = max(len(form), count)
    return dispatch.call(
        _power_projection, "power_projection", length, 1, g=series, weights=form, count=count, q=q
    )


def _require_reversible(g: Words, q: int) -> None:
    if term(g, 0):
        raise ValueError(f"g has no inverse: g[0] must be 0 mod {q}, and it is {g[0]}")
    require_unit(term(g, 1), "g[1]", q, "g has no inverse")


def _fastest() -> ModuleType:
    from solutions.composition import fastest

    return fastest


def _brent_kung_mod_h() -> ModuleType:
    from solutions.mod_h import brent_kung

    return brent_kung


def _reversion() -> ModuleType:
    from solutions.series import reversion

    return reversion


def _iteration() -> ModuleType:
    from solutions.series import iteration

    return iteration


def _power_projection() -> ModuleType:
    from solutions.series import power_projection

    return power_projection
