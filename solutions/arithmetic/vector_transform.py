"""The transform in vector instructions.

At every multiple of `pitch`, `a` has a matrix of `length` words, in 2^k rows of `width`. Each
column is transformed, from `node` of the tree of roots down. `width` is a multiple of LANES, or 1
with at least 2 * LANES rows. Only then does a butterfly have both its ends in one vector, so that
shuffles are needed.

A pass does one, two or four stages in registers. Sixteen streams a power of two apart would evict
each other from the cache, so four are done at once only within a block.
"""

from solutions.arithmetic import butterflies
from solutions.arithmetic.butterflies import across_vectors
from solutions.arithmetic.roots import Prime
from solutions.arithmetic.simd import LANES
from solutions.field import Words
from solutions.jit import inline, kernel

BLOCK = 4096  # words finished at a time, so that the late stages stay in the first cache
PAIRS = 4  # of vectors whose shuffled stages go side by side: one pair alone waits on itself

_ODD_POWERS_OF_TWO = 0x2AAAAAAA
_POWERS_OF_SIXTEEN = 0x11111110

_split_2, _split_4, _split_16 = (
    across_vectors(butterflies.split, depths) for depths in ([0], [0, 1], [0, 1, 2, 3])
)
_merge_2, _merge_4, _merge_16 = (
    across_vectors(butterflies.merge, depths) for depths in ([0], [1, 0], [3, 2, 1, 0])
)
_split_pair, _split_pairs = map(butterflies.split_within_vectors, (1, PAIRS))
_merge_pair, _merge_pairs = map(butterflies.merge_within_vectors, (1, PAIRS))


@inline
def _stages(rows: int, size: int) -> int:
    """How many the pass on nodes of so many rows and words does."""
    if rows & _ODD_POWERS_OF_TWO:
        return 1
    return 4 if rows & _POWERS_OF_SIXTEEN and size <= BLOCK else 2


@inline
def _block(rows: int, size: int) -> tuple[int, int]:
    """The rows and words of the first nodes that fit the cache, or else of the last pass's."""
    while size > BLOCK and rows > 4:
        stages = _stages(rows, size)
        rows, size = rows >> stages, size >> stages
    return rows, size


@kernel
def split(a: Words, length: int, pitch: int, width: int, node: int, prime: Prime) -> None:
    """Coefficients to values, [0, 4p) -> [0, 4p), depth first."""
    p, roots, _ = prime
    all_rows = length // max(width, LANES)
    block_rows, block = _block(all_rows, length)
    at_once = 2 * PAIRS if block_rows >= 2 * PAIRS else 2
    leaf = node * all_rows  # the node of the block's first row
    for start in range(0, length, block):
        rows, size = all_rows, length
        while rows > 1:
            stages = _stages(rows, size)
            step, k = size >> stages, leaf // rows
            for offset in range(start, start + block * (leaf & (rows - 1) == 0), size):
                for first in range(offset, len(a), pitch):
                    for i in range(first, first + step, LANES):
                        if stages == 4:
                            _split_16(a, i, step, k, roots, p)
                        elif stages == 2:
                            _split_4(a, i, step, k, roots, p)
                        else:
                            _split_2(a, i, step, k, roots, p)
                k += 1
            rows, size = rows >> stages, step
        for k in range(0, block_rows * (width == 1), at_once):
            for i in range(start + k * LANES, len(a), pitch):
                if at_once > 2:
                    _split_pairs(a, i, leaf + k, roots, p)
                else:
                    _split_pair(a, i, leaf + k, roots, p)
        leaf += block_rows


@kernel
def merge(a: Words, length: int, pitch: int, width: int, node: int, prime: Prime) -> None:
    """Undo `split`, up to a factor of the rows: [0, 2p) -> [0, 2p)."""
    p, _, roots = prime
    all_rows = length // max(width, LANES)
    block_rows, block = _block(all_rows, length)
    at_once = 2 * PAIRS if block_rows >= 2 * PAIRS else 2
    leaf = node * all_rows
    for start in range(0, length, block):
        for k in range(0, block_rows * (width == 1), at_once):
            for i in range(start + k * LANES, len(a), pitch):
                if at_once > 2:
                    _merge_pairs(a, i, leaf + k, roots, p)
                else:
                    _merge_pair(a, i, leaf + k, roots, p)
        rows, step, stop = 1, max(width, LANES), start + block
        while rows < all_rows:
            stages = 4 if 16 * step <= min(block, BLOCK) else 2 if 4 * rows <= all_rows else 1
            rows, size = rows << stages, step << stages
            if (leaf + block_rows) & (rows - 1):  # the node has blocks still to come
                break
            k = leaf // rows
            for offset in range(stop - max(size, block), stop, size):
                for first in range(offset, len(a), pitch):
                    for i in range(first, first + step, LANES):
                        if stages == 4:
                            _merge_16(a, i, step, k, roots, p)
                        elif stages == 2:
                            _merge_4(a, i, step, k, roots, p)
                        else:
                            _merge_2(a, i, step, k, roots, p)
                k += 1
            step = size
        leaf += block_rows
