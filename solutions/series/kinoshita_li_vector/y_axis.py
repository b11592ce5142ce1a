"""The steps in y. A grid's first m points are the roots of y^m - 1, its last m those of y^m + 1.

To save a pass, neither step divides by m after its inverse transform: the last m points are left
m times too large on the way down, and must come m times too small on the way up.
"""

from solutions.arithmetic.lanes import minus, shrink
from solutions.arithmetic.simd import LANES, load, store
from solutions.arithmetic.vector_transform import merge, split
from solutions.field import P, Words
from solutions.jit import inline, kernel


@inline
def _halves(grid: Words, in_rows: bool, line: int) -> tuple[Words, Words]:
    """The two halves of the points: of one row, or of the whole grid if y runs down its columns."""
    points = grid.reshape(grid.size) if in_rows else grid[line]
    return points[: len(points) // 2], points[len(points) // 2 :]


@kernel
def double(grid: Words, in_rows: bool, m: int, roots: Words, inverse_roots: Words) -> None:
    """Extend Q from its first m points to the others, [0, 2P) -> [0, 4P).

    Q = 1 + ... + c y^m has the constant term 1 + c mod y^m - 1, and 1 - c mod y^m + 1.
    """
    width = grid.shape[1] if in_rows else 1
    for line in range(1 if in_rows else len(grid)):
        known, new = _halves(grid, in_rows, line)
        for i in range(0, len(new), LANES):
            store(new, i, load(known, i))
        merge(new, width, 0, inverse_roots)
        for i in range(width):
            new[i] = 2 * P - new[i]
        if line == 0:
            new[0] += 2 * m
        split(new, width, 1, roots)


@kernel
def halve(grid: Words, in_rows: bool, roots: Words, inverse_roots: Words) -> None:
    """From 2m points of low + y^m high, put 2 high at the first m, [0, 2P) -> [0, 4P).

    It is low + high mod y^m - 1, and low - high mod y^m + 1.
    """
    width = grid.shape[1] if in_rows else 1
    for line in range(1 if in_rows else len(grid)):
        total, difference = _halves(grid, in_rows, line)
        merge(difference, width, 1, inverse_roots)
        split(difference, width, 0, roots)
        for i in range(0, len(total), LANES):
            store(total, i, minus(load(total, i), shrink(load(difference, i))))
