"""Products of polynomials, on any of the arithmetics."""

from collections.abc import Sequence

from solutions.arithmetic import Arithmetic
from solutions.arithmetic.words import R
from solutions.field import P, Words, aligned, fill, power_of_two_from, reciprocal


class Factor:
    """A polynomial that several products share, and so its spectrum, once one has needed it."""

    def __init__(self, coefficients: Words) -> None:
        self.coefficients = coefficients
        self.spectrum = coefficients[:0]
        self.transformed = 0  # how many of the coefficients the spectrum stands for


class Ring:
    """Version 1: multiplication is a sealed box, coefficients in and coefficients out."""

    def __init__(self, arithmetic: Arithmetic) -> None:
        self.arithmetic = arithmetic
        self._scratch = aligned(0)

    def multiply(self, a: Words, b: Words, stop: int, start: int = 0) -> Words:
        """Coefficients start to stop - 1 of a * b, in O(s log s) for s = len(a) + len(b)."""
        is_square = a is b
        a, b = a[:stop], b[:stop]
        # What wraps around may land below `start`.
        left, right = self._buffers(max(len(a) + len(b) - 1 - start, stop))
        self.transform(left, a)
        self.arithmetic.multiply(left, left, left if is_square else self.transform(right, b))
        return self.coefficients(left, stop, start)

    def sum_of_products(self, terms: Sequence[tuple[Words, Factor]], length: int) -> Words:
        """The sum of a * factor over the terms, mod x^length."""
        total, *others = (self.multiply(a, factor.coefficients, length) for a, factor in terms)
        for other in others:
            self.arithmetic.add_scaled(total, other, 1)
        return total

    def times(self, a: Words, factor: Factor, length: int) -> Words:
        return self.sum_of_products([(a, factor)], length)

    def transform_size(self, length: int) -> int:
        return max(power_of_two_from(length), self.arithmetic.SMALLEST_TRANSFORM)

    def transform(self, out: Words, coefficients: Words) -> Words:
        self.arithmetic.forward(fill(out, coefficients))
        return out

    def coefficients(self, product: Words, stop: int, start: int = 0) -> Words:
        """Coefficients start to stop - 1 from a product of spectra, which is destroyed."""
        self.arithmetic.inverse(product)
        out = aligned(stop - start)
        self.arithmetic.scale(out, product[start:stop], R * reciprocal(len(product)) % P)
        return out

    def _buffers(self, length: int) -> tuple[Words, Words]:
        size = self.transform_size(length)
        if len(self._scratch) < 2 * size:
            self._scratch = aligned(2 * size)
        return self._scratch[:size], self._scratch[size : 2 * size]


class SpectralRing(Ring):
    """Versions 2 to 4: a factor is transformed once, and products are summed before one inverse."""

    def sum_of_products(self, terms: Sequence[tuple[Words, Factor]], length: int) -> Words:
        terms = [(a[:length], factor) for a, factor in terms]
        longest = max(len(a) + min(len(factor.coefficients), length) - 1 for a, factor in terms)
        total, other = self._buffers(max(longest, length))
        (a, factor), *rest = terms
        spectrum = self._spectrum(factor, len(a), length, len(total))
        self.arithmetic.multiply(total, self.transform(total, a), spectrum)
        for a, factor in rest:
            spectrum = self._spectrum(factor, len(a), length, len(total))
            self.arithmetic.multiply_add(total, self.transform(other, a), spectrum)
        return self.coefficients(total, length)

    def _spectrum(self, factor: Factor, other_length: int, length: int, size: int) -> Words:
        """A spectrum of enough of the factor, and not so much that the product wraps around."""
        least = min(len(factor.coefficients), length)
        most = min(len(factor.coefficients), size - other_length + 1)
        if len(factor.spectrum) != size or not least <= factor.transformed <= most:
            # Half the size serves every later product of two equal lengths that fits this size.
            factor.transformed = min(max(least, size // 2), most)
            factor.spectrum = self.transform(
                aligned(size), factor.coefficients[: factor.transformed]
            )
        return factor.spectrum
