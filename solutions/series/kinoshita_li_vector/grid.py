"""What one level hands to the next, and the turn between its two layouts."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solutions.arithmetic.leaves import LEAF, ORDER
from solutions.arithmetic.processor import LANES
from solutions.arithmetic.signed import BIAS, rescale
from solutions.arithmetic.simd import load, splat, store, traced, transposed
from solutions.arithmetic.twiddles import Prime
from solutions.field import Words, aligned
from solutions.jit import kernel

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
    at_zero: Words  # a point's words at y = 0, if the degree in y is `points`; or else none
    is_last: bool = False  # it has the walk's result


class Tools(NamedTuple):
    """What every level works with. `run(kernel, *arguments)` may share a kernel among threads."""

    scratch: Words
    prime: Prime
    run: Callable[..., None]


class Kept(NamedTuple):
    """A level's Q at 2m points, as the way up needs it."""

    words: Words
    scale: int


@traced
def _transpose(block: Words) -> None:
    for k, vector in enumerate(transposed([load(block, k * LANES) for k in range(LANES)], 1)):
        store(block, k * LANES, vector)


@kernel
def _turn(rows: Words, columns: Words, lowest: int, is_to_rows: bool, block: Words) -> None:
    """By blocks of LANES points and one vector of each."""
    vectors = rows.shape[1] // LANES
    for point in range(0, len(rows), LANES):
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
                if is_to_rows:
                    store(leaf[order[k]], a * LANES, load(block, k * LANES))
                elif 0 <= a + vectors * k - lowest < len(columns):
                    store(columns[a + vectors * k - lowest], point, load(block, k * LANES))


def to_rows(rows: Words, columns: Words) -> None:
    """`columns` has a line for each power of x, or for the first few; the others are zero."""
    _turn(rows, columns, 0, True, np.empty(LANES * LANES, np.uint32))


def to_columns(columns: Words, rows: Words, lowest: int) -> None:
    """`columns` gets a line for each power of x from the lowest, as far as it has room."""
    _turn(rows, columns, lowest, False, np.empty(LANES * LANES, np.uint32))


@traced
def _move_block(
    out: Words, at: int, step: int, source: Words, start: int, source_step: int
) -> None:
    v = transposed([load(source, start + source_step * k) for k in range(LANES)], 1)
    for k, vector in enumerate(v):
        store(out, at + step * k, vector)


@kernel
def _deal(out: Words, source: Words, is_to_row: bool) -> None:
    vectors = len(out) // LANES
    for a in range(0, vectors, LANES):
        in_row, in_series = (a * LANES, LANES), (a, vectors)
        (at, step), (start, source_step) = (in_row, in_series) if is_to_row else (in_series, in_row)
        _move_block(out, at, step, source, start, source_step)


def load_row(row: Words, series: Words, p: int) -> None:
    """From a series of the same length, with coefficients below 2^31."""
    _deal(row, series, True)
    rescale(row, row, 1, BIAS, p)


def series_of(row: Words) -> Words:
    series = aligned(len(row))
    _deal(series, row, False)
    return series
