"""These functions work an input out backwards, from numbers that a solution will meet.

A solution whose last reduction falls short prints P for 0, or a negative number, and one that sums
too many products overflows. Random tests miss both, since random numbers are seldom so extreme.
"""

from itertools import accumulate

import numpy as np

from judge.problems.base.generating import random_below
from judge.problems.base.source import Numbers
from solutions.field import P, power_of_two_from

REACH = 16  # of a coefficient, from 0 or P
DIGIT_BITS = 10  # so that a sum of 2^21 products of digits is far from the precision of a double
MAXIMAL_POWERS = 200  # more than the baby steps of Chunking at n = 20000


def edge_answer(key: str, length: int) -> Numbers:
    """Return coefficients of which half are 0, and the others within REACH of 0 or of P."""
    near = random_below(f"{key} answer", length, 2 * REACH) - REACH
    return near * random_below(f"{key} zeros", length, 2) % P


def _running_products(factors: list[int]) -> Numbers:
    return np.array(list(accumulate(factors, lambda a, b: a * b % P)), np.int64)


def _powers(base: int, count: int) -> Numbers:
    return _running_products([1] + [base] * (count - 1))


def _product(a: Numbers, b: Numbers) -> Numbers:
    """Return a b mod x^len(a), by floating-point transforms of their digits."""
    size, shifts = power_of_two_from(2 * len(a)), range(0, P.bit_length(), DIGIT_BITS)
    left, right = ([np.fft.rfft((x >> k) % 2**DIGIT_BITS, size) for k in shifts] for x in (a, b))
    total = np.zeros(len(a), np.int64)
    for i, of_a in zip(shifts, left, strict=True):
        for j, of_b in zip(shifts, right, strict=True):
            part = np.rint(np.fft.irfft(of_a * of_b, size)[: len(a)]).astype(np.int64)
            total = (total + part % P * pow(2, i + j, P)) % P
    return total


def _factorials(count: int) -> tuple[Numbers, Numbers]:
    """Return k! and 1 / k!, for k below the count."""
    factorials = _running_products([1, *range(1, count)])
    last = pow(int(factorials[-1]), -1, P)
    return factorials, _running_products([last, *range(count - 1, 0, -1)])[::-1]


def _binomial_sums(a: Numbers, c: int) -> Numbers:
    """Return, for each k, the sum over j of C(k, j) c^(k - j) a[j]."""
    factorials, inverses = _factorials(len(a))
    return _product(a * inverses % P, _powers(c, len(a)) * inverses % P) * factorials % P


def _shifted(f: Numbers, c: int) -> Numbers:
    """Return f(x + c)."""
    factorials, inverses = _factorials(len(f))
    sums = _product((f * factorials % P)[::-1], _powers(c, len(f)) * inverses % P)
    return sums[::-1] * inverses % P


def planted(answer: Numbers, key: str, constant: int) -> tuple[Numbers, Numbers]:
    """Return an F and a G as long as the answer, with F(G) = answer and G(0) = constant.

    G is c + a x / (1 - b x), because then F takes only two Taylor shifts to find. The inverse of
    G - c is u / (1 + b u) at u = x / a, and the coefficient of u^k in the jth power of that is
    C(k - 1, j - 1) (-b)^(k - j).
    """
    n, (a, b) = len(answer), (random_below(f"{key} fraction", 2, P - 1) + 1).tolist()
    g = np.concatenate([[constant], a * _powers(b, n)[:-1] % P])
    if n == 1:
        return answer, g
    in_u = np.concatenate([answer[:1], _binomial_sums(answer[1:], P - b)])
    return _shifted(in_u * _powers(pow(a, -1, P), n) % P, -constant % P), g


def with_maximal_powers(g: Numbers) -> Numbers:
    """Return g with new first terms, so that x^k has the coefficient P - 1 in g^1 to g^(k - 1).

    k is MAXIMAL_POWERS, or the degree if that is less. With g = x u and u(0) = 1, that coefficient
    of g^j is j u[k - j] plus what the earlier terms of u give, so it fixes one term after another.
    """
    k = min(len(g) - 1, MAXIMAL_POWERS)
    exponents, powers = np.arange(k + 2), np.zeros((k + 2, k + 1), np.int64)  # row j is u^j
    powers[:, 0], u = 1, powers[1]
    for d in range(1, k):
        gained = (powers[:-1, 1:d] * u[d - 1 : 0 : -1] % P).sum(axis=1)
        powers[1:, d] = gained.cumsum() % P
        term = (P - 1 - int(powers[k - d, d])) * pow(k - d, -1, P) % P
        powers[:, d] = (powers[:, d] + exponents * term) % P
    return np.concatenate([[0], u[:k], g[k + 1 :]])
