"""Kinoshita and Li, "Power Series Composition in Near-Linear Time", in the form of Ye Kai's
survey, section 7.

With Q = 1 - y g(x) and f* the reverse of f in M = 2^K coefficients, as many as n and as f has,

    f(g) = [y^(M-1)] f*(y) / Q(x, y)

Graeffe's step Q(x) Q(-x) = Q'(x^2) halves the length in x and doubles the degree in y. Let W be the
m coefficients of f* / Q that end at y^(M-1), where m is Q's degree in y, and W' likewise. Then

    W = rows m to 2m - 1 of Q(-x) * W'(x^2)

and at length 1, W is f* times the inverse of the series Q(y). So g(0) may be anything, and no
Taylor shift is needed.

Layout: Q = 1 + y D, and D is a matrix with a row for each power of y and a column for each power
of x. For a product the rows are laid end to end, with as much zero padding as data.
"""

from collections.abc import Callable
from functools import partial
from typing import Protocol, cast

import numpy as np

from solutions.arithmetic import Arithmetic
from solutions.arithmetic.ring import Ring
from solutions.field import P, Words, aligned, resized


class Denominator(Protocol):
    """The two products that a level needs of D, which has been laid out as one polynomial."""

    def norm(self, stop: int) -> Words:
        """Coefficients of D(x) D(-x), as a polynomial in x^2."""

    def mirror_times(self, w: Words, stop: int, start: int) -> Words:
        """Coefficients of D(-x) w(x^2), in the m rows before the last of 2m. Call it once."""


class SealedDenominator:
    """One sealed product on the way down, and one on the way up."""

    def __init__(self, ring: Ring, d: Words) -> None:
        self._ring, self._d, self._mirrored = ring, d, d.copy()
        odd = d[1::2].copy()
        ring.arithmetic.scale(odd, odd, P - 1)
        self._mirrored[1::2] = odd

    def norm(self, stop: int) -> Words:
        return self._ring.multiply(self._d, self._mirrored, 2 * stop)[::2]

    def mirror_times(self, w: Words, stop: int, start: int) -> Words:
        of_square = np.zeros(2 * len(w), np.uint32)
        of_square[::2] = w
        return self._ring.multiply(self._mirrored, of_square, stop, start)


class PairArithmetic(Arithmetic, Protocol):
    def graeffe(self, out: Words, q: Words) -> None:
        """The spectrum of Q(x) Q(-x) / 2^32 in x^2, from that of Q."""

    def mirror_times(self, q: Words, w: Words) -> None:
        """Replace the spectrum of Q by that of Q(-x) W(x^2) / 2^32."""


class SpectralDenominator:
    """D is transformed once. The values of D(-x) are those of D(x), with neighbours swapped."""

    def __init__(self, ring: Ring, d: Words) -> None:
        self._arithmetic, self._ring = cast(PairArithmetic, ring.arithmetic), ring
        self._half_size = ring.transform_size(len(d))
        self._spectrum = ring.transform(aligned(2 * self._half_size), d)

    def norm(self, stop: int) -> Words:
        product = aligned(self._half_size)
        self._arithmetic.graeffe(product, self._spectrum)
        return self._ring.coefficients(product, stop)

    def mirror_times(self, w: Words, stop: int, start: int) -> Words:
        w_spectrum = self._ring.transform(aligned(self._half_size), w)
        self._arithmetic.mirror_times(self._spectrum, w_spectrum)
        return self._ring.coefficients(self._spectrum, stop, start)


def _laid_out(matrix: Words, pitch: int) -> Words:
    padded = np.zeros((len(matrix), pitch), np.uint32)
    padded[:, : matrix.shape[1]] = matrix
    return padded.ravel()


def _reciprocal(q: Words, ring: Ring) -> Words:
    """Return 1 / q for q[0] = 1 and len(q) a power of two, by Newton's iteration."""
    known = q[:1]
    while (m := len(known)) < len(q):
        step = ring.multiply(known, ring.multiply(q, known, 2 * m, m), m)
        ring.arithmetic.scale(step, step, P - 1)
        known = np.concatenate([known, step])
    return known


def _window(
    f: Words, d: Words, ring: Ring, denominator_of: Callable[[Words], Denominator]
) -> Words:
    """W for Q = 1 + y D. It has the shape of D."""
    m, n = d.shape
    if n == 1 and m >= len(f):
        q = np.concatenate([np.ones(1, np.uint32), d[:-1, 0]])
        return ring.multiply(resized(f, m)[::-1], _reciprocal(q, ring), m).reshape(m, 1)
    add_scaled, half = ring.arithmetic.add_scaled, (n + 1) // 2
    denominator = denominator_of(_laid_out(d, 4 * half))

    # Q(x) Q(-x) = 1 + y (D(x) + D(-x) + y D(x) D(-x))
    next_d = np.zeros((2 * m, half), np.uint32)
    next_d[1:] = denominator.norm((2 * m - 1) * 2 * half).reshape(-1, 2 * half)[:, :half]
    add_scaled(next_d[:m].ravel(), d[:, ::2].flatten(), 2)
    next_w = _window(f, next_d, ring, denominator_of)

    # Q(-x) W'(x^2) = W'(x^2) + y D(-x) W'(x^2)
    start, stop = (m - 1) * 4 * half, (2 * m - 1) * 4 * half
    w = denominator.mirror_times(_laid_out(next_w, 2 * half), stop, start).reshape(m, -1)[:, :n]
    even = w[:, ::2].flatten()
    add_scaled(even, next_w[m:].flatten(), 1)
    w[:, ::2] = even.reshape(m, half)
    return w


def _compose(
    f: Words, g: Words, n: int, ring: Ring, denominator_of: Callable[[Words], Denominator]
) -> Words:
    d = resized(g, n)
    ring.arithmetic.scale(d, d, P - 1)
    return _window(f, d.reshape(1, n), ring, denominator_of).flatten()


def compose_sealed(f: Words, g: Words, n: int, ring: Ring) -> Words:
    """f(g) mod x^n, in O(M(n) log n): two sealed products of 4M words a level."""
    return _compose(f, g, n, ring, partial(SealedDenominator, ring))


def compose_spectral(f: Words, g: Words, n: int, ring: Ring) -> Words:
    """f(g) mod x^n, in O(M(n) log n): transforms of 4M, 2M, 2M and 4M words a level."""
    return _compose(f, g, n, ring, partial(SpectralDenominator, ring))
