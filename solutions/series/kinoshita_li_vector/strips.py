"""Copies between a grid and the planes of one strip, which starts at y point `point`."""

from solutions.arithmetic.simd import LANES, deinterleave, interleave, load, splat, store
from solutions.field import Words
from solutions.jit import inline


@inline
def _copy(out: Words, at: int, source: Words, start: int, count: int) -> None:
    for i in range(0, count, LANES):
        store(out, at + i, load(source, start + i))


@inline
def take(plane: Words, grid: Words, point: int, width: int) -> None:
    if width == 1:
        _copy(plane, 0, grid[point], 0, grid.shape[1])
    else:
        for x in range(len(grid)):
            _copy(plane, x * width, grid[x], point, width)


@inline
def put(plane: Words, grid: Words, point: int, width: int) -> None:
    if width == 1:
        _copy(grid[point], 0, plane, 0, grid.shape[1])
    else:
        for x in range(len(grid)):
            _copy(grid[x], point, plane, x * width, width)


@inline
def take_parts(parts: Words, grid: Words, point: int, width: int) -> None:
    """The even coefficients in x go to the plane parts[0], and the odd ones to parts[1]."""
    if width == 1:
        row, even, odd = grid[point], parts[0], parts[1]
        for i in range(0, len(row) // 2, LANES):
            evens, odds = deinterleave(load(row, 2 * i), load(row, 2 * i + LANES))
            store(even, i, evens)
            store(odd, i, odds)
    else:
        for x in range(len(grid)):
            _copy(parts[x & 1], x // 2 * width, grid[x], point, width)
        for i in range(0, len(grid) % 2 * width, LANES):
            store(parts[1], len(grid) // 2 * width + i, splat(0))


@inline
def put_parts(parts: Words, grid: Words, point: int, width: int) -> None:
    if width == 1:
        row, even, odd = grid[point], parts[0], parts[1]
        for i in range(0, len(row) // 2, LANES):
            first, second = interleave(load(even, i), load(odd, i))
            store(row, 2 * i, first)
            store(row, 2 * i + LANES, second)
    else:
        for x in range(len(grid)):
            _copy(grid[x], point, parts[x & 1], x // 2 * width, width)
