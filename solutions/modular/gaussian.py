"""Exact polynomials over Q(i), and the limits on their sizes."""

from fractions import Fraction

from solutions.api.coefficients import Polynomial, items_of, trimmed

Gaussian = tuple[Fraction, Fraction]
Coefficient = int | Fraction | tuple[int | Fraction, int | Fraction]

ZERO, ONE = (Fraction(0), Fraction(0)), (Fraction(1), Fraction(0))

MOST_DEGREE, MOST_LENGTH = 1024, 4096  # of h; of f and g
MOST_BITS = 2**24  # in all the coefficients of a result


def check_sizes(length: int, degree: int, bits: int) -> None:
    if length > MOST_LENGTH:
        raise ValueError(f"f and g may have {MOST_LENGTH} coefficients, not {length}")
    if not 1 <= degree <= MOST_DEGREE:
        raise ValueError(f"the degree of h must be from 1 to {MOST_DEGREE}, not {degree}")
    if not 1 <= bits <= MOST_BITS // degree:
        raise ValueError(
            f"at degree {degree}, bits must be from 1 to {MOST_BITS // degree}, not {bits}"
        )


def _gaussian(coefficient: Coefficient) -> Gaussian:
    parts = coefficient if isinstance(coefficient, tuple | list) else (coefficient, 0)
    real, imaginary = (Fraction(int(x.numerator), int(x.denominator)) for x in parts)
    return real, imaginary


def polynomial(coefficients: Polynomial, name: str, is_modulus: bool = False) -> list[Gaussian]:
    """Return the exact coefficients without trailing zeros. Too many are a ValueError."""

    def read(coefficient: Coefficient) -> Gaussian:
        try:
            return _gaussian(coefficient)
        except (AttributeError, TypeError, ValueError):
            raise TypeError(
                f"{name} must be a sequence of int, Fraction, or pairs (real, imaginary) of these"
            ) from None

    most, limit = MOST_LENGTH, f"f and g may have {MOST_LENGTH} coefficients"
    if is_modulus:
        most, limit = MOST_DEGREE + 1, f"the degree of h must be from 1 to {MOST_DEGREE}"
    refusal = f"{name} has too many coefficients: {limit}"
    return trimmed(items_of(coefficients, name), read, ZERO, most, refusal)
