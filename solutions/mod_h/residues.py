"""Products mod h by a fixed factor b, in the manner of Shoup's product of words.

With n = deg h and b' = b x^n / h known, the quotient of a b is a b' / x^n. The remainder has only n
terms, so a b - q h may wrap around: it takes transforms of half the size.
"""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

from solutions.arithmetic import vector
from solutions.arithmetic.coefficientwise import add_scaled, reversal
from solutions.arithmetic.residue_ring import ResidueRing, transform_size
from solutions.arithmetic.signed import BIAS
from solutions.arithmetic.twiddles import Prime, prime_for
from solutions.arithmetic.vector_transform import gain, merge, split
from solutions.arithmetic.words import below
from solutions.field import P, Words, aligned, reciprocal, resized
from solutions.runtime.jit import kernel
from solutions.series import elementary

_HALF = (P + 1) // 2  # what a drifted word lacks


class Spectra(NamedTuple):
    """Each is scaled so that its product comes back exact."""

    of_quotient: Words
    of_factor: Words
    of_minus_h: Words


@kernel
def _chain(rows: Words, n: int, spectra: Spectra, scratch: Words, prime: Prime) -> None:
    size = len(spectra.of_factor)
    wide, total, quotient = scratch[: 2 * size], scratch[2 * size : 3 * size], scratch[3 * size :]
    for i in range(1, len(rows)):
        vector.transform_into(wide, rows[i - 1][:n], prime)
        vector.multiply_spectra(total, wide, spectra.of_factor, P)  # its first half: mod x^size - 1
        vector.multiply_spectra(wide, wide, spectra.of_quotient, P)
        merge(wide, wide, 2 * size, 2 * size, 1, 0, 0, prime)
        high = wide[n:]
        for k in range(size):
            quotient[k] = high[k] + (_HALF + BIAS)
        split(quotient, quotient, size, (size, size), 1, 0, prime)
        vector.add_products(total, quotient, spectra.of_minus_h, P)
        merge(total, total, size, size, 1, 0, 0, prime)
        row = rows[i]
        for k in range(n):
            row[k] = below(below(below(total[k] + (P + _HALF), 2 * P), P) + row[k], P)


def _spectrum(a: Words, size: int, factor: int) -> Words:
    out = resized(a, size)
    vector.scale(out, out, factor % P)
    vector.forward(out)
    return out


def _reversed(a: Words) -> Words:
    return reversal(a, len(a))


Chain = Callable[[Words], None]  # each row in turn gains the one before it times a fixed factor


class Residues:
    """The polynomials mod h and q. Each has n = deg h coefficients."""

    def __init__(self, h: Words, q: int) -> None:
        self._h, self.n, self._size = h, len(h) - 1, transform_size(len(h) - 1)
        self._ring = ResidueRing(q, 2 * len(h))
        self.combine = vector.combine if q == P else self._ring.combine

    def remainder(self, a: Words) -> Words:
        out, q = resized(a, self.n), self._ring.q
        if len(a) > self.n:
            quotient = self._quotient(a[self.n :], len(a) - self.n)
            add_scaled(out, self._ring.multiply(quotient, self._h, self.n), q - 1, q)
        return out

    def chain(self, b: Words) -> Chain:
        """Return the chain of products by the residue b."""
        return self._in_one_kernel(b) if self._ring.q == P else self._by_the_ring(b)

    def powers(self, b: Words, count: int, width: int) -> Words:
        rows = aligned(count * width).reshape(count, width)
        rows.fill(0)
        rows[0, 0] = 1
        self.chain(b)(rows)
        return rows

    def _quotient(self, top: Words, count: int) -> Words:
        """Return the quotient by h, which has so many terms, from the dividend's highest."""
        reversed_h, q = _reversed(self._h), self._ring.q
        return _reversed(elementary.quotient(_reversed(top), reversed_h, count, q))

    def _folded_h(self) -> Words:
        """Return h mod x^size - 1."""
        out = resized(self._h, self._size)
        out[0] = (int(out[0]) + int(self._h[self._size :].sum())) % self._ring.q
        return out

    def _in_one_kernel(self, b: Words) -> Chain:
        size, finishing = self._size, vector.finishing_factor
        halved = finishing(size) * gain(size, 1, P) * reciprocal(gain(2 * size, 1, P))
        spectra = Spectra(
            _spectrum(self._quotient(b, self.n), 2 * size, finishing(2 * size)),
            _spectrum(b, size, halved),
            _spectrum(self._folded_h(), size, -finishing(size)),
        )
        scratch = aligned(4 * size)
        return lambda rows: _chain(rows, self.n, spectra, scratch, prime_for(P, 2 * size))

    def _by_the_ring(self, b: Words) -> Chain:
        ring, n, size = self._ring, self.n, self._size
        of_quotient = ring.spectrum(self._quotient(b, n), 2 * size)
        of_factor, of_h = ring.spectrum(b, size), ring.spectrum(self._folded_h(), size)

        def chain(rows: Words) -> None:
            for a, row in pairwise(rows[:, :n]):
                quotient = ring.cyclic_terms(ring.spectrum(a, 2 * size), of_quotient, n, 2 * n)
                ring.add(row, ring.cyclic_terms(ring.spectrum(a, size), of_factor, 0, n))
                ring.add(row, ring.cyclic_terms(ring.spectrum(quotient, size), of_h, 0, n, -1))

        return chain
