"""Composition by evaluation and interpolation, Pan's method in Hart and Novocin's comparison.

Mod 2^K + 1, the number 2 is a root of unity of order 2K, so a transform takes only shifts. g is
transformed, f is evaluated at each of its values by Horner's rule, and the result is transformed
back. K is so large that the remainders tell the coefficients.
"""

from flint import fmpz

from solutions.field import power_of_two_from, round_up
from solutions.integer.limits import composition_bits, composition_length


class _FermatRing:
    def __init__(self, bits: int) -> None:
        self.bits, self._mask = bits, (fmpz(1) << bits) - 1
        self.modulus = self._mask + 2

    def fold(self, x: fmpz) -> fmpz:
        """The same remainder, in about K bits and with either sign, from about 2K."""
        return (x & self._mask) - (x >> self.bits)

    def transform(self, a: list[fmpz], shift: int) -> list[fmpz]:
        """The values at the powers of 2^shift, whose order is len(a)."""
        if len(a) == 1:
            return a
        even, odd = self.transform(a[::2], 2 * shift), self.transform(a[1::2], 2 * shift)
        twisted = [self.fold(value << i * shift) for i, value in enumerate(odd)]
        pairs = list(zip(even, twisted, strict=True))
        return [u + v for u, v in pairs] + [u - v for u, v in pairs]

    def horner(self, f: list[fmpz], x: fmpz) -> fmpz:
        total, x = fmpz(0), x % self.modulus
        for coefficient in reversed(f):
            total = self.fold(total * x) + coefficient
        return total


def compose(f: list[int], g: list[int]) -> list[int]:
    """n products of mn bits at each of mn points."""
    length = composition_length(len(f), len(g))
    points = power_of_two_from(max(length, len(g), 2))
    ring = _FermatRing(round_up(composition_bits(f, g) + 1, points // 2))
    shift, outer = 2 * ring.bits // points, [*map(fmpz, f)]
    values = ring.transform([*map(fmpz, g + [0] * (points - len(g)))], shift)
    # The same transform again gives `points` times the coefficients, in reverse order.
    scaled = ring.transform([ring.horner(outer, x) for x in values], shift)
    over_points, half = ring.bits - (points.bit_length() - 1), ring.modulus // 2  # 2^K = -1
    return [
        int((half - ring.fold(scaled[-i] << over_points)) % ring.modulus - half)
        for i in range(length)
    ]
