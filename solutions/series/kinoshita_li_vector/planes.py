"""Transforms in x for a product of which half is wanted.

A plane holds one polynomial's spectrum, in two pieces: the values at the roots of x^major - 1, and
at those of x^minor - w, a factor of x^major + 1. With minor = major that is a transform whose first
stage, on a zero half, is skipped; with less it is a truncated one.
"""

from solutions.arithmetic.lanes import Twiddle, minus, plus, root_at, shrink, times, twiddle_of
from solutions.arithmetic.simd import LANES, Vector, load, splat, store
from solutions.arithmetic.vector_transform import merge, split
from solutions.field import P, Words
from solutions.jit import inline
from solutions.series.kinoshita_li_vector.plan import RowLevel


@inline
def _folded(plane: Words, first: int, stop: int, step: int, w: Twiddle) -> Vector:
    """plane[first] + w plane[first + step] + w^2 ..., before `stop`, [0, 4P) -> [0, 4P)."""
    i = first
    while i + step < stop:
        i += step
    total = load(plane, i)
    while i > first:
        i -= step
        total = plus(times(total, w), shrink(load(plane, i)))
    return total


@inline
def evaluate(plane: Words, level: RowLevel, roots: Words) -> None:
    """The coefficients in the first half of the plane to their spectrum, [0, 4P) -> [0, 4P)."""
    _, major, minor = level
    node, filled = major // minor, len(plane) // 2
    w = root_at(roots, node // 2)
    for i in range(0, minor, LANES):
        store(plane, major + i, _folded(plane, i, filled, minor, w))
    for i in range(filled, major, LANES):
        store(plane, i, splat(0))
    split(plane[major:], 1, node, roots)
    split(plane[:major], 1, 0, roots)


@inline
def interpolate(
    out: Words, plane: Words, level: RowLevel, factor: int, roots: Words, inverse_roots: Words
) -> None:
    """A spectrum to the first half of its coefficients, times 2 major factor, [0, 2P) -> [0, 2P).

    Let c = A mod x^major - 1 and c = B mod x^minor - w. Then c = A + (x^major - 1) H, and since
    x^major = -1 mod x^minor - w, H is half of (A mod x^minor - w) - B.
    """
    _, major, minor = level
    node = major // minor
    merge(plane[major:], 1, node, inverse_roots)
    merge(plane[:major], 1, 0, inverse_roots)
    if node > 1:
        w, ratio = root_at(roots, node // 2), twiddle_of(node)
        for i in range(0, minor, LANES):
            higher = times(_folded(plane, i + minor, major, minor, w), w)
            store(plane, major + i, shrink(minus(times(load(plane, major + i), ratio), higher)))
    once, twice = twiddle_of(factor), twiddle_of(2 * factor % P)
    for i in range(0, minor, LANES):
        store(out, i, times(plus(load(plane, i), load(plane, major + i)), once))
    for i in range(minor, len(plane) // 2, LANES):
        store(out, i, times(load(plane, i), twice))
