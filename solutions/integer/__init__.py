"""Composition and division in Z[x]. They need python-flint for its products.

A polynomial is a list of int, lowest degree first. A result has no trailing zeros, so zero is [].
"""

from functools import partial
from typing import Any

from solutions.api.coefficients import Polynomial, integer, items_of, least_length, trimmed
from solutions.integer import limits
from solutions.runtime.optional_flint import require_flint

__all__ = ["compose", "divide"]


def compose(f: Polynomial, g: Polynomial) -> list[int]:
    """All of f(g).

    Raises ValueError if it could take over 2^30 bits, and TypeError for what is no integer.
    """
    f, g, bits = items_of(f, "f"), items_of(g, "g"), limits.MOST_COMPOSITION_BITS
    g_length = least_length(g, lambda x: integer(x, "g") == 0)
    outer = _polynomial(f, "f", limits.longest_composed_with(g_length), bits)
    inner = _polynomial(g, "g", limits.longest_composed_with(len(outer)), bits)
    limits.check_composition(outer, inner)
    require_flint()
    from solutions.integer.methods import composition_method

    return composition_method("balanced")(outer, inner)


def divide(f: Polynomial, g: Polynomial) -> tuple[list[int], list[int]]:
    """q and r with f = q g + r, by FLINT's convention where g's leading coefficient is no unit.

    From the top, a coefficient that is smaller than it in size stays, and any other is divided by
    it, rounding down. So r can be as long as f. Raises ZeroDivisionError if g is zero, ValueError
    once q reaches 2^34 bits, and TypeError for what is no integer.
    """
    f, g, bits = items_of(f, "f"), items_of(g, "g"), limits.MOST_QUOTIENT_BITS
    divisor = _polynomial(g, "g", limits.LONGEST, bits)
    dividend = _polynomial(f, "f", limits.LONGEST + len(divisor), bits)
    if not divisor:
        raise ZeroDivisionError("division by the zero polynomial")
    require_flint()
    from solutions.integer.methods import quotient_and_remainder

    return quotient_and_remainder(dividend, divisor)


def _polynomial(items: Any, name: str, most: int, result_bits: int) -> list[int]:
    refusal = (
        f"{name} has too many coefficients, over {most}; the limit is "
        f"2^{result_bits.bit_length() - 1} bits in the result"
    )
    return trimmed(items, partial(integer, name=name), 0, most, refusal)
