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
from solutions.arithmetic.signed import BIAS, Twiddle, encode, shrinkage, times
from solutions.arithmetic.simd import load, load_repeated, store, traced
from solutions.field import (
    HUGE_PAGE,
    MAX_LENGTH,
    PRIMES,
    Allocator,
    Matrix,
    Words,
    aligned,
    on_huge_pages,
)
from solutions.moduli import non_square
from solutions.runtime.jit import kernel
from solutions.runtime.processor import LANES

SPLIT, MERGE = 0, 1  # the two ways, and the rows of a table
TWIDDLE_WORDS = 2 * LANES
MOST_DOUBLINGS = (4 * MAX_LENGTH // LEAF).bit_length()  # of a table: no transform is longer
LEAF_SLOTS = len(leaves.slots(False))
MOST_SPARE_BYTES = 64 << 20  # of tables for users' own primes, which can be made again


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
    """A row for each way, which grows on demand, in memory that `allocate(words)` gives."""

    def __init__(self, slots: Sequence[Sequence[Slot]], p: int, allocate: Allocator) -> None:
        self._p, self._allocate = p, allocate
        self._block, self._doublings = len(slots[0]) * TWIDDLE_WORDS, 0
        self._rows = aligned(2 * self._block).reshape(2, -1)
        for row, own in zip(self._rows, slots, strict=True):
            values = [
                _raised(node, slot.power.exponent, shrinkage(slot.power.shrinks, p), p)
                for slot in own
                for node in slot.nodes
            ]
            _encode(row, np.array(values, np.uint32), p)
        factors = [
            [
                [_raised(x.stride << bit, x.power.exponent, 1, p) for x in own]
                for bit in range(MOST_DOUBLINGS)
            ]
            for own in slots
        ]
        self._factors = np.array(factors, np.uint32).repeat(LANES, 2)

    def first(self, blocks: int) -> Words:
        """Return a matrix whose rows start with at least so many blocks."""
        if (doublings := max(blocks - 1, 0).bit_length()) > self._doublings:
            self._grow(doublings)
        return self._rows

    @property
    def nbytes(self) -> int:
        return self._rows.nbytes

    def _grow(self, doublings: int) -> None:
        known, words, rows = self._block << self._doublings, self._block << doublings, self._rows
        if words > rows.shape[1]:
            rows = self._allocate(2 * words).reshape(2, -1)
            rows[:, :known] = self._rows[:, :known]
        for row, factors in zip(rows, self._factors, strict=True):
            _extend(row, known, factors[self._doublings : doublings], self._p)
        self._rows, self._doublings = rows, doublings


def _raised(node: int, exponent: int, factor: int, p: int) -> int:
    """Return what `encode` takes for a factor times a power of that node's w."""
    return (pow(root(2 * node, p), exponent, p) * factor << 48) % p + BIAS


def _whole_huge_pages(count: int) -> Words:
    """One is cleared as quickly as an eighth of it is faulted in, and leaves room to grow."""
    return on_huge_pages(max(count, HUGE_PAGE)) if count >= HUGE_PAGE // 8 else aligned(count)


def _new_tables(p: int) -> tuple[_Table, _Table]:
    of_nodes = [[Slot(x, range(LANES), LANES) for x in four] for four in (SPLIT_FOUR, MERGE_FOUR)]
    of_leaves = [leaves.slots(False), leaves.slots(True)]
    return _Table(of_nodes, p, aligned), _Table(of_leaves, p, _whole_huge_pages)


_tables: dict[int, tuple[_Table, _Table]] = {}  # by prime, in the order of their last new size
_tables_lock = Lock()


def _drop_old_tables(in_use: int) -> None:
    """Keep MOST_SPARE_BYTES, beside the tables of this prime and of the PRIMES."""
    spare = {
        p: sum(table.nbytes for table in tables)
        for p, tables in _tables.items()
        if p != in_use and p not in PRIMES
    }
    for p in list(spare):
        if sum(spare.values()) <= MOST_SPARE_BYTES:
            return
        del spare[p], _tables[p]
        prime_for.cache_clear()


# i / 2, within p / 2; the table whose block has the twiddles of LANES nodes, one in each lane; and
# the one whose block has those of a leaf.
Roots = tuple[int, Matrix, Matrix]
# All that a vector kernel knows of its field, so that one compilation serves every prime. A named
# tuple would add a microsecond to each call, which is a tenth of the time at n = 1000.
Prime = tuple[int, Roots]


@cache
def prime_for(p: int, points: int, rows: int = 0) -> Prime:
    """For transforms of so many points in lanes, and of so many rows of whole vectors.

    No other cache may hold the result, or the tables could not be dropped.
    """
    half_i = (root(1, p) * (p + 1) // 2 + p // 2) % p - p // 2
    blocks = -(-max(points // LANES, rows) // (4 * LANES))
    with _tables_lock:
        nodes, of_leaves = _tables[p] = _tables.pop(p) if p in _tables else _new_tables(p)
        _drop_old_tables(p)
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
