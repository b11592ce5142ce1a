"""Kedlaya and Umans, "Fast polynomial factorization and modular composition".

Write f(x) = F(x, x^d), with degrees below d. Then f(g) = F(g, G) mod h, for G = g^d mod h. F(g, G)
itself has degree below 2dn, so it follows from that many values of F. Each value is an integer of
about 60d bits, known from its remainders mod small primes, and mod such a prime F is evaluated at
every point there is, once, and looked up.

The paper repeats the reduction to smaller primes, and takes more variables as n grows. At the sizes
that can be run, a second round would shrink the primes less than threefold, for a hundred times the
look-ups.
"""

from collections.abc import Iterator
from itertools import count
from math import isqrt, prod

import numpy as np
from numpy.typing import NDArray

from solutions.arithmetic import vector
from solutions.arithmetic.residue_ring import ResidueRing
from solutions.arithmetic.ring import Factor
from solutions.arithmetic.signed import BIAS, rescale
from solutions.arithmetic.twiddles import prime_for
from solutions.arithmetic.vector_transform import gain, merge
from solutions.composition.umans.sizes import degree_in_each_variable, points_for
from solutions.field import P, Words, power_of_two_from, reciprocal, resized
from solutions.mod_h.residues import Residues
from solutions.runtime.jit import kernel


def _primes_past(bound: int) -> Iterator[int]:
    """The first ones, until their product exceeds it."""
    total = 1
    for p in count(2):
        if total > bound:
            return
        if all(p % k for k in range(2, isqrt(p) + 1)):
            total *= p
            yield p


def _units(p: int) -> NDArray[np.int64]:
    """The powers of a primitive root."""
    for root in count(1):
        powers = [1]
        while (power := powers[-1] * root % p) != 1:
            powers.append(power)
        if len(powers) == p - 1:
            break
    return np.array(powers)


def _at_every_point(rows: Words, units: NDArray[np.int64]) -> Words:
    """Each row at the units and then at 0, by Bluestein's way: ij = C(i + j) - C(i) - C(j)."""
    p, d = len(units) + 1, rows.shape[1]
    pairs = np.arange(p + d) * np.arange(-1, p + d - 1) // 2
    chirp, unchirp = (units[sign * pairs % (p - 1)].astype(np.uint32) for sign in (1, -1))
    weighted = (rows * unchirp[:d] % np.uint32(p))[:, ::-1]
    sums = ResidueRing(p, d).times(weighted, Factor(chirp), d + p - 1)
    values: Words = sums[:, d - 1 :] * unchirp[:p] % np.uint32(p)
    values[:, -1] = rows[:, 0]
    return values


@kernel
def _look_up(
    sums: NDArray[np.int64],
    turns: NDArray[np.float64],
    points: Words,
    table: Words,
    places: Words,
    weight: int,
) -> None:
    p = np.uint32(len(places))
    for i in range(len(sums)):
        digit = table[places[points[0, i] % p], places[points[1, i] % p]]
        sums[i] += digit * weight
        turns[i] += digit / p


def _evaluate(coefficients: Words, points: Words) -> Words:
    """With M the primes' product, a value is the sum of digit M / p, less whole turns of M."""
    d = len(coefficients)
    primes = list(_primes_past(2 * d * d * P ** (2 * d - 1)))
    product, sums, turns = (
        prod(primes),
        np.zeros(points.shape[1], np.int64),
        np.zeros(points.shape[1]),
    )
    for p in primes:
        units, small = _units(p), np.uint32(p)
        scaled = coefficients % small * np.uint32(reciprocal(product // p, p)) % small
        table = _at_every_point(_at_every_point(scaled, units).T, units)
        places = np.argsort([*units, 0]).astype(np.uint32)
        _look_up(sums, turns, points, np.ascontiguousarray(table), places, product // p % P)
    whole_turns = (turns + 0.25).astype(np.int64)  # the value is under half a turn
    return np.array((sums - whole_turns * (product % P)) % P, np.uint32)


def compose_mod(f: Words, g: Words, h: Words) -> Words:
    residues, d = Residues(h, P), degree_in_each_variable(len(f))
    size = max(power_of_two_from(points_for(len(f), residues.n)), vector.SMALLEST_TRANSFORM)
    powers = residues.powers(residues.remainder(g), d + 1, residues.n)
    points, over_gain = (
        np.array([resized(powers[k], size) for k in (1, d)]),
        reciprocal(gain(size, 1, P)),
    )
    for values in points:
        vector.forward(values)
        rescale(values, values, over_gain, -BIAS * over_gain, P)
    values = _evaluate(resized(f, d * d).reshape(d, d), points)
    merge(values, values, size, size, 1, 0, 0, prime_for(P, size))
    factor = over_gain * reciprocal(size) % P
    rescale(values, values, factor, factor * reciprocal(2), P)
    return residues.remainder(values[: points_for(len(f), residues.n)])
