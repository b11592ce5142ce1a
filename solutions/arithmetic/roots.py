"""Roots of unity, in the order that lets a transform do without bit reversal.

A transform walks down a binary tree. Node k holds a residue mod x^s - roots[k]^2 and splits it
into residues mod x^(s/2) - roots[k] (node 2k) and mod x^(s/2) + roots[k] (node 2k + 1). Node 0 is
x^s - 1 and node 1 is x^s + 1, whatever s is, so one table serves every size.
"""

import numpy as np
from numpy import uint32

from solutions.arithmetic.words import P_INVERSE, R, below, times, twiddle_of
from solutions.field import GENERATOR, P, Words, aligned, power_of_two_from, reciprocal
from solutions.jit import kernel


@kernel
def _extend(factors: Words, quotients: Words, known: Words, root: int) -> None:
    plain, shifted = twiddle_of(root), twiddle_of(root * R % P)
    for i in range(len(known)):
        factors[i] = below(times(known[i], plain), P)
        # (w << 32) - remainder is a multiple of P, so dividing by P mod 2^32 is exact.
        remainder = below(times(known[i], shifted), P)
        quotients[i] = uint32(remainder * uint32((1 << 32) - P_INVERSE))


class RootTable:
    """Row 0 has the roots and row 1 their quotients for Shoup's product. It grows on demand."""

    def __init__(self, generator: int) -> None:
        self._generator = generator
        self._table: Words = np.array([[1], [(1 << 32) // P]], np.uint32)

    def first(self, count: int) -> Words:
        """A table of at least `count` roots; count <= 2^22."""
        table = self._table
        known = table.shape[1]
        if known < count:
            size = power_of_two_from(count)
            grown = aligned(2 * size).reshape(2, size)
            grown[:, :known] = table
            while known < size:
                root = pow(self._generator, (P - 1) // (4 * known), P)
                factors, quotients = grown[:, known : 2 * known]
                _extend(factors, quotients, grown[0, :known], root)
                known *= 2
            table = self._table = grown
        return table


ROOTS = RootTable(GENERATOR)
INVERSE_ROOTS = RootTable(reciprocal(GENERATOR))
