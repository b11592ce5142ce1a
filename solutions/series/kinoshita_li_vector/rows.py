"""The levels with long polynomials in x, where the steps in y are taken on spectra in x.

Q = E(x^2) + x O(x^2). `spectra` has the planes of E and O for one point in y after another, from
the way down until the way up. A kernel finishes a batch of points at a time, while it is in cache:
as many as `batch` has planes.
"""

from solutions.arithmetic.lanes import minus, plus, product, roots_from, shrink, times
from solutions.arithmetic.roots import Prime
from solutions.arithmetic.simd import LANES, deinterleave, interleave, load, splat, store
from solutions.arithmetic.vector_transform import BLOCK
from solutions.field import Words, power_of_two_from, radix_over
from solutions.jit import kernel
from solutions.series.kinoshita_li_vector import y_axis
from solutions.series.kinoshita_li_vector.plan import RowLevel
from solutions.series.kinoshita_li_vector.planes import evaluate, interpolate


@kernel
def _evaluate_parts(spectra: Words, q: Words, batch: Words, level: RowLevel, prime: Prime) -> None:
    """[0, 2p) -> [0, 4p)."""
    length = level.major + level.minor
    for start in range(0, len(q), len(batch)):
        for row in range(start, start + len(batch), length):
            for i in range(0, length // 2, LANES):
                even, odd = deinterleave(load(q, row + 2 * i), load(q, row + 2 * i + LANES))
                store(spectra, 2 * row + i, even)
                store(spectra, 2 * row + length + i, odd)
        evaluate(spectra[2 * start : 2 * (start + len(batch))], level, prime)


@kernel
def _norms(
    next_q: Words, spectra: Words, batch: Words, level: RowLevel, factor: int, prime: Prime
) -> None:
    """next_q(x^2) = (E + x O) (E - x O), [0, 4p) -> [0, 2p)."""
    length, p = level.major + level.minor, prime.p
    for start in range(0, len(spectra) // 2, len(batch)):
        for plane in range(0, len(batch), length):
            parts = spectra[2 * (start + plane) :]
            for i in range(0, length, LANES):
                e = shrink(load(parts, i), p)
                xo = times(load(parts, length + i), roots_from(prime.roots, i), p)
                store(batch, plane + i, product(plus(e, xo), minus(e, xo, p), p))
        interpolate(next_q[start // 2 :], batch, level, factor, prime)


@kernel
def _multiply_parts(
    spectra: Words, next_w: Words, batch: Words, level: RowLevel, prime: Prime
) -> None:
    """E and O times next_w, [0, 4p) -> [0, 2p)."""
    length, p = level.major + level.minor, prime.p
    for start in range(0, len(spectra) // 2, len(batch)):
        for plane in range(0, len(batch), length):
            for i in range(0, length // 2, LANES):
                store(batch, plane + i, load(next_w, (start + plane) // 2 + i))
        evaluate(batch, level, prime)
        for plane in range(0, len(batch), length):
            parts = spectra[2 * (start + plane) :]
            for i in range(0, length, LANES):
                value = load(batch, plane + i)
                store(parts, i, product(value, load(parts, i), p))
                store(parts, length + i, product(value, load(parts, length + i), p))


@kernel
def _interpolate_parts(
    w: Words, spectra: Words, batch: Words, level: RowLevel, factor: int, prime: Prime
) -> None:
    """w = even(x^2) - x odd(x^2), [0, 2p) -> [0, 4p)."""
    length, p = level.major + level.minor, prime.p
    for start in range(0, len(w), len(batch)):
        interpolate(batch, spectra[2 * start : 2 * (start + len(batch))], level, factor, prime)
        for row in range(0, len(batch), length):
            for i in range(0, length // 2, LANES):
                odd = minus(splat(0), load(batch, row + length // 2 + i), p)
                first, second = interleave(load(batch, row + i), odd)
                store(w, start + row + 2 * i, first)
                store(w, start + row + 2 * i + LANES, second)


def _batch(level: RowLevel, scratch: Words) -> Words:
    points = min(power_of_two_from(BLOCK // 2 // level.length), level.m)
    return scratch[: points * level.length]


def descend(level: RowLevel, grid: Words, spectra: Words, scratch: Words, prime: Prime) -> None:
    """`grid` has Q at m points, and gets the next Q at 2m."""
    batch = _batch(level, scratch)
    _evaluate_parts(spectra, grid, batch, level, prime)
    y_axis.double(spectra.reshape(1, -1), level.m, 2 * level.length, level.length, prime)
    _norms(grid, spectra, batch, level, radix_over(2 * level.major, prime.p), prime)


def ascend(level: RowLevel, grid: Words, spectra: Words, scratch: Words, prime: Prime) -> None:
    """`grid` has the next W at 2m points, and gets W at m."""
    batch = _batch(level, scratch)
    _multiply_parts(spectra, grid, batch, level, prime)
    y_axis.halve(spectra.reshape(1, -1), level.m, 2 * level.length, prime)
    _interpolate_parts(grid, spectra, batch, level, radix_over(4 * level.major, prime.p), prime)
