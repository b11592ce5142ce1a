"""The products in x, a strip at a time, so that a strip is finished while it is in cache.

Q = E(x^2) + x O(x^2). `spectra[strip]` keeps the planes of E and O from the way down for the way
up. `factors` scales the first m points in y, and the last m.
"""

from solutions.arithmetic.lanes import (
    Twiddle,
    minus,
    plus,
    product,
    root_at,
    roots_from,
    shrink,
    times,
)
from solutions.arithmetic.simd import LANES, Vector, load, store, traced
from solutions.field import P, Words
from solutions.jit import kernel
from solutions.series.kinoshita_li_vector.plan import Level
from solutions.series.kinoshita_li_vector.planes import evaluate, interpolate
from solutions.series.kinoshita_li_vector.strips import put, put_parts, take, take_parts


@traced
def _norm(even: Words, odd: Words, i: int, x: Twiddle) -> Vector:
    """Q(x) Q(-x) / 2^32, from E and O at x^2, [0, 4P) -> [0, 2P)."""
    e, xo = shrink(load(even, i)), times(load(odd, i), x)
    return product(plus(e, xo), minus(e, xo))


@kernel
def graeffe(
    level: Level,
    q: Words,
    next_q: Words,
    spectra: Words,
    scratch: Words,
    factors: tuple[int, int],
    tables: tuple[Words, Words],
) -> None:
    """next_q(x^2) = q(x) q(-x), [0, 4P) -> [0, 2P)."""
    roots, inverse_roots = tables
    width, norm = level.width, scratch[0]
    for strip in range(len(spectra)):
        point, parts = strip * width, spectra[strip]
        take_parts(parts, q, point, width)
        for part in range(2):
            evaluate(parts[part], level, roots)
        even, odd = parts[0], parts[1]
        if width == 1:
            for i in range(0, len(norm), LANES):
                store(norm, i, _norm(even, odd, i, roots_from(roots, i)))
        else:
            for k in range(level.major + level.minor):
                x = root_at(roots, k)
                for i in range(k * width, (k + 1) * width, LANES):
                    store(norm, i, _norm(even, odd, i, x))
        interpolate(norm, level, factors[point // level.m], roots, inverse_roots)
        put(norm, next_q, point, width)


@kernel
def mirror_times(
    level: Level,
    w: Words,
    next_w: Words,
    spectra: Words,
    scratch: Words,
    factors: tuple[int, int],
    tables: tuple[Words, Words],
) -> None:
    """w(x) = q(-x) next_w(x^2), [0, 4P) -> [0, 2P)."""
    roots, inverse_roots = tables
    width, even, odd = level.width, scratch[0], scratch[1]
    for strip in range(len(spectra)):
        point, parts = strip * width, spectra[strip]
        take(even, next_w, point, width)
        evaluate(even, level, roots)
        q_even, q_odd = parts[0], parts[1]
        for i in range(0, len(even), LANES):
            value = load(even, i)
            store(even, i, product(value, load(q_even, i)))
            store(odd, i, product(value, load(q_odd, i)))
        factor = factors[point // level.m]
        for part in range(2):
            interpolate(scratch[part], level, P - factor if part else factor, roots, inverse_roots)
        put_parts(scratch, w, point, width)
