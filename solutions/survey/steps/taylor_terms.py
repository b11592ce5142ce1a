"""The derivatives of f at a short series (Ye Kai's survey, section 5.2).

Let T_j = f^(j)(head). The last T_j comes by divide and conquer, and each earlier one from the
chain rule:

    T_j = f^(j)(0) + integral of T_(j+1) * head'

Brent and Kung go the other way and divide by head'. The survey integrates, as here, so that
head'(0) = 0 is no special case.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solutions.arithmetic.ring import Factor, Ring
from solutions.arithmetic.sequences import factorials
from solutions.field import Words, aligned, resized
from solutions.survey.steps.divide_and_conquer import compose_with_short


class Term(NamedTuple):
    order: int  # j
    derivative: Words  # T_j mod x^(n - j): each integral gains a coefficient
    over_factorial: int  # 1 / j!


def taylor_terms(f: Words, head: Words, last: int, n: int, ring: Ring) -> Iterator[Term]:
    """Yield the terms from j = last down to 0, for head[0] = 0 and last < len(f) <= n."""
    termwise, head = ring.arithmetic.termwise, resized(head, max(len(head), 2))
    factorial, over_factorial = factorials(n + 1, ring.q)
    at_zero, reciprocals, derivative = aligned(len(f)), aligned(n), aligned(len(f) - last)
    termwise(at_zero, f, factorial)  # f^(j)(0)
    termwise(reciprocals, factorial, over_factorial[1:])  # 1 / (i + 1)
    termwise(derivative, at_zero[last:], over_factorial)
    slope = Factor(aligned(len(head) - 1))
    termwise(slope.coefficients, head[1:], np.arange(1, len(head), dtype=np.uint32))

    term = compose_with_short(derivative, head, n - last, ring)
    yield Term(last, term, int(over_factorial[last]))
    for j in reversed(range(last)):
        integrand = ring.times(term, slope, n - j - 1)
        term = aligned(n - j)
        term[0] = at_zero[j]
        termwise(term[1:], integrand, reciprocals)
        yield Term(j, term, int(over_factorial[j]))
