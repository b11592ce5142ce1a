"""Roots of unity, in the order that lets a transform do without bit reversal.

A transform walks down a binary tree. Node k holds a residue mod x^s - roots[k]^2 and splits it
into residues mod x^(s/2) - roots[k] (node 2k) and mod x^(s/2) + roots[k] (node 2k + 1). Node 0 is
x^s - 1 and node 1 is x^s + 1, whatever s is, so one table serves every size.
"""

import numpy as np
from numpy import uint32

from solutions.arithmetic.words import below, high_word
from solutions.field import PRIMES, P, Words, aligned, power_of_two_from, reciprocal
from solutions.runtime.jit import inline, kernel


@inline
def _times(x: uint32, factor: int, quotient: int, p: int) -> uint32:
    return below(uint32(uint32(x * factor) - uint32(high_word(x, uint32(quotient)) * p)), p)


@kernel
def _extend(factors: Words, quotients: Words, known: Words, root: int, p: int) -> None:
    shifted = (root << 32) % p
    quotient, shifted_quotient = (root << 32) // p, (shifted << 32) // p
    for i in range(len(known)):
        factors[i] = _times(known[i], root, quotient, p)
        # (w << 32) - remainder is a multiple of p, and p - 2 is -1 / p mod 2^32.
        quotients[i] = uint32(_times(known[i], shifted, shifted_quotient, p) * uint32(p - 2))


class RootTable:
    """Row 0 has the roots and row 1 their quotients for Shoup's product. It grows on demand."""

    def __init__(self, generator: int, p: int) -> None:
        self._generator, self._p = generator, p
        self._table: Words = np.array([[1], [(1 << 32) // p]], np.uint32)

    def first(self, count: int) -> Words:
        """A table of at least `count` roots; count <= 2^22."""
        table, p = self._table, self._p
        known = table.shape[1]
        if known < count:
            size = power_of_two_from(count)
            grown = aligned(2 * size).reshape(2, size)
            grown[:, :known] = table
            while known < size:
                root = pow(self._generator, (p - 1) // (4 * known), p)
                factors, quotients = grown[:, known : 2 * known]
                _extend(factors, quotients, grown[0, :known], root, p)
                known *= 2
            table = self._table = grown
        return table


ROOTS, INVERSE_ROOTS = RootTable(PRIMES[P], P), RootTable(reciprocal(PRIMES[P]), P)
