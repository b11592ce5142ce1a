"""Transforms in x for a product of which half is wanted.

A plane holds one polynomial's spectrum, in two pieces: the values at the roots of x^major - 1, and
at those of x^minor - w, a factor of x^major + 1. With minor = major that is a transform whose first
stage, on a zero half, is skipped; with less it is a truncated one.
"""

from solutions.arithmetic.lanes import Twiddle, minus, plus, root_at, shrink, times, twiddle_of
from solutions.arithmetic.roots import Prime
from solutions.arithmetic.simd import LANES, Vector, load, splat, store
from solutions.arithmetic.vector_transform import merge, split
from solutions.field import Words
from solutions.jit import inline
from solutions.series.kinoshita_li_vector.plan import RowLevel


@inline
def _folded(plane: Words, first: int, stop: int, step: int, w: Twiddle, p: int) -> Vector:
    """plane[first] + w plane[first + step] + w^2 ..., before `stop`, [0, 4p) -> [0, 4p)."""
    i = first
    while i + step < stop:
        i += step
    total = load(plane, i)
    while i > first:
        i -= step
        total = plus(times(total, w, p), shrink(load(plane, i), p))
    return total


@inline
def evaluate(planes: Words, level: RowLevel, prime: Prime) -> None:
    """The coefficients in the first half of each plane to their spectrum, [0, 4p) -> [0, 4p)."""
    (_, major, minor), (p, roots, _) = level, prime
    node, length = major // minor, major + minor
    w = root_at(roots, node // 2)
    for start in range(0, len(planes), length):
        for i in range(start, start + minor, LANES):
            store(planes, major + i, _folded(planes, i, start + length // 2, minor, w, p))
        for i in range(start + length // 2, start + major, LANES):
            store(planes, i, splat(0))
    split(planes[major:], minor, length, 1, node, prime)
    split(planes, major, length, 1, 0, prime)


@inline
def interpolate(out: Words, planes: Words, level: RowLevel, factor: int, prime: Prime) -> None:
    """Each spectrum to the first half of its coefficients, times 2 major factor, end to end in
    `out`, [0, 2p) -> [0, 2p).

    Let c = A mod x^major - 1 and c = B mod x^minor - w. Then c = A + (x^major - 1) H, and since
    x^major = -1 mod x^minor - w, H is half of (A mod x^minor - w) - B.
    """
    (_, major, minor), (p, roots, _) = level, prime
    node, length = major // minor, major + minor
    merge(planes[major:], minor, length, 1, node, prime)
    merge(planes, major, length, 1, 0, prime)
    w, ratio = root_at(roots, node // 2), twiddle_of(node, p)
    once, twice = twiddle_of(factor, p), twiddle_of(2 * factor % p, p)
    for start in range(0, len(planes), length):
        plane, half = planes[start:], out[start // 2 :]
        for i in range(0, minor, LANES):
            b = load(plane, major + i)
            if node > 1:
                higher = times(_folded(plane, i + minor, major, minor, w, p), w, p)
                b = shrink(minus(times(b, ratio, p), higher, p), p)
            store(half, i, times(plus(load(plane, i), b), once, p))
        for i in range(minor, length // 2, LANES):
            store(half, i, times(load(plane, i), twice, p))
