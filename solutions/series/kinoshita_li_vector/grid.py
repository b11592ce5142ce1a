"""What one level hands to the next, and the turn between its two layouts."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solutions.arithmetic.leaves import LEAF, ORDER
from solutions.arithmetic.processor import LANES
from solutions.arithmetic.signed import BIAS
from solutions.arithmetic.simd import Vector, load, prefetch, splat, store, traced, transposed
from solutions.arithmetic.twiddles import Prime
from solutions.field import Words, aligned, fill
from solutions.jit import kernel
from solutions.team import Part, Team

_ORDER = np.array(ORDER)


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
def _transpose(block: Words) -> None:
    for k, vector in enumerate(transposed([load(block, k * LANES) for k in range(LANES)], 1)):
        store(block, k * LANES, vector)


@traced
def _store_in_line(line: Words, point: int, vector: Vector) -> None:
    prefetch(line, point + LEAF, 1, is_for_writing=True)  # the processor follows only a few lines
    store(line, point, vector)


@kernel
def _turn(
    part: Part, rows: Words, columns: Words, lowest: int, is_to_rows: bool, scratch: Words
) -> None:
    """A unit is LANES points, which are turned in blocks of one vector of each."""
    vectors, block = rows.shape[1] // LANES, scratch[part[2] * LANES * LANES :]
    for point in range(part[0] * LANES, part[1] * LANES, LANES):
        leaf, order = rows[point & -LEAF :], _ORDER[point % LEAF :]
        for a in range(vectors if is_to_rows else min(vectors, lowest + len(columns))):
            for k in range(LANES):
                x = a + vectors * k
                if not is_to_rows:
                    store(block, k * LANES, load(leaf[order[k]], a * LANES))
                else:
                    store(
                        block,
                        k * LANES,
                        load(columns[x], point) if x < len(columns) else splat(BIAS),
                    )
            _transpose(block)
            for k in range(LANES):
                x = a + vectors * k - lowest
                if is_to_rows:
                    store(leaf[order[k]], a * LANES, load(block, k * LANES))
                elif 0 <= x < len(columns):
                    _store_in_line(columns[x], point, load(block, k * LANES))


def to_rows(rows: Words, columns: Words, tools: Tools) -> None:
    """`columns` has a line for each power of x, or for the first few; the others are zero."""
    tools.team.share(_turn, len(rows) // LANES, rows, columns, 0, True, tools.scratch)


def to_columns(columns: Words, rows: Words, lowest: int, tools: Tools) -> None:
    """`columns` gets a line for each power of x from the lowest, as far as it has room."""
    tools.team.share(_turn, len(rows) // LANES, rows, columns, lowest, False, tools.scratch)


@traced
def _move_block(
    out: Words, source: Words, places: tuple[int, int, int, int], addend: int, lift: int
) -> None:
    at, step, start, source_step = places
    v = [load(source, start + source_step * k) + addend for k in range(LANES)]
    for k, vector in enumerate(transposed([x.minimum(x + lift) for x in v], 1)):
        store(out, at + step * k, vector)


@kernel
def _deal(out: Words, source: Words, is_to_row: bool, addend: int, lift: int) -> None:
    """Turn a series into a row, or back. Each word gains `addend`, and `lift` if it is negative."""
    vectors = len(out) // LANES
    for a in range(0, vectors, LANES):
        places = (a * LANES, LANES, a, vectors) if is_to_row else (a, vectors, a * LANES, LANES)
        _move_block(out, source, places, addend, lift)


def load_row(row: Words, series: Words, room: Words, p: int) -> None:
    """Load coefficients below 2^31. If they are too few, they are first padded in `room`."""
    padded = series if len(series) == len(row) else fill(room[: len(row)], series)
    _deal(row, padded, True, BIAS - p, 0)  # less p, as a number near 2^31 is no word


def series_of(row: Words, offset: int, q: int) -> Words:
    """Return the coefficients in [0, q), of a row whose words are within q of that offset."""
    series = aligned(len(row))
    _deal(series, row, False, -offset, q)
    return series
