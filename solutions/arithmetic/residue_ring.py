"""Products of polynomials mod any q, by the vector transform.

The transform is taken mod q itself where q has one. Otherwise the product is found over the
integers, by way of up to three primes. A spectrum has a row for each prime.
"""

from collections.abc import Sequence
from functools import lru_cache, partial
from math import prod
from typing import NamedTuple

import numpy as np
from numpy import uint64

from solutions.arithmetic import crt, vector
from solutions.arithmetic.butterflies import DRIFTED
from solutions.arithmetic.coefficientwise import add_scaled
from solutions.arithmetic.ring import Factor
from solutions.arithmetic.signed import BIAS, rescale
from solutions.arithmetic.twiddles import Prime, prime_for
from solutions.arithmetic.vector_transform import merge, split
from solutions.field import (
    MAX_LENGTH,
    NO_WORDS,
    Allocator,
    Words,
    aligned,
    power_of_two_from,
    resized,
    round_up,
    temporary,
)
from solutions.moduli import has_transform
from solutions.runtime.jit import kernel
from solutions.runtime.processor import LANES

COLUMNS = 512  # of `combine` at a time: its wide sums then fit the first cache
LONGEST_TRANSFORM = 2 * MAX_LENGTH
SHORTEST_HALVED = 2**15  # of a transform: below this, two shorter products cost more than one
FEW_TERMS = 8  # of a factor: so many passes over the other one cost less than three transforms


@kernel
def _combine(out: Words, weights: Words, rows: Words, sums: Words, q: int) -> None:
    # A product is below 2^62, so a sum below 2^63 has room for one more.
    excess = uint64(((1 << 62) // q * 2 - 1) * q)
    for start in range(0, out.shape[1], COLUMNS):
        for i in range(len(out)):
            target = out[i][start : start + COLUMNS]
            sums[: len(target)] = 0
            for j in range(weights.shape[1]):
                weight, row = uint64(weights[i, j]), rows[j][start:]
                for c in range(len(target)):
                    wide = sums[c] + weight * uint64(row[c])
                    sums[c] = min(wide, wide - excess)
            for c in range(len(target)):
                target[c] = sums[c] % uint64(q)


def transform_size(length: int) -> int:
    return max(power_of_two_from(length), vector.SMALLEST_TRANSFORM)


@kernel
def _merged_product(a: Words, b: Words, c: Words, d: Words, prime: Prime) -> None:
    """Put in `a` the inverse transform of a b, plus c d unless `c` is empty."""
    vector.multiply_spectra(a, a, b, prime[0])
    if len(c):
        vector.add_products(a, c, d, prime[0])
    merge(a, a, len(a), len(a), 1, 0, 0, prime)


class _Transforms(NamedTuple):
    """The primes for one size of transform, and the factor that finishes a product mod each."""

    moduli: tuple[int, ...]
    factors: tuple[int, ...]
    is_mod_q: bool
    size: int

    @property
    def primes(self) -> list[Prime]:
        return [prime_for(p, self.size) for p in self.moduli]


@lru_cache(1024)
def _transforms(q: int, bits_of_terms: int, size: int) -> _Transforms:
    is_mod_q = has_transform(q, size)
    moduli = (q,) if is_mod_q else crt.primes_for(1 << bits_of_terms, q)
    factors = tuple(vector.finishing_factor(size, p) for p in moduli)
    return _Transforms(moduli, factors, is_mod_q, size)


class ResidueRing:
    """The polynomials mod q. No coefficient of a result may sum over `most_terms` products."""

    def __init__(self, q: int, most_terms: int, allocate: Allocator = temporary) -> None:
        self._allocate = allocate
        self.q, self._transforms = q, partial(_transforms, q, (most_terms - 1).bit_length())

    def add(self, out: Words, a: Words) -> None:
        out += a
        np.minimum(out, out - np.uint32(self.q), out=out)

    def combine(self, out: Words, weights: Words, rows: Words) -> None:
        """The matrix product out = weights @ rows, on the columns that `out` has."""
        _combine(out, weights, rows, np.empty(COLUMNS, uint64), self.q)

    def spectrum(self, a: Words, size: int) -> Words:
        """Return the spectrum of the first `size` terms of `a`."""
        primes, a = self._transforms(size).primes, a[:size]
        spectra = self._allocate(len(primes) * size).reshape(-1, size)
        for index, prime in enumerate(primes):
            vector.transform_into(spectra[index], a, prime)
        return spectra

    def cyclic_terms(self, a: Words, b: Words, start: int, stop: int, factor: int = 1) -> Words:
        """Return those terms of factor a b mod x^size - 1, from two spectra. It destroys `a`."""
        transforms = self._transforms(a.shape[1])
        for index, prime in enumerate(transforms.primes):
            _merged_product(a[index], b[index], NO_WORDS, NO_WORDS, prime)
        self._finish(a[:, None], transforms, start & -LANES, round_up(stop, LANES), factor)
        return a[0, start:stop]

    def multiply(self, a: Words, b: Words, stop: int) -> Words:
        """Return the first `stop` coefficients of a b. Neither is empty, and `stop` is not 0."""
        is_square = a is b
        a, b = sorted((a[:stop], b[:stop]), key=len)
        b, length = a if is_square else b, len(a) + len(b) - 1
        if length < stop:
            return resized(self.multiply(a, b, length), stop)
        size = transform_size(length)
        if len(a) <= FEW_TERMS or size > LONGEST_TRANSFORM:
            return self._by_pieces(a, b, stop)
        if size >= SHORTEST_HALVED and len(b) <= size // 2:
            if length <= size // 2 + size // 8:
                return self._by_wrapping(a, b, size // 2, stop)
            if stop <= size // 2 and not is_square:
                return self._by_halves(a, b, size // 2, stop)
        return self._cyclic(a, b, size, stop)

    def times(self, a: Words, factor: Factor, length: int) -> Words:
        return self.sum_of_products([(a, factor)], length)

    def sum_of_products(self, terms: Sequence[tuple[Words, Factor]], length: int) -> Words:
        total: Words = self.matrix_product([(a, [factor]) for a, factor in terms], length)[0]
        return total

    def matrix_product(self, terms: Sequence[tuple[Words, Sequence[Factor]]], length: int) -> Words:
        """Sums of a * factor mod x^length, where the last factor of each term goes to the last sum.

        An `a` may be a matrix, with a polynomial in each row. Each `a` and each sum is transformed
        once for each prime.
        """
        terms = [(a[..., :length], factors) for a, factors in terms]
        longest = max(
            a.shape[-1] + min(len(factor.coefficients), length) - 1
            for a, factors in terms
            for factor in factors
        )
        size = transform_size(max(longest, length))
        count, shape = max(len(factors) for _, factors in terms), terms[0][0].shape[:-1]
        transforms, rows = self._transforms(size), aligned(prod(shape) * size)
        totals = aligned(len(transforms.moduli) * count * len(rows)).reshape(-1, count, len(rows))
        totals.fill(0)
        for index, prime in enumerate(transforms.primes):
            (p, _), sums, padded = prime, totals[index], rows.reshape(*shape, size)
            for a, factors in terms:
                # Less p, as a coefficient near 2^31 is no word.
                np.subtract(a, np.uint32(p - BIAS), out=padded[..., : a.shape[-1]])
                padded[..., a.shape[-1] :] = BIAS
                split(rows, rows, size, (size, size), 1, 0, prime)
                for k, factor in enumerate(factors, count - len(factors)):
                    spectra = factor.spectrum(a.shape[-1], length, size, self.spectrum)
                    vector.add_products(sums[k], rows, spectra[index], p)
            for k in range(count):
                merge(sums[k], sums[k], size, size, 1, 0, 0, prime)
        self._finish(
            totals.reshape(len(totals), -1, size), transforms, 0, round_up(length, LANES), 1
        )
        return np.array(totals[0].reshape(count, *shape, size)[..., :length])

    def _cyclic(self, a: Words, b: Words, size: int, stop: int) -> Words:
        spectrum = self.spectrum(a, size)
        return self.cyclic_terms(spectrum, spectrum if a is b else self.spectrum(b, size), 0, stop)

    def _by_wrapping(self, a: Words, b: Words, size: int, stop: int) -> Words:
        """Return a product that is a little over the size. What wraps is found from the ends."""
        excess = len(a) + len(b) - 1 - size
        rest = self._cyclic(a, b, size, min(size, stop))
        top = self.multiply(a[-excess:], b[-excess:], 2 * excess - 1)[excess - 1 :]
        self.add(rest[:excess], self.q - top)
        return rest if stop <= size else np.concatenate([rest, top[: stop - size]])

    def _by_halves(self, a: Words, b: Words, size: int, stop: int) -> Words:
        """Return at most `size` terms, which the product of the two high halves does not reach.

        It is the work of one product of twice the size, with half the table of roots.
        """
        half, transforms = size // 2, self._transforms(size)
        parts = a[:half], b[:half], a[half:], b[half:]
        low_a, low_b, middle, high_b = (self.spectrum(part, size) for part in parts)
        for index, prime in enumerate(transforms.primes):
            _merged_product(middle[index], low_b[index], low_a[index], high_b[index], prime)
        total = self.cyclic_terms(low_a, low_b, 0, stop)
        self._finish(middle[:, None], transforms, 0, round_up(stop - half, LANES), 1)
        self.add(total[half:], middle[0, : stop - half])
        return total

    def _by_pieces(self, short: Words, long: Words, stop: int) -> Words:
        """Multiply term by term of `short`, or else half by half of `long`."""
        total = np.zeros(stop, np.uint32)
        if len(short) <= FEW_TERMS:
            for at, term in enumerate(short.tolist()):
                add_scaled(total[at : at + len(long)], long, term, self.q)
            return total
        half = (len(long) + 1) // 2
        for at in 0, half:
            self.add(total[at:], self.multiply(short, long[at : at + half], stop - at))
        return total

    def _finish(
        self, merged: Words, transforms: _Transforms, start: int, stop: int, k: int
    ) -> None:
        """Turn those columns of each prime's matrix into k times the coefficients, in the first."""
        q, (_, factors, is_mod_q, _) = self.q, transforms
        if not is_mod_q:
            matrices = [merged[index] for index in range(len(factors))]
            crt.to_remainders(matrices, (start, stop), factors, DRIFTED, k, q)
            return
        factor = factors[0] * k % q
        words = merged[0, 0, start:stop] if merged.shape[1] == 1 else merged.ravel()
        rescale(words, words, factor, factor * (q + 1) // 2 % q, q)
