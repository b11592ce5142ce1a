"""Power projection (Ye Kai's survey, section 7.3), the transpose of composition.

With N the reverse of the n weights, the sum of y^i <weights, g^i> is [x^(n - 1)] N / (1 - y g).
"""

import numpy as np

from solutions.arithmetic.coefficientwise import reversal, termwise
from solutions.arithmetic.sequences import factorials, powers
from solutions.composition.kinoshita_li_mod_q import project
from solutions.field import P, Words, resized
from solutions.moduli import can_divide_below
from solutions.series import operations


def _shifted(sums: Words, c: int, count: int, q: int) -> Words:
    """Return those of g + c from those of g: by the binomial theorem, one exponential product."""
    factorial, over_factorial = factorials(count, q)
    exponential = powers(c, count, q)
    termwise(exponential, exponential, over_factorial, q)
    termwise(sums, sums, over_factorial, q)
    shifted = operations.multiply(sums, exponential, count, q)
    termwise(shifted, shifted, factorial, q)
    return shifted


def _shifted_without_division(sums: Words, c: int, count: int, q: int) -> Words:
    """Return the same as S(y / (1 - c y)) / (1 - c y), where S has the m sums as coefficients.

    That is the reverse of R(y - c), over (1 - c y)^m, where R is the reverse of S.
    """
    m = len(sums)
    numerator = reversal(operations.taylor_shift(reversal(sums, m), q - c, q), m)
    over_denominator = operations.power(np.array([1, q - c], np.uint32)[:count], -m, count, q)
    return operations.multiply(numerator, over_denominator, count, q)


def power_projection(g: Words, weights: Words, count: int, q: int = P) -> Words:
    """In O(M(n) log n + M(count)), for count > 0, n > 0 weights, and at most n terms of g."""
    g = resized(g, max(len(g), 1))
    constant, g[0] = int(g[0]), 0
    sums = project(g, weights, q)[:count]
    if not constant:
        return resized(sums, count)
    shift = _shifted if can_divide_below(count, q) else _shifted_without_division
    return shift(sums, constant, count, q)
