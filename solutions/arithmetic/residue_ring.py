"""Products of polynomials mod any q, by the vector transform.

The transform is taken mod q itself where q has one. Otherwise the product is found over the
integers, by way of up to three primes. A spectrum has a row for each prime.
"""

from collections.abc import Sequence

import numpy as np
from numpy import uint64

from solutions.arithmetic import crt, vector
from solutions.arithmetic.butterflies import DRIFTED
from solutions.arithmetic.coefficientwise import add_scaled
from solutions.arithmetic.processor import LANES
from solutions.arithmetic.ring import Factor
from solutions.arithmetic.signed import BIAS, rescale
from solutions.arithmetic.twiddles import prime_for
from solutions.arithmetic.vector_transform import merge, split
from solutions.field import MAX_LENGTH, Words, aligned, arena, power_of_two_from, resized, round_up
from solutions.jit import kernel
from solutions.moduli import has_transform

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


def _transform(out: Words, a: Words, p: int) -> None:
    """Put in each row of `out` the spectrum of that row of `a`, padded with zeros."""
    size, length, words = out.shape[-1], a.shape[-1], out.ravel()
    np.subtract(a, np.uint32(p - BIAS), out=out[..., :length])  # a number near 2^31 is no word
    out[..., length:] = BIAS
    split(words, words, size, (size, size), 1, 0, prime_for(p, size))


class ResidueRing:
    """The polynomials mod q. No coefficient of a result may sum over `most_terms` products."""

    def __init__(self, q: int, most_terms: int) -> None:
        self.q, self._most_terms = q, most_terms

    def add(self, out: Words, a: Words) -> None:
        out += a
        np.minimum(out, out - np.uint32(self.q), out=out)

    def combine(self, out: Words, weights: Words, rows: Words) -> None:
        """The matrix product out = weights @ rows, on the columns that `out` has."""
        _combine(out, weights, rows, np.empty(COLUMNS, uint64), self.q)

    def spectrum(self, a: Words, size: int) -> Words:
        """Return the spectrum of the first `size` terms of `a`."""
        primes = self._primes(size)
        [spectra] = arena((len(primes), size))
        for p, spectrum in zip(primes, spectra, strict=True):
            _transform(spectrum, a[:size], p)
        return spectra

    def cyclic_terms(self, a: Words, b: Words, start: int, stop: int, factor: int = 1) -> Words:
        """Return those terms of factor a b mod x^size - 1, from two spectra. It destroys `a`."""
        size = a.shape[1]
        primes = self._primes(size)
        for p, product, other in zip(primes, a, b, strict=True):
            vector.multiply_spectra(product, product, other, p)
            merge(product, product, size, size, 1, 0, 0, prime_for(p, size))
        self._finish(a[:, None], primes, start & -LANES, round_up(stop, LANES), factor)
        return a[0, start:stop]

    def multiply(self, a: Words, b: Words, stop: int, start: int = 0) -> Words:
        """Return coefficients start to stop - 1 of a b, where start < stop and neither is empty."""
        is_square = a is b
        a, b = sorted((a[:stop], b[:stop]), key=len)
        length = len(a) + len(b) - 1
        if length < stop:
            return resized(self.multiply(a, a if is_square else b, length), stop)[start:]
        size = transform_size(max(length - start, stop))  # what wraps around lands below `start`
        if len(a) <= FEW_TERMS or size > LONGEST_TRANSFORM:
            return self._by_pieces(a, b, stop)[start:]
        excess = length - size // 2
        if size < SHORTEST_HALVED or len(b) > size // 2 or not 0 < excess <= size // 8:
            return self._cyclic(a, a if is_square else b, size, start, stop)
        # The few terms that wrap around in half the size come from the ends of the factors.
        top = self.multiply(a[-excess:], b[-excess:], 2 * excess - 1, excess - 1)
        rest = self._cyclic(a, a if is_square else b, size // 2, 0, size // 2)
        add_scaled(rest[:excess], top, self.q - 1, self.q)
        return np.concatenate([rest[start:], top[max(start - size // 2, 0) :]])[: stop - start]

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
        primes, rows = self._primes(size), aligned(int(np.prod(shape)) * size)
        totals = aligned(len(primes) * count * len(rows)).reshape(-1, count, len(rows))
        for index, (p, sums) in enumerate(zip(primes, totals, strict=True)):
            sums.fill(0)
            for a, factors in terms:
                _transform(rows.reshape(*shape, size), a, p)
                for total, factor in zip(sums[-len(factors) :], factors, strict=True):
                    spectra = factor.spectrum(a.shape[-1], length, size, self.spectrum)
                    vector.add_products(total, rows, spectra[index], p)
            for total in sums:
                merge(total, total, size, size, 1, 0, 0, prime_for(p, size))
        self._finish(totals.reshape(len(primes), -1, size), primes, 0, round_up(length, LANES), 1)
        return np.array(totals[0].reshape(count, *shape, size)[..., :length])

    def _primes(self, size: int) -> tuple[int, ...]:
        if has_transform(self.q, size):
            return (self.q,)
        return crt.primes_for(self._most_terms, self.q)

    def _cyclic(self, a: Words, b: Words, size: int, start: int, stop: int) -> Words:
        spectrum = self.spectrum(a, size)
        return self.cyclic_terms(
            spectrum, spectrum if a is b else self.spectrum(b, size), start, stop
        )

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
        self, merged: Words, primes: tuple[int, ...], start: int, stop: int, k: int
    ) -> None:
        """Turn those columns of each prime's matrix into k times the coefficients, in the first."""
        q, size = self.q, merged.shape[-1]
        factors = tuple(vector.finishing_factor(size, p) for p in primes)
        if primes != (q,):
            crt.to_remainders(list(merged), (start, stop), factors, DRIFTED, k, q)
            return
        factor, lines = factors[0] * k % q, merged[0]
        words = lines[0, start:stop] if len(lines) == 1 else lines.ravel()
        rescale(words, words, factor, factor * (q + 1) // 2 % q, q)
