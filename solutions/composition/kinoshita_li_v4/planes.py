"""Transforms in x, between a row and its spectrum, a plane.

A row of l vectors holds a series mod x^(l LANES): lane c of vector a has the coefficient of
x^(a + l c). So a vector is a polynomial mod Z^LANES in Z = x^l, and transforms move whole vectors.

A plane has 2l values, in two pieces: at the roots of x^major - 1, and at those of x^minor - w, a
factor of x^major + 1. With minor = major that is a transform whose first stage, on a zero half, is
skipped; with less it is a truncated one. A product's upper l coefficients are carried, times Z.
"""

from solutions.arithmetic.signed import BIAS, Twiddle, shrinkage, shrunk, times, twiddle_of
from solutions.arithmetic.simd import Vector, load, splat, store, traced
from solutions.arithmetic.twiddles import Prime, root
from solutions.arithmetic.vector_transform import gain, merge, split
from solutions.field import Words, reciprocal
from solutions.runtime.jit import inline, linked
from solutions.runtime.processor import LANES

# major and minor, in words; w; and the factors that give the minor piece the scale of the major
# one, on the way to a plane and back. numba takes five times as long to pass a named tuple.
Plane = tuple[int, int, int, int, int]


def plane_of(major: int, minor: int, p: int) -> Plane:
    ratio = gain(major // LANES, LANES, p) * reciprocal(gain(minor // LANES, LANES, p), p)
    node = major // minor
    return major, minor, root(node // 2, p), (ratio << 16) % p, ratio * node * shrinkage(1, p) % p


def evaluation_gain(plane: Plane, p: int) -> int:
    return gain(plane[0] // LANES, LANES, p)


def interpolation_gain(plane: Plane, p: int) -> int:
    major, minor, *_ = plane
    return evaluation_gain(plane, p) * (major // LANES) * shrinkage(1, p) * (1 + (major == minor))


@traced
def _horner_step(total: Vector, w: Twiddle, shrunk_term: Vector, p: int) -> Vector:
    return times(total, w, p) + shrunk_term + BIAS


@traced
def _biased(x: Vector) -> Vector:
    return x + BIAS


@inline
def _fold(planes: Words, rows: Words, plane: Plane, p: int) -> None:
    """The remainders of each row mod the two unequal pieces."""
    major, minor, root_w, to_minor, _ = plane
    w, factor, length = twiddle_of(root_w, p), twiddle_of(to_minor, p), (major + minor) // 2
    for row in range(0, len(planes) // 2, length):
        for i in range(0, major, LANES):
            store(planes, 2 * row + i, load(rows, row + i) if i < length else splat(BIAS))
        for i in range(0, minor, LANES):
            at = length - 1 - (length - 1 - i & minor - 1)  # the last that folds onto i
            total = _biased(shrunk(load(rows, row + at), p))
            while at > i:
                at -= minor
                total = _horner_step(total, w, shrunk(load(rows, row + at), p), p)
            store(planes, 2 * row + major + i, _biased(times(total, factor, p)))


@linked
def evaluate(planes: Words, rows: Words, plane: Plane, prime: Prime) -> None:
    """As many rows as there are planes, from any words."""
    (major, minor, _, _, _), (p, _) = plane, prime
    size, length = major + minor, (major + minor) // 2
    if major == minor:
        sources, pitches = (rows, rows), (size, length)
    else:
        _fold(planes, rows, plane, p)
        sources, pitches = (planes, planes[major:]), (size, size)
    split(planes, sources[0], major, pitches, LANES, 0, prime)
    split(planes[major:], sources[1], minor, pitches, LANES, major // minor, prime)


@traced
def _settled(drifted: Vector, p: int) -> Vector:
    """`shrunk` of a drifted word: -1/2 shrinks to K / 2."""
    return shrunk(drifted + BIAS, p) - (drifted.constant(p) >> 17)


@traced
def _carried(low: Vector, high: Vector) -> Vector:
    return low + high.constant(0).shuffle(high, [0, *range(LANES, 2 * LANES - 1)]) + BIAS


@traced
def _carried_from_halves(a: Vector, b: Vector, p: int) -> Vector:
    """From the remainders mod x^l - 1 and x^l + 1."""
    return _carried(shrunk(a + b + (BIAS + 1), p), shrunk(a - b + BIAS, p))


@traced
def _lift(
    c: Words, at: int, major: int, folded: Vector, factors: tuple[Twiddle, Twiddle], p: int
) -> None:
    b = times(_settled(load(c, at + major), p) + BIAS, factors[0], p)
    h = times(shrunk(folded, p) - b + BIAS, factors[1], p)
    store(c, at, load(c, at) - h)
    store(c, at + major, h + (h.constant(p) >> 1))


@linked
def interpolate(rows: Words, planes: Words, plane: Plane, prime: Prime) -> None:
    """Each plane of a product to its row, both within 1.07p. The planes are destroyed.

    Let c = A mod x^major - 1 and c = B mod x^minor - w. Then c = A + (x^major - 1) H, and since
    x^major = -1 mod x^minor - w, H is half of (A mod x^minor - w) - B.
    """
    (major, minor, root_w, _, from_minor), (p, _) = plane, prime
    size, length = major + minor, (major + minor) // 2
    merge(planes, planes, major, size, LANES, 0, BIAS, prime)
    merge(planes[major:], planes[major:], minor, size, LANES, major // minor, BIAS, prime)
    w = twiddle_of(root_w, p)
    factors = twiddle_of(from_minor, p), twiddle_of(2**31 % p, p)
    for start in range(0, len(planes), size):
        row = start // 2
        if major == minor:
            for i in range(0, length, LANES):
                a, b = load(planes, start + i), load(planes, start + major + i)
                store(rows, row + i, _carried_from_halves(a, b, p))
            continue
        for i in range(start, start + minor, LANES):
            at = i + major - minor
            total = _biased(_settled(load(planes, at), p))
            while at > i:
                at -= minor
                total = _horner_step(total, w, _settled(load(planes, at), p), p)
            _lift(planes, i, major, total, factors, p)
        for i in range(0, length, LANES):
            low, high = load(planes, start + i), load(planes, start + length + i)
            store(rows, row + i, _carried(_settled(low, p), _settled(high, p)))
