"""The steps in y, from m points to 2m and back.

The first m points are the roots of y^m - 1, and the last m those of y^m + 1. A line has `width`
words for each point, and another line starts every `pitch` words.

A move from one set of points to the other merges each half of a line, crosses over between the
halves, and splits each half. Threads share out the lines, or if those are few, each of these steps.
"""

from functools import lru_cache

import numpy as np

from solutions.arithmetic.butterflies import DRIFTED
from solutions.arithmetic.signed import BIAS, Twiddle, shrinkage, shrunk, times, twiddle_of
from solutions.arithmetic.simd import Vector, load, loop, store, traced
from solutions.arithmetic.twiddles import Prime, root
from solutions.arithmetic.vector_transform import gain, merge, split
from solutions.arithmetic.x86 import pinned
from solutions.composition.kinoshita_li_v4 import products
from solutions.composition.kinoshita_li_v4.grid import Grid, Tools
from solutions.field import NO_WORDS, Words, reciprocal
from solutions.runtime.jit import FixedKernel, inline
from solutions.runtime.processor import LANES
from solutions.runtime.team import Part

FEWEST_LINES = 8  # that threads share out whole
_ONE_IN_A_ROW = np.array([1] + [0] * (LANES - 1), np.uint32)

# m and width; the node that it starts from, 0 or 1, and the offset of the words there; the factors
# of a sum and of a difference of the halves; and the period of 2a (see `_doubling`), or 0 for none.
Move = tuple[int, int, int, int, int, int, int]


@inline
def _merge_halves(part: Part, new: Words, known: Words, how: Move, prime: Prime) -> None:
    m, width, node, offset, _, _, _ = how
    half = m * width // 2
    for k in range(part[0], part[1] if m > 2 else 0):
        piece = new[k * half : (k + 1) * half]
        merge(piece, known[k * half :], half, half, width, 2 * node + k, offset, prime)


@traced
def _cross_over(
    out: Words,
    halves: Words,
    span: tuple[int, int, int],
    offsets: int,
    factors: tuple[Twiddle, Twiddle],
    p: int,
) -> None:
    """The last stage of a merge, the scale, and the first stage of a split."""
    start, stop, half = span
    for _, at in loop(start, stop, LANES):
        a, b = load(halves, at), load(halves, at + half)
        u = pinned(times(a + b + (a.constant(BIAS) - offsets), factors[0], p) + BIAS)
        v = times(a - b + BIAS, factors[1], p)
        store(out, at, u + v)
        store(out, at + half, u - v)


@traced
def _negate(new: Words, span: tuple[int, int, int]) -> None:
    """After `_cross_over`, turn a term u into -u: so u + v into -(u - v)."""
    start, stop, half = span
    for _, at in loop(start, stop, LANES):
        total, difference = load(new, at), load(new, at + half)
        store(new, at, total.constant(2 * BIAS) - difference)
        store(new, at + half, total.constant(2 * BIAS) - total)


@traced
def _plus(x: Vector, addend: Vector, one: Twiddle, p: int) -> Vector:
    return times(x, one, p) + addend + BIAS


@inline
def _cross(part: Part, new: Words, known: Words, how: Move, twice_a: Words, p: int) -> None:
    """Cross over, and turn the constant term u into 2a - u. A unit is a vector of each half."""
    m, width, _, offset, of_sum, of_difference, period = how
    start, stop, half = part[0] * LANES, part[1] * LANES, m * width // 2
    halves, offsets = (new, DRIFTED) if m > 2 else (known, 2 * offset)
    factors = twiddle_of(of_sum, p), twiddle_of(of_difference, p)
    _cross_over(new, halves, (start, stop, half), offsets, factors, p)
    if not period or start >= width:
        return
    if width == 1:
        new[0], new[half] = 2 * BIAS - new[half], 2 * BIAS - new[0]
        return
    stop, one = min(stop, width), twiddle_of(1, p)
    _negate(new, (start, stop, half))
    for at in range(start + -start % period, stop, period):
        store(new, at, _plus(load(new, at), load(twice_a, 0), one, p))
        store(new, at + half, _plus(load(new, at + half), load(twice_a, 0), one, p))


@traced
def subtract(line: Words, moved: Words, start: int, stop: int, p: int) -> None:
    """After `move_back`, leave high / 2^15."""
    for _, at in loop(start, stop, LANES):
        store(line, at, shrunk(load(line, at), p) - shrunk(load(moved, at), p) + BIAS)


@inline
def _split_halves(part: Part, new: Words, minuends: Words, how: Move, prime: Prime) -> None:
    m, width, node, _, _, _, _ = how
    half = m * width // 2
    for k in range(part[0], part[1]):
        piece = new[k * half : (k + 1) * half]
        split(piece, piece, half, (half, half), width, 2 - 2 * node + k, prime)
        if len(minuends):
            subtract(minuends, new, k * half, (k + 1) * half, prime[0])


_MERGE_HALVES, _CROSS = FixedKernel(_merge_halves), FixedKernel(_cross)
_SPLIT_HALVES = FixedKernel(_split_halves)


@FixedKernel
def _move_lines(
    part: Part,
    targets: Words,
    sources: Words,
    minuends: Words,
    pitch: int,
    how: Move,
    twice_a: Words,
    prime: Prime,
) -> None:
    for start in range(part[0] * pitch, part[1] * pitch, pitch):
        new, known = targets[start:], sources[start:]
        _merge_halves((0, 2, 0), new, known, how, prime)
        _cross((0, how[0] * how[1] // (2 * LANES), 0), new, known, how, twice_a, prime[0])
        _split_halves((0, 2, 0), new, minuends[start:], how, prime)


def _move(
    targets: Words,
    sources: Words,
    minuends: Words,
    pitch: int,
    how: Move,
    twice_a: Words,
    tools: Tools,
) -> None:
    (_, prime, team), lines = tools, -(-len(targets) // pitch)
    if team.size == 1 or lines >= FEWEST_LINES:
        team.share(_move_lines, lines, targets, sources, minuends, pitch, how, twice_a, prime)
        return
    for start in range(0, len(targets), pitch):
        new, known = targets[start:], sources[start:]
        team.share(_MERGE_HALVES, 2, new, known, how, prime)
        team.share(_CROSS, how[0] * how[1] // (2 * LANES), new, known, how, twice_a, prime[0])
        team.share(_SPLIT_HALVES, 2, new, minuends[start:], how, prime)


def _factors(m: int, width: int, node: int, scale: int, p: int) -> tuple[int, int]:
    factor = scale * reciprocal(gain(m // 2, width, p) ** 2 * m, p) % p
    return factor, factor * root(1, p) * (-1 if node else 1) % p


@lru_cache(1024)
def _moving_back(m: int, width: int, p: int) -> Move:
    return m, width, 1, BIAS, *_factors(m, width, 1, 1, p), 0


@lru_cache(1024)
def _doubling(m: int, width: int, a: int | None, is_prepared: bool, p: int) -> tuple[Move, Words]:
    """Return the move from a line's first m points, and the vector that has 2a.

    Q = a + ... + c y^m has the constant term a + c mod y^m - 1, and a - c mod y^m + 1. Here `a` is
    the first word of a row, or that of every value in a prepared plane; None is for a lower degree.
    """
    offset, scale, period = (0, 2**16, products.HALF) if is_prepared else (BIAS, 1, width)
    twice = 2 * (a or 0) * scale * reciprocal(gain(m // 2, width, p), p) % p  # a split is to come
    ones = products.ONES if is_prepared else _ONE_IN_A_ROW
    factors = _factors(m, width, 0, scale, p)
    return (m, width, 0, offset, *factors, 0 if a is None else period), ones * twice


def double_prepared(planes: Words, m: int, at_zero: int | None, tools: Tools) -> None:
    """Extend prepared planes from m points to 2m. The new ones are ready once they are shrunk."""
    half = len(planes) // 2
    doubling = _doubling(m, half // m, at_zero, True, tools.prime[0])
    _move(planes[half:], planes, NO_WORDS, half, *doubling, tools)


def move_back(planes: Words, m: int, tools: Tools) -> None:
    """Move planes in place from the last m points, within 1.07p, to the first.

    If the 2m points are of low + y^m high, these are now low - high, and the first m low + high.
    """
    how = _moving_back(m, len(planes) // m, tools.prime[0])
    _move(planes, planes, NO_WORDS, len(planes), how, NO_WORDS, tools)


def step(grid: Grid, tools: Tools) -> int:
    """Bring a grid to the points that are wanted, unless it has them, and return its scale.

    To halve the points of low + y^m high is to keep high alone: to move back, and subtract.
    """
    points, wanted, width, scale = grid.points, grid.wanted, grid.width, grid.scale
    if points == wanted:
        return scale
    words, pitch, p = grid.lines.ravel(), grid.lines.shape[1], tools.prime[0]
    if points > wanted:
        last = words[wanted * width :]
        _move(last, last, words, pitch, _moving_back(wanted, width, p), NO_WORDS, tools)
        return 2 * shrinkage(1, p) * scale % p
    how, twice_a = _doubling(points, width, grid.at_zero and grid.at_zero * scale, False, p)
    _move(words[points * width :], words, NO_WORDS, pitch, how, twice_a, tools)
    return scale
