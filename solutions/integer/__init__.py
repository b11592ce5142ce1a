"""Composition and division in Z[x]. They need python-flint for its products.

A polynomial is a list of int, lowest degree first. A result has no trailing zeros, so zero is [].
"""

import operator
from collections.abc import Iterable

from solutions.extra import require_flint
from solutions.integer import limits

__all__ = ["compose", "divide"]


def compose(f: Iterable[int], g: Iterable[int]) -> list[int]:
    """All of f(g).

    Raises ValueError if it could take over 2^30 bits, and TypeError for what is no integer.
    """
    outer, inner = _polynomial(f, "f"), _polynomial(g, "g")
    limits.check_composition(outer, inner)
    require_flint()
    from solutions.integer.methods import composition_method

    return composition_method("balanced")(outer, inner)


def divide(f: Iterable[int], g: Iterable[int]) -> tuple[list[int], list[int]]:
    """q and r with f = q g + r, by FLINT's convention where g's leading coefficient is no unit.

    From the top, a coefficient that is smaller than it in size stays, and any other is divided by
    it, rounding down. So r can be as long as f. Raises ZeroDivisionError if g is zero, ValueError
    if q could take over 2^34 bits, and TypeError for what is no integer.
    """
    dividend, divisor = _polynomial(f, "f"), _polynomial(g, "g")
    if not divisor:
        raise ZeroDivisionError("division by the zero polynomial")
    limits.check_division(dividend, divisor)
    require_flint()
    from solutions.integer.methods import quotient_and_remainder

    return quotient_and_remainder(dividend, divisor)


def _polynomial(coefficients: Iterable[int], name: str) -> list[int]:
    try:
        integers = [*map(operator.index, coefficients)]
    except TypeError as error:
        raise TypeError(f"{name} must be a sequence of integers: {error}") from None
    while integers and not integers[-1]:
        integers.pop()
    return integers
