"""The one reader of what users pass to the library. What it cannot be sure of, it refuses."""

import operator
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence, Set, Sized
from contextlib import suppress
from itertools import chain, islice
from typing import Any, TypeVar

import numpy as np

from solutions.field import MAX_LENGTH, Words

_UNSIGNED = {4: np.dtype(np.uint32), 8: np.dtype(np.uint64)}

T = TypeVar("T")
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
        zeros = min(getattr(polynomial, "prec", 0), MAX_LENGTH + 1) - len(coefficients)
        return coefficients + [0] * zeros
    if package == "sympy" and 1 in getattr(polynomial, "shape", ()):
        return list(polynomial)
    if package == "sympy" and getattr(polynomial, "is_univariate", False) is True:
        return polynomial.rep.to_list()[::-1]  # `all_coeffs` would hide a modulus
    return polynomial


def items_of(polynomial: Polynomial, name: str) -> Any:
    """Return a flat array or another iterable, lowest degree first, without reading it."""
    items = _of_polynomial_class(polynomial, name)
    if isinstance(items, np.ndarray):
        if items.ndim != 1 or (type(items) is not np.ndarray and np.ma.is_masked(items)):
            raise TypeError(f"{name} must be a flat sequence, with no masked entry")
        return np.asarray(items)
    if not isinstance(items, Iterable) and hasattr(items, "__array__"):
        return items_of(np.asarray(items), name)
    if not isinstance(items, Mapping | Set | str) and _package(items) != "flint":
        with suppress(TypeError):
            iterator = iter(items)
            return items if isinstance(items, Sized) else iterator
    raise TypeError(f"{name} must be a sequence, lowest degree first, not {type(items).__name__}")


def _known_length(items: Any) -> int:
    """Return the number of items, or 0 for an iterator, which would have to be read."""
    try:
        return len(items) if isinstance(items, Sized) else 0
    except OverflowError:  # a range can be longer than `len` can say
        return sys.maxsize


def _first(items: Any, name: str, needed: int | None, most: int, unit: str) -> Any:
    """Return the first items as a list or an array, and refuse to need more than `most`.

    Without `needed`, all are needed. The others are read too, as far as `most`, so that whether a
    wrong type is refused does not depend on the length of the answer.
    """
    refusal = f"{name} has too many {unit}; the limit is {most}"
    may_be_cut = needed is not None and needed <= most
    if _known_length(items) > most and not may_be_cut:
        raise ValueError(refusal)
    first = items[: most + 1] if isinstance(items, np.ndarray) else list(islice(items, most + 1))
    if len(first) > most and not may_be_cut:
        raise ValueError(refusal)
    return first


def least_length(items: Any, is_zero: Callable[[Any], bool]) -> int:
    """Return a sequence's length without its trailing zeros, from its end, or 0 for an iterator."""
    length = _known_length(items) if isinstance(items, Sequence | np.ndarray) else 0
    while length and is_zero(items[length - 1]):
        length -= 1
    return length


def trimmed(items: Any, read: Callable[[Any], T], zero: T, most: int, refusal: str) -> list[T]:
    """Read each item, and drop the trailing zeros. Over `most` others are a ValueError at once."""
    if least_length(items, lambda x: read(x) == zero) > most:
        raise ValueError(refusal)
    rest = map(read, items)
    coefficients = list(islice(rest, most))
    if any(x != zero for x in rest):
        raise ValueError(refusal)
    while coefficients and coefficients[-1] == zero:
        coefficients.pop()
    return coefficients


def _modulus_of(residue: Any) -> int | None:
    if _package(residue) == "flint" and type(residue).__name__ in ("nmod", "fmpz_mod"):
        return int(residue * 0 - 1) + 1
    return int(residue.mod) if _package(residue) == "sympy" and hasattr(residue, "mod") else None


def integer(coefficient: Any, name: str, modulus: int | None = None) -> int:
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


def _reduced(array: Any, modulus: int) -> Words:
    if array.itemsize < 4 or not array.dtype.isnative:
        array = array.astype("u8" if array.dtype.kind == "u" else "i8")
    # Read as unsigned, a negative number of 32 bits or more is over any modulus.
    if len(array) and np.maximum.reduce(array.view(_UNSIGNED[array.itemsize])) >= modulus:
        array = array.astype(f"{array.dtype.kind}8") % modulus
    if array.itemsize == 4 and array.flags.carray:
        return np.asarray(array.view(np.uint32))
    return np.array(array, np.uint32)


def remainders(
    polynomial: Polynomial,
    name: str,
    modulus: int,
    needed: int | None = None,
    most: int = MAX_LENGTH,
) -> Words:
    """Return the coefficients in [0, modulus). They may be the caller's own: never write to them.

    With `needed`, only so many are returned. More than `most` are a ValueError.
    """
    if isinstance(polynomial, bytes):  # far likelier unparsed text than coefficients
        raise TypeError(f"{name} must be a sequence of integers, not bytes")
    is_array = type(polynomial) is np.ndarray and polynomial.ndim == 1
    if not is_array or len(polynomial) > most:
        polynomial = _first(items_of(polynomial, name), name, needed, most, "coefficients")
    return _words(polynomial, name, modulus)[:needed]


def _words(items: Any, name: str, modulus: int) -> Words:
    if isinstance(items, list) and set(map(type, items)) <= {int, np.int64}:
        with suppress(OverflowError):
            items = np.array(items, np.int64)
    if isinstance(items, np.ndarray):
        if items.dtype.kind in "iub":
            return _reduced(items, modulus)
        items = items.tolist() if items.dtype.kind == "O" else items
    return np.array([integer(x, name, modulus) % modulus for x in items], np.uint32)


def rows_of(
    series: Any, name: str, width: int, modulus: int, most: int, is_cut: bool = False
) -> Words:
    """Read a sequence of polynomials as the rows of a matrix of that width.

    More than `most` rows are a ValueError, unless the rest `is_cut` off.
    """
    is_matrix = isinstance(series, np.ndarray) and series.ndim > 1
    items = series if is_matrix else items_of(series, name)
    rows = _first(items, name, most if is_cut else None, most, f"rows of {width}")[:most]
    if type(rows) is np.ndarray and rows.shape[1:] == (width,):
        return _words(rows.ravel(), name, modulus).reshape(-1, width)
    if all(type(row) in (list, tuple) and len(row) == width for row in rows):
        return _words(list(chain.from_iterable(rows)), name, modulus).reshape(-1, width)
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
