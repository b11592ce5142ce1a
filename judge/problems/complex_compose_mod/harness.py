"""The harness parses an input, calls `compose(f, g, h, bits)` on it, and writes the result."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING, Any

import solutions.modular
from judge.problems.complex_compose_mod import decimals
from judge.problems.complex_compose_mod.formats import read_input
from judge.problems.source import Text
from solutions.modular.gaussian import Gaussian

if TYPE_CHECKING:
    from flint import fmpz

Compose = Callable[[list[Gaussian], list[Gaussian], list[Gaussian], int], Any]


def built_in(name: str) -> Compose:
    return partial(solutions.modular.compose, method=name)


def _units(part: Any, one: "fmpz") -> "fmpz":
    """Return `part` times `one`, rounded down. It is a rational, a float or a ball's midpoint."""
    units: fmpz
    if hasattr(part, "mid"):
        mantissa, exponent = part.mid().man_exp()
        units = (
            mantissa * one << int(exponent) if exponent >= 0 else mantissa * one >> int(-exponent)
        )
    else:
        exact = Fraction(part) if isinstance(part, float) else part
        units = int(exact.numerator) * one // int(exact.denominator)
    return units


def _parts(number: Any) -> tuple[Any, Any]:
    """Return the real and the imaginary part of a pair, a complex number or a real one."""
    if isinstance(number, tuple | list):
        real, imaginary = number
        return real, imaginary
    return (number.real, number.imag) if hasattr(number, "imag") else (number, 0)


def run(compose: Compose, clean_input: Text) -> bytes:
    from flint import fmpz

    clean_input = bytes(clean_input)  # which lets go of a mapped file
    instance = read_input(clean_input, "input")
    places, degree = decimals.places_for(instance.bits), instance.degree
    result, one = compose(*instance), fmpz(10) ** places
    try:
        parts = [_units(part, one) for number in result for part in _parts(number)]
    except (TypeError, ValueError, AttributeError, OverflowError):
        return b"<not-finite-numbers>\n"
    return decimals.written(parts + [fmpz(0)] * (2 * degree - len(parts)), places)
