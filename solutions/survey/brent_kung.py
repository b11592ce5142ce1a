"""Brent and Kung, "Fast algorithms for manipulating formal power series", in the eight steps of Ye
Kai's survey, section 5.

Cut g = head + rest, where head has the first B terms. By Taylor's formula,

    f(g) = sum over j <= (n - 1) / B of f^(j)(head) / j! * rest^j

Every product is taken mod x^n, as the survey takes it, though rest^j starts at x^(jB).
"""

from itertools import islice
from math import ceil, log2, sqrt

import numpy as np

from solutions.arithmetic.ring import Ring
from solutions.arithmetic.taylor_shift import without_constant_term
from solutions.field import Words, aligned
from solutions.survey.steps.products import powers, sum_of_products
from solutions.survey.steps.taylor_terms import taylor_terms


def head_length(m: int, n: int) -> int:
    """Return the survey's block B for an f of m terms, modulo x^n."""
    return ceil(n / sqrt(m * (1 + log2(n))))


def compose(f: Words, g: Words, n: int, ring: Ring, block: int | None = None) -> Words:
    """f(g) mod x^n, in O(sqrt(n log n) M(n)) time and O(n sqrt(n log n)) memory."""
    f, g = without_constant_term(f, g, n, ring)  # step 1
    cut = min(block or head_length(len(f), n), n)  # step 2
    head, rest = g[:cut], np.concatenate([np.zeros(cut, np.uint32), g[cut:]])  # step 3
    last = min((n - 1) // cut, len(f) - 1) if len(g) > cut else 0

    # The powers go up and the derivatives come down, so the powers are kept, less their zeros.
    kept = [x[j * cut :].copy() for j, x in enumerate(islice(powers(rest, n, ring), last + 1))]

    def factors(j: int, term: Words, over_factorial: int) -> tuple[Words, Words]:
        scaled = aligned(len(term))
        ring.arithmetic.scale(scaled, term, over_factorial)
        return scaled, np.concatenate([np.zeros(j * cut, np.uint32), kept.pop()])

    terms = taylor_terms(f, head, last, n, ring)  # steps 4 to 6
    return sum_of_products((factors(*term) for term in terms), n, ring)  # steps 7 and 8
