"""What one level hands to the next, and the turn between its two layouts."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solutions.arithmetic.lanes import finish
from solutions.arithmetic.leaves import LEAF, ORDER
from solutions.arithmetic.signed import BIAS
from solutions.arithmetic.simd import load, prefetch, splat, store, traced, transposed, word_at
from solutions.arithmetic.twiddles import Prime
from solutions.field import Matrix, Words, aligned, fill
from solutions.runtime.jit import FixedKernel, kernel
from solutions.runtime.processor import LANES
from solutions.runtime.team import Part, Team

_ORDER = np.array(ORDER, np.uint32)


@dataclass(slots=True)
class Grid:
    """Each line starts with `points` points of `width` words: `scale` times the values, biased.

    The words are within 1.07p. Before the next level, a step in y has to double or halve the points
    to `wanted`. A walk leaves that step to its caller, who may change the words and the scale.
    """

    lines: Words
    points: int
    wanted: int
    width: int
    scale: int
    at_zero: int | None = None  # if the degree in y is `points`: at y = 0 a line is this, then 0s
    is_last: bool = False  # it has the walk's result


class Tools(NamedTuple):
    """What every level works with."""

    scratch: Words
    prime: Prime
    team: Team


class Kept(NamedTuple):
    """A level's Q at 2m points, as the way up needs it."""

    words: Words
    scale: int


@traced
def _gather(block: Words, rows: Matrix, point: int, order: Words, at: int) -> None:
    """Put in the block, transposed, one vector from the row of each of LANES points."""
    v = [
        load(rows[(point & -LEAF) + word_at(order, (point & LEAF - 1) + k)], at)
        for k in range(LANES)
    ]
    for k, vector in enumerate(transposed(v, 1)):
        store(block, k * LANES, vector)


@traced
def _scatter(rows: Matrix, point: int, order: Words, at: int, block: Words) -> None:
    """Undo `_gather`."""
    for k, vector in enumerate(transposed([load(block, k * LANES) for k in range(LANES)], 1)):
        store(rows[(point & -LEAF) + word_at(order, (point & LEAF - 1) + k)], at, vector)


@traced
def _copy_to_line(lines: Matrix, x: int, point: int, block: Words, k: int) -> None:
    prefetch(lines[x], point + LEAF, 1, is_for_writing=True)  # the processor follows only a few
    store(lines[x], point, load(block, k * LANES))


@traced
def _copy_from_line(block: Words, k: int, lines: Matrix, x: int, point: int) -> None:
    store(block, k * LANES, load(lines[x], point))


@FixedKernel
def _to_columns(part: Part, columns: Matrix, rows: Matrix, lowest: int, scratch: Words) -> None:
    vectors, block = rows.shape[1] // LANES, scratch[part[2] * LANES * LANES :]
    for point in range(part[0] * LANES, part[1] * LANES, LANES):
        for a in range(min(vectors, lowest + len(columns))):
            _gather(block, rows, point, _ORDER, a * LANES)
            k, x = 0, a - lowest
            while k < LANES and x < len(columns):
                if x >= 0:
                    _copy_to_line(columns, x, point, block, k)
                k, x = k + 1, x + vectors


@FixedKernel
def _to_rows(part: Part, rows: Matrix, columns: Matrix, scratch: Words) -> None:
    vectors, block = rows.shape[1] // LANES, scratch[part[2] * LANES * LANES :]
    for point in range(part[0] * LANES, part[1] * LANES, LANES):
        for a in range(vectors):
            for k in range(LANES):
                if a + vectors * k < len(columns):
                    _copy_from_line(block, k, columns, a + vectors * k, point)
                else:
                    store(block, k * LANES, splat(BIAS))
            _scatter(rows, point, _ORDER, a * LANES, block)


def to_rows(rows: Words, columns: Words, tools: Tools) -> None:
    """`columns` has a line for each power of x, or for the first few; the others are zero."""
    tools.team.share(_to_rows, len(rows) // LANES, rows, columns, tools.scratch)


def to_columns(columns: Words, rows: Words, lowest: int, tools: Tools) -> None:
    """`columns` gets a line for each power of x from the lowest, as far as it has room."""
    tools.team.share(_to_columns, len(rows) // LANES, columns, rows, lowest, tools.scratch)


@traced
def _move_block(
    out: Words, source: Words, places: tuple[int, int, int, int], addend: int, p: int
) -> None:
    at, step, start, source_step = places
    v = [load(source, start + source_step * k) + addend for k in range(LANES)]
    for k, vector in enumerate(transposed([finish(x.minimum(x + 2 * p), p) for x in v], 1)):
        store(out, at + step * k, vector)


@kernel
def _deal(out: Words, source: Words, is_to_row: bool, addend: int, p: int) -> None:
    """Turn a series into a row, or back, and add the addend to each word.

    Unless p is 0, the sum is reduced: [-2p, 2p) -> [0, p).
    """
    vectors = len(out) // LANES
    for a in range(0, vectors, LANES):
        places = (a * LANES, LANES, a, vectors) if is_to_row else (a, vectors, a * LANES, LANES)
        _move_block(out, source, places, addend, p)


def load_row(row: Words, series: Words, room: Words, p: int) -> None:
    """Load coefficients below 2^31. If they are too few, they are first padded in `room`."""
    padded = series if len(series) == len(row) else fill(room[: len(row)], series)
    _deal(row, padded, True, BIAS - p, 0)  # less p, as a number near 2^31 is no word


def series_of(row: Words, offset: int, p: int) -> Words:
    """Return the coefficients in [0, p), of a row whose words are within 2p of that offset.

    For a row that is reduced already, the offset and p are both 0.
    """
    series = aligned(len(row))
    _deal(series, row, False, -offset, p)
    return series
