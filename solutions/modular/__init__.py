"""f(g) mod h over the complex numbers, to a requested accuracy. It needs python-flint.

A polynomial is a list, lowest degree first, of int, Fraction, or pairs (real, imaginary) of these.
"""

import threading
from typing import TYPE_CHECKING

from solutions.api.coefficients import Polynomial, whole_number
from solutions.modular.gaussian import ONE, check_sizes, polynomial
from solutions.runtime.optional_flint import require_flint

if TYPE_CHECKING:
    from flint import acb

__all__ = ["METHODS", "compose"]

METHODS = ("horner", "baby_giant", "roots")

_PRECISION = threading.Lock()  # python-flint has one working precision for all threads


def compose(
    f: Polynomial,
    g: Polynomial,
    h: Polynomial,
    bits: int,
    method: str = "baby_giant",
) -> list["acb"]:
    """A ball of radius at most 2^-bits around each of the deg h coefficients of f(g) mod h.

    h must be monic, and for the method "roots" have no repeated root. Raises ValueError if not, or
    past a size limit, and TypeError for a coefficient that is not exact.
    """
    outer, inner = polynomial(f, "f"), polynomial(g, "g")
    modulus = polynomial(h, "h", is_modulus=True)
    bits = whole_number(bits, "bits")
    if method not in METHODS:
        raise ValueError(f"the method must be one of {', '.join(METHODS)}, not {method!r}")
    if len(modulus) < 2 or modulus[-1] != ONE:
        raise ValueError("h must be monic, of degree at least 1")
    check_sizes(max(len(outer), len(inner)), len(modulus) - 1, bits)
    require_flint()
    from solutions.modular import balls, remainders, roots

    compose_balls = remainders.horner if method == "horner" else remainders.baby_giant
    with _PRECISION:
        if method == "roots":
            return roots.compose(outer, inner, modulus, bits)
        return balls.accurate(
            lambda _: compose_balls(*map(balls.enclosure, (outer, inner, modulus))),
            len(modulus) - 1,
            bits,
        )
