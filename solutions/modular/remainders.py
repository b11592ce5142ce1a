"""Composition by products mod h, which needs no roots. n is the degree of h, and m is len(f)."""

from math import isqrt

from flint import acb_mat, acb_poly


class _Residues:
    """Barrett's reduction: with x^(2n - 1) / h known, a remainder costs two products."""

    def __init__(self, h: acb_poly) -> None:
        self._h, self._n = h, h.degree()
        self._reciprocal = divmod(acb_poly([1]).left_shift(2 * self._n - 1), h)[0]

    def multiply(self, a: acb_poly, b: acb_poly) -> acb_poly:
        product, n = a * b, self._n
        quotient = (product.right_shift(n) * self._reciprocal).right_shift(n - 1)
        return (product - quotient * self._h).truncate(n)


def horner(f: acb_poly, g: acb_poly, h: acb_poly) -> acb_poly:
    """m products mod h."""
    residues, g, total = _Residues(h), g % h, acb_poly([])
    for coefficient in reversed(f.coeffs()):
        total = residues.multiply(total, g) + coefficient
    return total


def baby_giant(f: acb_poly, g: acb_poly, h: acb_poly) -> acb_poly:
    """Brent and Kung's 2 sqrt(m) products mod h, and mn products of numbers as one of matrices."""
    residues, g, block = _Residues(h), g % h, isqrt(len(f)) + 1
    powers = [acb_poly([1])]
    while len(powers) <= block:
        powers.append(residues.multiply(powers[-1], g))
    giant_step = powers.pop()
    weights = [[f[start + i] for i in range(block)] for start in range(0, len(f) or 1, block)]
    baby_steps = [[power[i] for i in range(h.degree())] for power in powers]
    total = acb_poly([])
    for row in reversed((acb_mat(weights) * acb_mat(baby_steps)).tolist()):
        total = residues.multiply(total, giant_step) + acb_poly(row)
    return total
