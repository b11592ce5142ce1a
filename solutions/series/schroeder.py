"""Schroeder's equation S(g) = s S, where s = g[1], as in Brent and Traub, "On the complexity of
composition and generalized composition of power series".

With S = x F and u = g / x, it is A F(g) - s F = C, for A = u and C = 0. If F = low + x^h high, then
`low` solves that mod x^h, and `high` solves it for A u^h and (C - A low(g)) / x^h. All the parts of
one size compose with the same g, and so share one way down.
"""

import numpy as np

from solutions.arithmetic import vector
from solutions.arithmetic.ring import Factor, SpectralRing
from solutions.arithmetic.words import dot
from solutions.composition.kinoshita_li_v4 import ascent, descended
from solutions.composition.kinoshita_li_v4.descent import Descent
from solutions.field import P, Words, power_of_two_from, resized
from solutions.runtime.jit import inline, kernel

SHORT = 512  # terms that are found one by one: half of the shortest way down


@inline
def _reciprocal(x: int) -> int:
    total, exponent = 1, P - 2
    while exponent:
        total, x, exponent = total * (x if exponent & 1 else 1) % P, x * x % P, exponent >> 1
    return total


@kernel
def _solve_short(
    f: Words, reversed_a: Words, c: Words, powers: Words, s: int, composed: Words
) -> None:
    """Row k of `powers` has [x^k] g^j, and `composed` gets f(g). The one free term is 1."""
    last = len(f) - 1
    for k in range(len(f)):
        composed[k] = dot(f[:k], powers[k], P)
        rest = c[k] - dot(reversed_a[last - k :], composed, P)
        pivot = (int(reversed_a[last]) * int(powers[k, k]) - s) % P
        f[k] = rest * _reciprocal(pivot) % P if pivot else 1
        composed[k] = (composed[k] + int(f[k]) * int(powers[k, k])) % P


class _Solver:
    def __init__(self, g: Words) -> None:
        self._g, self._ring, n = g, SpectralRing(vector), len(g) - 1
        self._descents: dict[int, Descent] = {}
        short, inner = min(n, SHORT), Factor(g)
        powers = [resized(np.ones(1, np.uint32), short)]
        while len(powers) < short:
            powers.append(self._ring.times(powers[-1], inner, short))
        self._powers = np.array(powers).T.copy()
        self._powers_of_u: dict[int, Factor] = {}  # u^h mod x^h
        power = g[1:]
        for h in (2**bit for bit in range(1, (n - 1).bit_length() if n > SHORT else 0)):
            power = self._ring.multiply(power, power, power_of_two_from(n) // 2)
            self._powers_of_u[h] = Factor(power[:h].copy())

    def _composed(self, f: Words, n: int) -> Words:
        descent = self._descents.get(n) or descended(self._g[:n], n)
        if n.bit_count() == 1 and 2 * n < len(self._g):  # the other sizes come once
            self._descents[n] = descent
        return ascent.compose(f, descent)

    def solve(self, a: Words, c: Words) -> Words:
        n = len(c)
        if n <= SHORT:
            f, composed = np.empty((2, n), np.uint32)
            _solve_short(f, a[:n][::-1].copy(), c, self._powers, int(self._g[1]), composed)
            return f
        h = power_of_two_from(n) // 2
        low, rest = self.solve(a, c[:h]), c[h:].copy()
        vector.add_scaled(rest, self._ring.multiply(a, self._composed(low, n), n, h), P - 1)
        return np.concatenate(
            [low, self.solve(self._ring.times(a, self._powers_of_u[h], n - h), rest)]
        )


def conjugator(g: Words) -> Words:
    """The S = x + ... mod x^len(g), where s^j != 1 for 0 < j < len(g) - 1."""
    return np.concatenate([g[:1], _Solver(g).solve(g[1:], np.zeros(len(g) - 1, np.uint32))])
