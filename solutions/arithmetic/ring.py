"""Products of polynomials, on any of the arithmetics."""

from collections.abc import Callable, Sequence
from typing import Protocol

from solutions.arithmetic import Arithmetic
from solutions.field import P, Words, aligned, fill, power_of_two_from


class Factor:
    """A polynomial that several products share, and so its spectrum, once one has needed it."""

    def __init__(self, coefficients: Words) -> None:
        self.coefficients = coefficients
        self._spectrum = coefficients[:0]
        self._transformed = 0  # how many of the coefficients the spectrum stands for

    def spectrum(
        self, other_length: int, length: int, size: int, transform: Callable[[Words, int], Words]
    ) -> Words:
        """Of enough coefficients for a product mod x^length, and not so many that it wraps."""
        least = min(len(self.coefficients), length)
        most = min(len(self.coefficients), size - other_length + 1)
        if self._spectrum.shape[-1] != size or not least <= self._transformed <= most:
            # Half the size serves every later product of two equal lengths that fits this size.
            self._transformed = min(max(least, size // 2), most)
            self._spectrum = transform(self.coefficients[: self._transformed], size)
        return self._spectrum


class Products(Protocol):
    """What the Taylor shift, and baby steps and giant steps, need of a ring of any modulus q."""

    q: int

    def multiply(self, a: Words, b: Words, stop: int) -> Words: ...

    def sum_of_products(self, terms: Sequence[tuple[Words, Factor]], length: int) -> Words: ...

    def times(self, a: Words, factor: Factor, length: int) -> Words: ...

    def add(self, out: Words, a: Words) -> None: ...

    def combine(self, out: Words, weights: Words, rows: Words) -> None: ...


class Ring:
    """Version 1: multiplication is a sealed box, coefficients in and coefficients out."""

    q = P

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
            self.add(total, other)
        return total

    def times(self, a: Words, factor: Factor, length: int) -> Words:
        return self.sum_of_products([(a, factor)], length)

    def add(self, out: Words, a: Words) -> None:
        self.arithmetic.add_scaled(out, a, 1)

    def combine(self, out: Words, weights: Words, rows: Words) -> None:
        self.arithmetic.combine(out, weights, rows)

    def transform_size(self, length: int) -> int:
        return max(power_of_two_from(length), self.arithmetic.SMALLEST_TRANSFORM)

    def transform(self, out: Words, coefficients: Words) -> Words:
        self.arithmetic.forward(fill(out, coefficients))
        return out

    def coefficients(self, product: Words, stop: int, start: int = 0) -> Words:
        """Coefficients start to stop - 1 from a product of spectra, which is destroyed."""
        self.arithmetic.inverse(product)
        out = aligned(stop - start)
        self.arithmetic.scale(
            out, product[start:stop], self.arithmetic.finishing_factor(len(product))
        )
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
        spectrum = factor.spectrum(len(a), length, len(total), self._transformed)
        self.arithmetic.multiply(total, self.transform(total, a), spectrum)
        for a, factor in rest:
            spectrum = factor.spectrum(len(a), length, len(total), self._transformed)
            self.arithmetic.multiply_add(total, self.transform(other, a), spectrum)
        return self.coefficients(total, length)

    def _transformed(self, coefficients: Words, size: int) -> Words:
        return self.transform(aligned(size), coefficients)
