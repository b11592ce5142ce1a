"""The levels with long polynomials in x, where the steps in y are taken on spectra in x.

Q = E(x^2) + x O(x^2). `spectra[point]` has the planes of E and O, from the way down until the way
up. A kernel finishes one point at a time, while it is in cache.
"""

from solutions.arithmetic.lanes import minus, plus, product, roots_from, shrink, times
from solutions.arithmetic.simd import LANES, deinterleave, interleave, load, store
from solutions.arithmetic.words import R
from solutions.field import P, Words, reciprocal
from solutions.jit import kernel
from solutions.series.kinoshita_li_vector import y_axis
from solutions.series.kinoshita_li_vector.plan import RowLevel
from solutions.series.kinoshita_li_vector.planes import evaluate, interpolate
from solutions.series.kinoshita_li_vector.y_axis import Tables


@kernel
def _evaluate_parts(spectra: Words, q: Words, level: RowLevel, roots: Words) -> None:
    """[0, 2P) -> [0, 4P)."""
    for point in range(len(q)):
        row, parts = q[point], spectra[point]
        for i in range(0, len(row) // 2, LANES):
            even, odd = deinterleave(load(row, 2 * i), load(row, 2 * i + LANES))
            store(parts[0], i, even)
            store(parts[1], i, odd)
        for part in range(2):
            evaluate(parts[part], level, roots)


@kernel
def _norms(
    next_q: Words, spectra: Words, plane: Words, level: RowLevel, factor: int, tables: Tables
) -> None:
    """next_q(x^2) = (E + x O) (E - x O), [0, 4P) -> [0, 2P)."""
    roots, inverse_roots = tables
    for point in range(len(spectra)):
        even, odd = spectra[point, 0], spectra[point, 1]
        for i in range(0, len(plane), LANES):
            e, xo = shrink(load(even, i)), times(load(odd, i), roots_from(roots, i))
            store(plane, i, product(plus(e, xo), minus(e, xo)))
        interpolate(next_q[point], plane, level, factor, roots, inverse_roots)


@kernel
def _multiply_parts(
    spectra: Words, next_w: Words, plane: Words, level: RowLevel, roots: Words
) -> None:
    """E and O times next_w, [0, 4P) -> [0, 2P)."""
    for point in range(len(spectra)):
        row, even, odd = next_w[point], spectra[point, 0], spectra[point, 1]
        for i in range(0, len(row), LANES):
            store(plane, i, load(row, i))
        evaluate(plane, level, roots)
        for i in range(0, len(plane), LANES):
            value = load(plane, i)
            store(even, i, product(value, load(even, i)))
            store(odd, i, product(value, load(odd, i)))


@kernel
def _interpolate_parts(
    w: Words, spectra: Words, level: RowLevel, factor: int, tables: Tables
) -> None:
    """w = even(x^2) - x odd(x^2), [0, 2P) -> [0, 2P)."""
    roots, inverse_roots = tables
    for point in range(len(w)):
        row, parts = w[point], spectra[point]
        for part in range(2):
            signed = P - factor if part else factor
            interpolate(parts[part], parts[part], level, signed, roots, inverse_roots)
        for i in range(0, len(row) // 2, LANES):
            first, second = interleave(load(parts[0], i), load(parts[1], i))
            store(row, 2 * i, first)
            store(row, 2 * i + LANES, second)


def descend(level: RowLevel, grid: Words, spectra: Words, plane: Words, tables: Tables) -> None:
    """`grid` has Q at m points, and gets the next Q at 2m."""
    m, length = level.m, level.length
    _evaluate_parts(spectra, grid.reshape(m, length), level, tables[0])
    y_axis.double(spectra.reshape(1, -1), m, 2 * length, length, tables)
    factor = R * reciprocal(2 * level.major) % P
    _norms(grid.reshape(2 * m, -1), spectra, plane[:length], level, factor, tables)


def ascend(level: RowLevel, grid: Words, spectra: Words, plane: Words, tables: Tables) -> None:
    """`grid` has the next W at 2m points, and gets W at m."""
    m, length = level.m, level.length
    _multiply_parts(spectra, grid.reshape(2 * m, -1), plane[:length], level, tables[0])
    y_axis.halve(spectra.reshape(1, -1), m, 2 * length, tables)
    factor = R * reciprocal(4 * level.major) % P
    _interpolate_parts(grid.reshape(m, length), spectra, level, factor, tables)
