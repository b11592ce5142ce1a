"""The checks that the public functions share."""

from math import gcd

from solutions.api.coefficients import Polynomial, remainders, whole_number
from solutions.field import MAX_MODULUS, Words


def read_modulus(modulus: int) -> int:
    return whole_number(modulus, "the modulus", 2, MAX_MODULUS)


def read_series(series: Polynomial, name: str, n: int | None, q: int) -> tuple[Words, int]:
    """Return the coefficients that matter mod x^n, and `n`, which is by default their number."""
    n = None if n is None else whole_number(n, "n", 0)
    # Whether there is an answer can depend on the first two, whatever n is.
    words = remainders(series, name, q, None if n is None else max(n, 2))
    return words, len(words) if n is None else n


def term(series: Words, degree: int) -> int:
    return int(series[degree]) if degree < len(series) else 0


def require_unit(value: int, name: str, q: int, failure: str) -> None:
    """Raise a ValueError that starts with `failure`, unless the value has an inverse mod q."""
    if not value:
        raise ValueError(f"{failure}: {name} must not be 0 mod {q}")
    if gcd(value, q) > 1:
        raise ValueError(f"{failure}: {name} must be coprime to the modulus {q}, and it is {value}")
