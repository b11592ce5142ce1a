"""The steps in y, from m points to 2m and back.

The first m points are the roots of y^m - 1, and the last m those of y^m + 1. A line has `width`
words for each point, and another line starts every `pitch` words.
"""

from functools import lru_cache

from solutions.arithmetic.butterflies import DRIFTED
from solutions.arithmetic.processor import LANES
from solutions.arithmetic.signed import BIAS, Twiddle, shrinkage, shrunk, times, twiddle_of
from solutions.arithmetic.simd import Vector, load, store, traced
from solutions.arithmetic.twiddles import Prime, root
from solutions.arithmetic.vector_transform import gain, merge, split
from solutions.arithmetic.x86 import pinned
from solutions.field import NO_WORDS, Words, reciprocal
from solutions.jit import inline, kernel
from solutions.series.kinoshita_li_vector.grid import Grid, Tools

Shape = tuple[int, int, int]  # m, width and pitch


@traced
def cross_over(
    out: Words,
    halves: Words,
    at: int,
    half: int,
    offsets: int,
    factors: tuple[Twiddle, Twiddle],
    p: int,
) -> None:
    """The last stage of a merge, the scale, and the first stage of a split."""
    a, b = load(halves, at), load(halves, at + half)
    u = pinned(times(a + b + (a.constant(BIAS) - offsets), factors[0], p) + BIAS)
    v = times(a - b + BIAS, factors[1], p)
    store(out, at, u + v)
    store(out, at + half, u - v)


@traced
def _reflected(x: Vector, one: Vector, two: int, minus_one: Twiddle, p: int) -> Vector:
    return times(x, minus_one, p) + one * two + BIAS


@inline
def unwrap(new: Words, half: int, width: int, ones: Words, two: int, p: int) -> None:
    """After `cross_over`, turns the constant term u into 2a - u: so u + v into 2a - (u - v)."""
    if width == 1:
        new[0], new[half] = 2 * BIAS - new[half], 2 * BIAS - new[0]
        return
    minus_one = twiddle_of(p - 1, p)
    for start in range(0, width, len(ones)):
        for i in range(0, len(ones), LANES):
            total, difference = load(new, start + i), load(new, start + i + half)
            store(new, start + i, _reflected(difference, load(ones, i), two, minus_one, p))
            store(new, start + i + half, _reflected(total, load(ones, i), two, minus_one, p))


@traced
def _difference(a: Vector, b: Vector, p: int) -> Vector:
    return shrunk(a, p) - shrunk(b, p) + BIAS


@inline
def subtract(line: Words, moved: Words, p: int) -> None:
    """After `move_back`, leaves high / 2^15."""
    for i in range(0, len(line), LANES):
        store(line, i, _difference(load(line, i), load(moved, i), p))


@kernel
def move(
    targets: Words,
    sources: Words,
    minuends: Words,
    shape: Shape,
    node: int,
    offset: int,
    factors: tuple[int, int, int],
    ones: Words,
    prime: Prime,
) -> None:
    """From the m points of `node`, which is 0 or 1, to those of the other."""
    (m, width, pitch), (p, _) = shape, prime
    half, twiddles = m * width // 2, (twiddle_of(factors[0], p), twiddle_of(factors[1], p))
    for start in range(0, len(targets), pitch):
        new, known = targets[start:], sources[start:]
        for k in range(2 * (m > 2)):
            piece = new[k * half : (k + 1) * half]
            merge(piece, known[k * half :], half, half, width, 2 * node + k, offset, prime)
        halves, offsets = (new, DRIFTED) if m > 2 else (known, 2 * offset)
        for i in range(0, half, LANES):
            cross_over(new, halves, i, half, offsets, twiddles, p)
        if len(ones):
            unwrap(new, half, width, ones, factors[2], p)
        for k in range(2):
            piece = new[k * half : (k + 1) * half]
            split(piece, piece, half, (half, half), width, 2 - 2 * node + k, prime)
        if len(minuends):
            subtract(minuends[start : start + 2 * half], new, p)


@lru_cache(1024)
def _factors(m: int, width: int, node: int, scale: int, one: int, p: int) -> tuple[int, int, int]:
    """For u, for v, and for 2a, which is yet to gain from the split."""
    over_gain = reciprocal(gain(m // 2, width, p), p)
    factor = scale * over_gain**2 * reciprocal(m, p) % p
    return factor, factor * root(1, p) * (-1 if node else 1) % p, 2 * one * scale * over_gain % p


def double(
    lines: Words, shape: Shape, ones: Words, one: int, tools: Tools, is_prepared: bool = False
) -> None:
    """Extends each line from its first m points, which are within 1.07p.

    Q = a + ... + c y^m has the constant term a + c mod y^m - 1, and a - c mod y^m + 1. Here a is
    `one` times the pattern `ones`, repeated along a point; with no pattern, the degree is below m.
    The new points of a prepared plane are ready once they are shrunk.
    """
    (m, width, _), (p, _) = shape, tools.prime
    offset, scale = (0, 2**16) if is_prepared else (BIAS, 1)
    factors = _factors(m, width, 0, scale, one, p)
    tools.run(
        move, lines[m * width :], lines, NO_WORDS, shape, 0, offset, factors, ones, tools.prime
    )


def move_back(lines: Words, shape: Shape, tools: Tools, minuends: Words = NO_WORDS) -> None:
    """In place from the last m points, within 1.07p, to the first.

    If the 2m points are of low + y^m high, these are now low - high, and the first m low + high.
    """
    (m, width, _), (p, _) = shape, tools.prime
    factors = _factors(m, width, 1, 1, 0, p)
    tools.run(move, lines, lines, minuends, shape, 1, BIAS, factors, NO_WORDS, tools.prime)


def step(grid: Grid, tools: Tools) -> int:
    """Bring a grid to the points that are wanted, unless it has them, and return its scale.

    To halve the points of low + y^m high is to keep high alone.
    """
    if grid.points == grid.wanted:
        return grid.scale
    m, lines, (p, _) = min(grid.points, grid.wanted), grid.lines.ravel(), tools.prime
    shape = m, grid.width, grid.lines.shape[1]
    if grid.points < grid.wanted:
        double(lines, shape, grid.at_zero, grid.scale, tools)
        return grid.scale
    move_back(lines[m * grid.width :], shape, tools, lines)
    return 2 * shrinkage(1, p) * grid.scale % p
