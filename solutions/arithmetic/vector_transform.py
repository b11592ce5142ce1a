"""The transform in vector instructions.

At every multiple of `pitch`, `a` has a matrix of `length` words, in 2^k rows of `width`. Each
column is transformed, from `node` of the tree of roots down. `width` is a multiple of LANES, or 1
with at least 2 * LANES rows. Only then does a butterfly have both its ends in one vector: the
passes stop at leaves of a few vectors, which are finished in registers, with shuffles.

A pass does two stages in registers. Four gain nothing with AVX-512, and spill with AVX2.
"""

from solutions.arithmetic import butterflies
from solutions.arithmetic.roots import Prime
from solutions.arithmetic.simd import LANES
from solutions.field import Words
from solutions.jit import inline, kernel

BLOCK = 4096  # words finished at a time, so that the late stages stay in the first cache
LEAF_DEPTH = 3  # so four pairs of vectors go side by side: one pair alone waits on itself

_LEAF = LANES << LEAF_DEPTH
_ODD_POWERS_OF_TWO = 0x2AAAAAAA

_split_pass = butterflies.one_pass(butterflies.split, [0, 1])
_merge_pass = butterflies.one_pass(butterflies.merge, [1, 0])
_split_pair, _split_leaf = map(butterflies.split_leaf, (1, LEAF_DEPTH))
_merge_pair, _merge_leaf = map(butterflies.merge_leaf, (1, LEAF_DEPTH))


@inline
def _stages(rows: int) -> int:
    """How many the pass on nodes of so many rows does."""
    return 1 if rows & _ODD_POWERS_OF_TWO else 2


@inline
def _row(length: int, width: int) -> int:
    """The words that the passes take as a row."""
    if width > 1:
        return width
    return _LEAF if length >= _LEAF else 2 * LANES


@inline
def _block(rows: int, size: int) -> tuple[int, int]:
    """The rows and words of the first nodes that fit the cache, or else of the last pass's."""
    while size > BLOCK and rows > 4:
        stages = _stages(rows)
        rows, size = rows >> stages, size >> stages
    return rows, size


@kernel
def split(a: Words, length: int, pitch: int, width: int, node: int, prime: Prime) -> None:
    """Coefficients to values, [0, 4p) -> [0, 4p), depth first."""
    p, roots, _ = prime
    row = _row(length, width)
    all_rows = length // row
    block_rows, block = _block(all_rows, length)
    leaf = node * all_rows  # the node of the block's first row
    for start in range(0, length, block):
        rows, size = all_rows, length
        while rows > 1:
            stages = _stages(rows)
            step = size >> stages
            if leaf & (rows - 1) == 0:  # the node's first block
                _split_pass(a, start, start + block, pitch, step, stages, leaf // rows, roots, p)
            rows, size = rows >> stages, step
        for k in range(block_rows * (width == 1)):
            for i in range(start + k * row, len(a), pitch):
                if row == _LEAF:
                    _split_leaf(a, i, leaf + k, roots, p)
                else:
                    _split_pair(a, i, leaf + k, roots, p)
        leaf += block_rows


@kernel
def merge(a: Words, length: int, pitch: int, width: int, node: int, prime: Prime) -> None:
    """Undo `split`, up to a factor of the rows: [0, 2p) -> [0, 2p)."""
    p, _, roots = prime
    row = _row(length, width)
    all_rows = length // row
    block_rows, block = _block(all_rows, length)
    leaf = node * all_rows
    for start in range(0, length, block):
        for k in range(block_rows * (width == 1)):
            for i in range(start + k * row, len(a), pitch):
                if row == _LEAF:
                    _merge_leaf(a, i, leaf + k, roots, p)
                else:
                    _merge_pair(a, i, leaf + k, roots, p)
        rows, step, stop = 1, row, start + block
        while rows < all_rows:
            stages = 2 if 4 * rows <= all_rows else 1
            rows, size = rows << stages, step << stages
            if (leaf + block_rows) & (rows - 1):  # the node has blocks still to come
                break
            _merge_pass(
                a, stop - max(size, block), stop, pitch, step, stages, leaf // rows, roots, p
            )
            step = size
        leaf += block_rows
