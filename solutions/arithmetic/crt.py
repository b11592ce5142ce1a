"""From integers known mod several primes to their remainders mod q: the Chinese remainder theorem.

With M the product of the primes, and y_i = x / (M / p_i) mod p_i,

    x = sum of y_i M / p_i - t M,  where t is the sum of y_i / p_i, rounded

That is a sum of words times constants, so Shoup's method reduces it mod q with one quotient.
"""

from collections.abc import Sequence
from functools import lru_cache, reduce
from math import prod

import numpy as np

from solutions.arithmetic.butterflies import DRIFTED
from solutions.arithmetic.signed import BIAS, encode, times
from solutions.arithmetic.simd import Vector, high_words, load, load_repeated, loop, store, traced
from solutions.field import PRIMES, Matrix, Words, reciprocal
from solutions.runtime.jit import kernel
from solutions.runtime.processor import LANES

_PRIMES = tuple(PRIMES)

Recipe = tuple[Matrix, int, int, int]  # constants, q, what a negative result gains, and what all do


@lru_cache(256)
def primes_for(terms: int, q: int) -> tuple[int, ...]:
    """Return enough primes to tell a sum of so many products of numbers within q; terms <= 2^25."""
    span = 3 * terms * (q - 1) ** 2  # so x / M is within 1 / 3, and t can be found roughly
    return next(_PRIMES[:count] for count in (1, 2, 3) if span < prod(_PRIMES[:count]))


@lru_cache(1024)
def _constants(factors: tuple[int, ...], offset: int, multiplier: int, q: int) -> Words:
    """Return a row for each y_i, and one for t: its weight mod q, and that weight's quotient.

    The row of a y_i goes on with what makes its residue biased, and the factor for `encode`.
    """
    primes = _PRIMES[: len(factors)]
    whole, rows = prod(primes), []
    for weight in [*(whole // p for p in primes), -whole]:
        centred = (weight * multiplier + q // 2) % q - q // 2
        rows.append([centred, ((centred << 32) + q // 2) // q, 0, 0])
    for row, factor, p in zip(rows, factors, primes, strict=False):
        to_biased = (BIAS - offset * reciprocal(2, p) + p // 2) % p - p // 2
        row[2:] = to_biased, (factor * reciprocal(whole // p, p) << 48) % p + BIAS
    return np.array(rows).astype(np.uint32)


def _weighted_sum(terms: Sequence[Vector], constants: Words, q: int) -> Vector:
    """The result is within 0.85q: the quotient is off by under 1 / 8 for each y_i, and rounded."""
    even = odd = terms[0].constant([-(2**31), 0] * (LANES // 2))
    total = terms[0].constant(0)
    for i, term in enumerate(terms):
        weight, quotient = (load_repeated(constants[i], k) for k in (0, 1))
        total += term * weight
        even = even.wide_sum(term.signed_product(quotient))
        odd = odd.wide_sum(term.odd_lanes().signed_product(quotient))
    return total - high_words(even, odd) * q


@traced
def recombine(
    out: Words, residues: tuple[Words, ...], line: int, span: tuple[int, int], recipe: Recipe
) -> None:
    """Put at the start of `out` the numbers in that span of a line of each prime's matrix."""
    (start, stop), (constants, q, lift, bias) = span, recipe
    primes = list(enumerate(_PRIMES[: len(residues)]))
    twiddles = [encode(load_repeated(constants[i], 3), p) for i, p in primes]
    for _, at in loop(start, stop, LANES):
        words = [load(residues[i][line], at) + load_repeated(constants[i], 2) for i, _ in primes]
        y = [times(words[i], twiddles[i], p) for i, p in primes]
        t = reduce(Vector.__add__, ((y[i] >> 16) * (2**44 // p) for i, p in primes)) + 2**27 >> 28
        x = _weighted_sum([*y, t], constants, q)
        store(out, at - start, x.minimum(x + lift) + bias)


@kernel
def _recombine_lines(residues: tuple[Words, ...], span: tuple[int, int], recipe: Recipe) -> None:
    for line in range(len(residues[0])):
        recombine(residues[0][line][span[0] :], residues, line, span, recipe)


def to_remainders(
    residues: Sequence[Words],
    span: tuple[int, int],
    factors: tuple[int, ...],
    offset: int,
    k: int,
    q: int,
) -> None:
    """Put k x, in [0, q), in that span of columns of the first matrix, which is whole vectors.

    Each prime has a matrix of words with half that offset, which its factor turns into x.
    """
    _recombine_lines(tuple(residues), span, (_constants(factors, offset, k, q), q, q, 0))


def for_small_words(factors: tuple[int, ...], q: int) -> Recipe:
    """Return the recipe that takes drifted words to a number within q that is x mod q, biased."""
    return _constants(factors, DRIFTED, 1, q), q, 0, BIAS
