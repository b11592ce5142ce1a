"""g composed with itself k times, where g(0) = 0."""

from functools import partial

import numpy as np

from solutions.arithmetic import vector
from solutions.composition import fastest
from solutions.composition.kinoshita_li_v4 import ascent, descended
from solutions.field import P, Words, power_of_two_from, resized
from solutions.moduli import has_transform
from solutions.series import schroeder
from solutions.series.reversion import revert

SCHROEDERS_COST, ASCENTS_COST = 10, 0.55  # in compositions


def _order(unit: int) -> int:
    order = P - 1
    for factor in (2, 7, 17):
        while order % factor == 0 and pow(unit, order // factor, P) == 1:
            order //= factor
    return order


def _by_squaring(g: Words, k: int, n: int, q: int) -> Words:
    """Return the iterate for k > 0."""
    if k == 1:
        return resized(g, n)
    if has_transform(q, power_of_two_from(n)):  # every composition with g shares one way down
        with_g = partial(ascent.compose, descent=descended(g, n, q))
    else:
        with_g = partial(fastest.compose, g=g, n=n, q=q)
    total = g
    for bit in f"{k:b}"[1:]:
        total = with_g(g) if total is g else fastest.compose(total, total, n, q)
        total = with_g(total) if bit == "1" else total
    return total


def iterate(g: Words, k: int, n: int, q: int = P) -> Words:
    """Return the iterate, for n >= 2. A negative k needs a unit g[1]."""
    g = resized(g, max(len(g), 2))
    slope = int(g[1])
    if not slope and k >= n.bit_length():  # each step doubles the valuation
        return np.zeros(n, np.uint32)
    if slope and q == P:
        # With slope^order = 1, g^order is x + ..., and any such series mod x^n has order 1 or P.
        # If no power of the slope below n - 1 is 1, g is conjugate to its linear term.
        order = _order(slope)
        period = order if order > n - 2 else order * P
        k = (k + period // 2) % period - period // 2
        if period == order and k.bit_length() + ASCENTS_COST * k.bit_count() > SCHROEDERS_COST:
            conjugator = schroeder.conjugator(resized(g, n))
            scaled = resized(conjugator, n)
            vector.scale(scaled, scaled, pow(slope, k, P))
            return fastest.compose(revert(conjugator, n), scaled, n, P)
    if k == 0:
        return resized(np.arange(2, dtype=np.uint32), n)
    return _by_squaring(g if k > 0 else revert(g, n, q), abs(k), n, q)
