"""The one reader of what users pass to the library. What it cannot be sure of, it refuses."""

import operator
from collections.abc import Iterable, Mapping, Set, Sized
from contextlib import suppress
from itertools import chain, islice
from typing import Any

import numpy as np

from solutions.field import MAX_LENGTH, Words

_UNSIGNED = {4: np.dtype(np.uint32), 8: np.dtype(np.uint64)}

Polynomial = Any  # docs/reference/library.md lists what may stand for one


def _package(value: object) -> str:
    return type(value).__module__.partition(".")[0]


def _is_exact(value: object) -> bool:
    return isinstance(value, float) and value.is_integer() and abs(value) < 2**53


def _of_polynomial_class(polynomial: Any, name: str) -> Any:
    """Each has its own order, and iterating over it need not give its coefficients."""
    package, kind = _package(polynomial), type(polynomial).__name__
    if isinstance(polynomial, np.poly1d):
        return polynomial.coeffs[::-1]
    if package == "numpy" and hasattr(polynomial, "mapparms"):
        if kind != "Polynomial" or polynomial.mapparms() != (0, 1):
            raise TypeError(f"{name} must be in powers of x, which this {kind} is not")
        coefficients = polynomial.coef.tolist()  # it turns integers to floats, exact below 2^53
        return [int(x) if _is_exact(x) else x for x in coefficients]
    if package == "flint" and kind.endswith(("_poly", "_series")):
        coefficients = polynomial.coeffs()  # without the zeros that end a series
        return coefficients + [0] * (getattr(polynomial, "prec", 0) - len(coefficients))
    if package == "sympy" and 1 in getattr(polynomial, "shape", ()):
        return list(polynomial)
    if package == "sympy" and getattr(polynomial, "is_univariate", False) is True:
        return polynomial.rep.to_list()[::-1]  # `all_coeffs` would hide a modulus
    return polynomial


def listed(polynomial: Polynomial, name: str, most: int | None = None) -> Any:
    """A list or a flat array, lowest degree first. An iterator is read to `most` items."""
    items = _of_polynomial_class(polynomial, name)
    if isinstance(items, np.ndarray):
        if items.ndim != 1 or (type(items) is not np.ndarray and np.ma.is_masked(items)):
            raise TypeError(f"{name} must be a flat sequence, with no masked entry")
        return np.asarray(items)
    if not isinstance(items, Iterable) and hasattr(items, "__array__"):
        return listed(np.asarray(items), name)
    if not isinstance(items, Mapping | Set | str) and _package(items) != "flint":
        try:
            iterator = iter(items)
        except TypeError:
            pass
        else:
            return list(islice(iterator, None if isinstance(items, Sized) else most))
    raise TypeError(f"{name} must be a sequence, lowest degree first, not {type(items).__name__}")


def _modulus_of(residue: Any) -> int | None:
    if _package(residue) == "flint" and type(residue).__name__ in ("nmod", "fmpz_mod"):
        return int(residue * 0 - 1) + 1
    return int(residue.mod) if _package(residue) == "sympy" and hasattr(residue, "mod") else None


def _integer(coefficient: Any, name: str, modulus: int | None) -> int:
    if type(coefficient) in (int, np.bool_):
        return int(coefficient)
    if (own := _modulus_of(coefficient)) is not None:
        if modulus is None or own % modulus:
            wanted = "integers" if modulus is None else f"integers or residues mod {modulus}"
            raise TypeError(f"{name} must hold {wanted}, not residues mod {own}")
        return int(coefficient)
    with suppress(TypeError, AttributeError):
        is_whole = not hasattr(coefficient, "__index__") and coefficient.denominator == 1
        return operator.index(coefficient.numerator if is_whole else coefficient)
    raise TypeError(f"{name} must hold integers, not {type(coefficient).__name__}")


def integers(polynomial: Polynomial, name: str) -> list[int]:
    items = listed(polynomial, name)
    items = items.tolist() if isinstance(items, np.ndarray) else items
    return [_integer(coefficient, name, None) for coefficient in items]


def _reduced(array: Any, modulus: int) -> Words:
    if array.itemsize < 4 or not array.dtype.isnative:
        array = array.astype("u8" if array.dtype.kind == "u" else "i8")
    # Read as unsigned, a negative number of 32 bits or more is over any modulus.
    if len(array) and np.maximum.reduce(array.view(_UNSIGNED[array.itemsize])) >= modulus:
        array = array.astype(f"{array.dtype.kind}8") % modulus
    if array.itemsize == 4 and array.flags.carray:
        return np.asarray(array.view(np.uint32))
    return np.array(array, np.uint32)


def remainders(polynomial: Polynomial, name: str, modulus: int) -> Words:
    """Return the coefficients in [0, modulus). They may be the caller's own: never write to them.

    An iterator is read until it is known to be over MAX_LENGTH.
    """
    if type(polynomial) is np.ndarray and polynomial.ndim == 1 and polynomial.dtype.kind in "iub":
        return _reduced(polynomial, modulus)
    if isinstance(polynomial, bytes):  # far likelier unparsed text than coefficients
        raise TypeError(f"{name} must be a sequence of integers, not bytes")
    items = listed(polynomial, name, MAX_LENGTH + 1)
    if isinstance(items, list) and set(map(type, items)) <= {int, np.int64}:
        with suppress(OverflowError):
            items = np.array(items, np.int64)
    if isinstance(items, np.ndarray):
        if items.dtype.kind in "iub":
            return _reduced(items, modulus)
        items = items.tolist() if items.dtype.kind == "O" else items
    return np.array([_integer(x, name, modulus) % modulus for x in items], np.uint32)


def rows_of(series: Any, name: str, width: int, modulus: int) -> Words:
    """Read a sequence of polynomials as the rows of a matrix of that width."""
    if type(series) is np.ndarray and series.shape[1:] == (width,):
        return remainders(series.ravel(), name, modulus).reshape(-1, width)
    if isinstance(series, np.ndarray) and series.ndim > 1:
        series = list(series)
    rows = listed(series, name, MAX_LENGTH + 1)
    if all(type(row) in (list, tuple) and len(row) == width for row in rows):
        return remainders(list(chain.from_iterable(rows)), name, modulus).reshape(-1, width)
    matrix = np.zeros((len(rows), width), np.uint32)
    for index, row in enumerate(rows):
        words = remainders(row, f"{name}[{index}]", modulus)
        if len(words) > width:
            raise ValueError(f"{name}[{index}] has {len(words)} numbers; a row has at most {width}")
        matrix[index, : len(words)] = words
    return matrix


def whole_number(value: Any, name: str, least: int | None = None, most: int = MAX_LENGTH) -> int:
    """With no `least`, any."""
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(
            f"{name} must be an integer, not the {type(value).__name__} {value!r}"
        ) from None
    if least is not None and not least <= number <= most:
        raise ValueError(f"{name} must be from {least} to {most}, not {number}")
    return number
