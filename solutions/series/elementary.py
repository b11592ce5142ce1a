"""Reciprocals, logarithms, exponentials and powers of a series mod q, by Newton's iteration.

A step doubles the number of known terms. Its products are cyclic, and wrap around only onto terms
that are known already. Whatever integrates needs the numbers below n to be units.
"""

from functools import lru_cache

import numpy as np

from solutions.arithmetic.coefficientwise import add_scaled, termwise
from solutions.arithmetic.residue_ring import ResidueRing, transform_size
from solutions.arithmetic.sequences import factorials
from solutions.arithmetic.words import dot
from solutions.field import Words, aligned, power_of_two_from, reciprocal, resized
from solutions.moduli import least_prime_factor
from solutions.runtime.jit import kernel

FIRST_TERMS = 256  # found one by one, in less time than the steps to there would take to start


@lru_cache(4)
def _table_of_reciprocals(count: int, q: int) -> Words:
    factorial, over_factorial = factorials(count + 1, q)
    termwise(factorial[:-1], factorial, over_factorial[1:], q)
    return factorial[:-1]


def reciprocals(count: int, q: int) -> Words:
    """Return 1 / k for k from 1 to count. The array is shared, so it must not be changed."""
    return _table_of_reciprocals(min(power_of_two_from(count), least_prime_factor(q) - 1), q)[
        :count
    ]


def derivative(a: Words, q: int) -> Words:
    out = np.arange(1, len(a), dtype=np.uint32)
    if len(a) > q:
        out %= q
    termwise(out, out, a[1:], q)
    return out


@kernel
def _recur(backwards: Words, a: Words, factors: Words, q: int) -> None:
    """Term k is factors[k - 1] times the sum of a[j] and term k - 1 - j. Term 0 is given."""
    last = len(backwards) - 1
    for k in range(1, len(backwards)):
        backwards[last - k] = dot(backwards[last - k + 1 :], a, q) * factors[k - 1] % q


def _first_terms(constant: int, a: Words, factors: Words, n: int, q: int) -> Words:
    """Return an array of n terms, of which at most FIRST_TERMS are filled in."""
    terms, backwards = aligned(n), np.full(min(n, FIRST_TERMS), constant, np.uint32)
    _recur(backwards, resized(a, len(backwards)), factors, q)
    terms[: len(backwards)] = backwards[::-1]
    return terms


def _times(ring: ResidueRing, a: Words, spectrum: Words, count: int, factor: int = 1) -> Words:
    return ring.cyclic_terms(ring.spectrum(a, spectrum.shape[1]), spectrum, 0, count, factor)


def _extend_reciprocal(ring: ResidueRing, out: Words, of_known: Words, of_series: Words) -> None:
    """Go from m terms of `out` to 2m, by two spectra of size 2m. The second is destroyed."""
    m = of_known.shape[1] // 2
    error = ring.cyclic_terms(of_series, of_known, m, 2 * m)
    out[m : 2 * m] = _times(ring, error, of_known, min(m, len(out) - m), -1)


def reciprocal_series(a: Words, n: int, q: int) -> Words:
    """Return 1 / a mod x^n, where a[0] is a unit."""
    ring, constant, m = ResidueRing(q, n), reciprocal(int(a[0]), q), FIRST_TERMS
    out = _first_terms(constant, a[1:], np.full(m, q - constant, np.uint32), n, q)
    while m < n:
        _extend_reciprocal(ring, out, ring.spectrum(out[:m], 2 * m), ring.spectrum(a, 2 * m))
        m *= 2
    return out


def quotient(a: Words, b: Words, n: int, q: int, factor: int = 1) -> Words:
    """Return factor a / b mod x^n. By Karp and Markstein's trick, half of 1 / b is enough."""
    m = transform_size(n) // 2
    ring = ResidueRing(q, m)
    over_b = ring.spectrum(reciprocal_series(b, m, q), 2 * m)
    low = _times(ring, a[:m], over_b, m, factor)
    missing = ring.cyclic_terms(ring.spectrum(low, 2 * m), ring.spectrum(b, 2 * m), m, 2 * m, -1)
    add_scaled(missing[: len(a[m:])], a[m:], factor, q)
    return np.concatenate([low, _times(ring, missing, over_b, m)])[:n]


def exp_of_integral(rate: Words, n: int, q: int) -> Words:
    """Return the f with f(0) = 1 and f' = rate f, mod x^n, from n - 1 terms of `rate`."""
    ring, over_k, m = ResidueRing(q, n), reciprocals(n - 1, q), FIRST_TERMS
    f = _first_terms(1, rate, over_k, n, q)
    if n <= m:
        return f
    over_f, over_spectrum = resized(reciprocal_series(f[:m], m, q), transform_size(n) // 2), None
    while m < n:
        count, spectrum = min(m, n - m), ring.spectrum(f, m)
        # f rate - f' starts at x^(m - 1), and so its terms do not meet as they wrap around.
        excess = np.roll(_times(ring, rate[: m - 1], spectrum, m), 1)
        add_scaled(excess[1:], derivative(f[:m], q), q - 1, q)
        if over_spectrum is not None:
            _extend_reciprocal(ring, over_f, over_spectrum, spectrum)
        over_spectrum = ring.spectrum(over_f[:m], 2 * m)
        step = _times(ring, excess, over_spectrum, count)
        add_scaled(step, rate[m - 1 :], 1, q)
        termwise(step, step, over_k[m - 1 :], q)
        f[m : m + count] = _times(ring, step, ring.spectrum(f[:m], 2 * m), count)
        m *= 2
    return f


def normalised_power(a: Words, exponent: int, q: int) -> Words:
    """Return (a / a[0])^exponent mod x^len(a), for an exponent mod q."""
    return exp_of_integral(quotient(derivative(a, q), a, len(a), q, exponent), len(a), q)
