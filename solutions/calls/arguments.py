"""The checks that the public functions share."""

from math import gcd

from solutions.coefficients import Polynomial, remainders, whole_number
from solutions.field import MAX_LENGTH, MAX_MODULUS, Words


def read_modulus(modulus: int) -> int:
    return whole_number(modulus, "the modulus", 2, MAX_MODULUS)


def within_limit(series: Words, name: str) -> Words:
    if len(series) > MAX_LENGTH:
        raise ValueError(f"{name} has too many coefficients; the limit is {MAX_LENGTH}")
    return series


def read_series(series: Polynomial, name: str, n: int | None, q: int) -> tuple[Words, int]:
    """Return the coefficients, and `n`, which is by default their number."""
    words = remainders(series, name, q)
    return words, len(within_limit(words, name)) if n is None else whole_number(n, "n", 0)


def term(series: Words, degree: int) -> int:
    return int(series[degree]) if degree < len(series) else 0


def require_unit(value: int, name: str, q: int, failure: str) -> None:
    """Raise a ValueError that starts with `failure`, unless the value has an inverse mod q."""
    if not value:
        raise ValueError(f"{failure}: {name} must not be 0 mod {q}")
    if gcd(value, q) > 1:
        raise ValueError(f"{failure}: {name} must be coprime to the modulus {q}, and it is {value}")
