"""The two kinds of step that the survey's algorithms share: powers, and a sum of products."""

from collections.abc import Iterable, Iterator
from itertools import islice

import numpy as np

from solutions.arithmetic.ring import Factor, Ring
from solutions.field import Words, resized

AT_ONCE = 16  # terms held in memory; more would save under 3% of a sum's transforms


def powers(g: Words, n: int, ring: Ring) -> Iterator[Words]:
    """Yield g^0, g^1, g^2 and so on mod x^n, each as g times the one before."""
    inner, power = Factor(g[:n]), g[:n]
    yield np.ones(1, np.uint32)
    while True:
        yield power
        power = ring.times(power, inner, min(len(power) + len(inner.coefficients) - 1, n))


def sum_of_products(terms: Iterable[tuple[Words, Words]], n: int, ring: Ring) -> Words:
    """Return the sum of a * b mod x^n over the terms, which are taken a few at a time."""
    total, rest = resized(np.zeros(0, np.uint32), n), iter(terms)
    while some := [(a, Factor(b)) for a, b in islice(rest, AT_ONCE)]:
        ring.add(total, ring.sum_of_products(some, n))
    return total
