"""The h with g(h) = x, in four ways. Each needs n >= 2, g[0] = 0 and a unit g[1].

Lagrange's formula is k [x^k] h = [x^(k - 1)] u^k, where u = x / g.
"""

from math import isqrt

import numpy as np

from solutions.arithmetic import vector
from solutions.arithmetic.coefficientwise import reversal, scale
from solutions.arithmetic.residue_ring import ResidueRing
from solutions.arithmetic.ring import Factor, SpectralRing
from solutions.arithmetic.words import dot
from solutions.composition import fastest
from solutions.composition.kinoshita_li_v4.plan import FEWEST_POINTS
from solutions.composition.kinoshita_li_v4.projection import project_on_a_power
from solutions.field import P, Words, aligned, power_of_two_from, reciprocal, resized
from solutions.moduli import has_transform
from solutions.runtime.jit import kernel
from solutions.series import elementary


def _over_degrees(h: Words) -> Words:
    vector.termwise(h[1:], h[1:], elementary.reciprocals(len(h) - 1, P))
    return h


def by_lagrange(g: Words, n: int) -> Words:
    """Term by term, in O(n M(n))."""
    ring, u = SpectralRing(vector), Factor(elementary.reciprocal_series(g[1:], n - 1, P))
    h, power = np.zeros(n, np.uint32), u.coefficients
    for k in range(1, n):
        h[k] = power[k - 1]
        power = ring.times(power, u, n - 1)
    return _over_degrees(h)


@kernel
def _terms_of_products(h: Words, first: int, babies: Words, reversed_giant: Words) -> None:
    for k in range(first, min(first + len(babies), len(h))):
        h[k] = dot(reversed_giant[len(reversed_giant) - k :], babies[k - first], P)


def by_baby_and_giant_steps(g: Words, n: int) -> Words:
    """Fredrik Johansson, "A fast algorithm for reversion of power series": one term of a product
    is a dot product, so 2 sqrt(n) powers of u give all. O(sqrt(n) M(n) + n^2).
    """
    ring, u = SpectralRing(vector), Factor(elementary.reciprocal_series(g[1:], n - 1, P))
    babies = aligned(isqrt(n) * (n - 1)).reshape(-1, n - 1)
    babies[0] = u.coefficients
    for i in range(1, len(babies)):
        babies[i] = ring.times(babies[i - 1], u, n - 1)
    h, step, giant = (
        np.zeros(n, np.uint32),
        Factor(babies[-1]),
        np.eye(1, n - 1, dtype=np.uint32)[0],
    )
    for first in range(1, n, len(babies)):
        _terms_of_products(h, first, babies, giant[::-1].copy())
        giant = ring.times(giant, step, n - 1)
    return _over_degrees(h)


def by_newton(g: Words, n: int, q: int = P) -> Words:
    """h - (g(h) - x) h' has 2m - 1 terms right if h has m, as h' is nearly 1 / g'(h).

    It costs two to three compositions, and divides only by g[1], so it works mod any q.
    """
    if n == 2:
        return np.array([0, reciprocal(int(g[1]), q)], np.uint32)
    h = by_newton(g, n // 2 + 1, q)
    error = fastest.compose(g[:n], h, n, q)[len(h) :]
    high = ResidueRing(q, n).multiply(error, elementary.derivative(h, q), len(error))
    scale(high, high, q - 1, q)
    return np.concatenate([h, high])


def revert(g: Words, n: int, q: int = P) -> Words:
    """By power projection, in O(M(n) log n). For any t >= n - 1, Lagrange's formula is also

    (t / k) [x^t] g^k = [x^(t - k)] (x / h)^t
    """
    t = max(power_of_two_from(n - 1), 2 * FEWEST_POINTS)
    if not has_transform(q, 2 * t):
        return by_newton(g, n, q)
    terms = project_on_a_power(g[:n], t, q)
    power = np.concatenate([terms[:1], reversal(terms[t - n + 2 :], n - 2)])
    h = resized(g[:1], n)
    h_over_x = elementary.normalised_power(power, reciprocal(-t, q), q)
    scale(h[1:], h_over_x, reciprocal(int(g[1]), q), q)
    return h
