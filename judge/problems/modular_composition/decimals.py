"""The output has a line for each coefficient, with its real and imaginary parts as decimals."""

import re
from collections.abc import Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from judge.common.errors import excerpt

if TYPE_CHECKING:
    from flint import fmpz

# This many decimal places are kept beyond the tolerance, so that rounding an answer or an output
# widens the tolerance by a factor under 1 + 10^-19.
GUARD_PLACES = 20

_DECIMAL = re.compile(r"([-+]?)(?=\.?[0-9])([0-9]*)\.?([0-9]*)(?:[eE]([-+]?[0-9]{1,7}))?")


def places_for(bits: int) -> int:
    """Return how many decimal places are written for a tolerance of 2^-bits."""
    return bits * 30103 // 100000 + 1 + GUARD_PLACES


def written(parts: Sequence["fmpz"], places: int) -> bytes:
    """Return the output for real and imaginary parts, given in turn in units of 10^-places."""

    def decimal(units: "fmpz") -> str:
        digits = str(abs(units)).zfill(places + 1)
        return f"{'-' if units < 0 else ''}{digits[:-places]}.{digits[-places:]}"

    pairs = zip(parts[::2], parts[1::2], strict=True)
    return "".join(f"{decimal(a)} {decimal(b)}\n" for a, b in pairs).encode()


def _units(word: str, places: int) -> "fmpz | None":
    """Return a decimal in units of 10^-places, rounded toward 0, or None if it is not a number."""
    from flint import fmpz

    if not (match := _DECIMAL.fullmatch(word)):
        return None
    sign, whole, fraction, exponent = match.groups()
    count = max(len(whole) + int(exponent or 0) + places, 0)
    units = fmpz((whole + fraction)[:count].ljust(count, "0") or "0")
    return -units if sign == "-" else units


def check(clean_input: bytes, answer: bytes, output: bytes) -> str | None:
    """Return what is wrong, or None if each part is within 2^-bits of the exact answer's."""
    from flint import fmpz

    bits = int(clean_input[: clean_input.index(b"\n")].split()[-1])
    places, expected = places_for(bits), answer.decode().split()
    got, one = output.decode(errors="backslashreplace").split(), fmpz(10) ** places
    for index, (right, word) in enumerate(zip(expected, got, strict=False)):
        place = f"{('real', 'imaginary')[index % 2]} part of the coefficient of x^{index // 2}"
        exact, units = _units(right, places), _units(word, places)
        assert exact is not None
        if units is None:
            return f"{place}: {excerpt(word)} is not a decimal number"
        if (error := abs(units - exact)) > (one >> bits) + 2:
            return (
                f"{place}: expected {excerpt(right)}, got {excerpt(word)}, which is off by about "
                f"2^{error.bit_length() - one.bit_length()}; the tolerance is 2^-{bits}"
            )
    if len(got) != len(expected):
        return f"the output has {len(got)} numbers instead of {len(expected)}"
    return None


def _scaled(part: Any, one: "fmpz") -> "fmpz":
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


def result_written(result: Any, degree: int, places: int) -> bytes:
    """Return the output for whatever a function solution gave, padded to `degree` coefficients."""
    from flint import fmpz

    one = fmpz(10) ** places
    try:
        parts = [_scaled(part, one) for number in result for part in _parts(number)]
    except (TypeError, ValueError, AttributeError, OverflowError):
        return b"<not-finite-numbers>\n"
    return written(parts + [fmpz(0)] * (2 * degree - len(parts)), places)
