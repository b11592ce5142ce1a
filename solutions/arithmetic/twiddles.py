"""The tables of twiddles for the vector transform.

A table is a run of blocks, each with the same slots. The root of a node is a product over the bits
of its index, so each half of a table is the half before it times one constant for each slot.
"""

from collections.abc import Sequence
from functools import cache
from math import prod
from threading import Lock

import numpy as np

from solutions.arithmetic import leaves
from solutions.arithmetic.butterflies import MERGE_FOUR, SPLIT_FOUR
from solutions.arithmetic.leaves import LEAF, Slot
from solutions.arithmetic.processor import LANES
from solutions.arithmetic.signed import BIAS, Twiddle, encode, shrinkage, times
from solutions.arithmetic.simd import load, load_repeated, store, traced
from solutions.field import HUGE_PAGE, Matrix, Words, arena, power_of_two_from
from solutions.jit import kernel
from solutions.moduli import non_square

SPLIT, MERGE = 0, 1  # the two ways, and the rows of a table
TWIDDLE_WORDS = 2 * LANES
LEAF_SLOTS = len(leaves.slots(False))


@cache
def root(node: int, p: int) -> int:
    """`roots[node]`."""
    bits = (bit for bit in range(node.bit_length()) if node >> bit & 1)
    return prod(pow(non_square(p), p - 1 >> bit + 2, p) for bit in bits) % p


@traced
def _set_block(table: Words, at: int, known: int, factors: Words, slot: int, p: int) -> None:
    twiddle = load(table, known), load(table, known + LANES)
    first, second = encode(times(load(factors, slot * LANES), twiddle, p) + BIAS, p)
    store(table, at, first)
    store(table, at + LANES, second)


@kernel
def _extend(table: Words, known: int, factors: Words, p: int) -> None:
    """Fills the table past `known` words. Each row of `factors` doubles it."""
    slots = factors.shape[1] // LANES
    for row in range(len(factors)):
        for block in range(0, known, slots * TWIDDLE_WORDS):
            for slot in range(slots):
                at = block + slot * TWIDDLE_WORDS
                _set_block(table, known + at, at, factors[row], slot, p)
        known *= 2


@kernel
def _encode(table: Words, factors: Words, p: int) -> None:
    for i in range(0, len(factors), LANES):
        first, second = encode(load(factors, i), p)
        store(table, 2 * i, first)
        store(table, 2 * i + LANES, second)


class _Table:
    """It grows on demand."""

    def __init__(self, slots: Sequence[Sequence[Slot]], p: int) -> None:
        self._slots, self._p, self._blocks, self._lock = slots, p, 1, Lock()
        self._block = len(slots[0]) * TWIDDLE_WORDS
        self._rows = arena((2, self._block))[0]
        for row, own in zip(self._rows, slots, strict=True):
            values = [
                self._raised(node, slot.power.exponent, shrinkage(slot.power.shrinks, p))
                for slot in own
                for node in slot.nodes
            ]
            _encode(row, np.array(values, np.uint32), p)

    def _raised(self, node: int, exponent: int, factor: int = 1) -> int:
        """What `encode` takes."""
        return (pow(root(2 * node, self._p), exponent, self._p) * factor << 48) % self._p + BIAS

    def first(self, blocks: int) -> Words:
        """Return a matrix whose rows start with at least so many blocks."""
        with self._lock:
            if self._blocks < blocks:
                self._grow(power_of_two_from(blocks))
            return self._rows

    def _grow(self, blocks: int) -> None:
        known, words = self._blocks * self._block, blocks * self._block
        if words > self._rows.shape[1]:
            # One huge page is cleared as quickly as an eighth of it is faulted in small ones.
            room = max(words, HUGE_PAGE // 2) if 2 * words >= HUGE_PAGE // 8 else words
            old, self._rows = self._rows, arena((2, room))[0]
            self._rows[:, :known] = old[:, :known]
        halves = [1 << bit for bit in range(self._blocks.bit_length() - 1, blocks.bit_length() - 1)]
        for row, slots in zip(self._rows, self._slots, strict=True):
            factors = [
                [self._raised(half * x.stride, x.power.exponent) for x in slots] for half in halves
            ]
            _extend(row, known, np.array(factors, np.uint32).repeat(LANES, 1), self._p)
        self._blocks = blocks


@cache
def _tables(p: int) -> tuple[_Table, _Table]:
    of_nodes = [[Slot(x, range(LANES), LANES) for x in four] for four in (SPLIT_FOUR, MERGE_FOUR)]
    return _Table(of_nodes, p), _Table([leaves.slots(False), leaves.slots(True)], p)


# i / 2, within p / 2; the table whose block has the twiddles of LANES nodes, one in each lane; and
# the one whose block has those of a leaf.
Roots = tuple[int, Matrix, Matrix]
# All that a vector kernel knows of its field, so that one compilation serves every prime. A named
# tuple would add a microsecond to each call, which is a tenth of the time at n = 1000.
Prime = tuple[int, Roots]


@cache
def prime_for(p: int, points: int, rows: int = 0) -> Prime:
    """For transforms of so many points in lanes, and of so many rows of whole vectors."""
    nodes, of_leaves = _tables(p)
    half_i = (root(1, p) * (p + 1) // 2 + p // 2) % p - p // 2
    blocks = -(-max(points // LANES, rows) // (4 * LANES))
    return p, (half_i, nodes.first(blocks), of_leaves.first(points // LEAF))


@traced
def twiddle_at(roots: Roots, way: int, node: int, slot: int) -> Twiddle:
    """One node's, in every lane."""
    _, nodes, _ = roots
    at = (node & -LANES) * 5 + node + slot * TWIDDLE_WORDS
    return load_repeated(nodes[way], at), load_repeated(nodes[way], at + LANES)


def leaf_twiddles(roots: Roots, way: int, leaf: int, index: int) -> list[Twiddle]:
    """Those of one step."""
    _, _, tables = roots
    first, last = (sum(step.radix - 1 for step in leaves.STEPS[:k]) for k in (index, index + 1))
    starts = ((leaf * LEAF_SLOTS + slot) * TWIDDLE_WORDS for slot in range(first, last))
    return [(load(tables[way], at), load(tables[way], at + LANES)) for at in starts]
