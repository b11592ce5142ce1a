"""The levels with long polynomials in x. A grid is a row for each point in y, end to end.

A kernel finishes a batch of rows at a time, while it is in cache. The step in y is taken on the
spectra while there are few rows, and on the coefficients later.
"""

from functools import cache

import numpy as np

from solutions.arithmetic.processor import LANES
from solutions.arithmetic.signed import shrinkage, shrunk
from solutions.arithmetic.simd import load, store
from solutions.arithmetic.twiddles import Prime
from solutions.field import NO_WORDS, Words, resized
from solutions.jit import inline, kernel
from solutions.series.kinoshita_li_vector import products, y_axis
from solutions.series.kinoshita_li_vector.grid import Grid, Kept, Tools
from solutions.series.kinoshita_li_vector.plan import BATCH, RowLevel
from solutions.series.kinoshita_li_vector.planes import Plane, evaluate, interpolate
from solutions.series.kinoshita_li_vector.products import GROUP, HALF

Planes = tuple[Plane, Plane]  # of this level's rows, and of the next's


@inline
def prepare(spectra: Words, start: int, stop: int, is_evaluated: bool, p: int) -> None:
    """If not just evaluated, they are the new points of prepared spectra."""
    if is_evaluated:
        for group in range(start, stop, GROUP):
            products.prepare(spectra, group, p)
    else:
        for i in range(start, stop, LANES):
            store(spectra, i, shrunk(load(spectra, i), p))


@kernel
def norms(
    next_q: Words, spectra: Words, q: Words, batch: Words, planes: Planes, prime: Prime
) -> None:
    """next_q(x^2) = q(x) q(-x), and q's prepared spectra. With no `q`, it starts from those."""
    size, (p, _) = 2 * len(batch), prime
    for start in range(0, len(spectra), size):
        own = spectra[start : start + size]
        if len(q):
            evaluate(own, q[start // 2 :], planes[0], prime)
        for first in range(0, size, BATCH):
            last = min(first + BATCH, size)
            prepare(own, first, last, len(q) > 0, p)
            for group in range(first, last, GROUP):
                products.norm(batch, group // 2, own, group, p)
                products.fetch_ahead(own, group)
                products.fetch_ahead(own, group + HALF)
        interpolate(next_q[start // 4 :], batch, planes[1], prime)


@cache
def _one_in_a_row(length: int) -> Words:
    return resized(np.ones(1, np.uint32), length)


def at_start(level: RowLevel, grid: Words, scale: int, is_q: bool) -> Grid:
    """Describe a grid at the level's m points. Q is 1 at y = 0, and has degree m."""
    m, length = level.m, level.length
    at_zero = _one_in_a_row(length) if is_q else NO_WORDS
    return Grid(grid[None, : 2 * m * length], m, m << level.is_y_first, length, scale, at_zero)


def descend(
    level: RowLevel, grid: Words, scale: int, spectra: Words, tools: Tools
) -> tuple[Kept, int]:
    """`grid` has Q at m points, or at 2m if y comes first, and gets the next Q at 2m."""
    m, length, planes, (scratch, prime, run) = level.m, level.length, level.planes, tools
    size, batch = m * length, scratch[: level.batch // 2]
    kept = Kept(spectra, scale * level.gains.prepared % level.p)
    if level.is_y_first:
        run(norms, grid, spectra, grid, batch, planes, prime)
    else:
        run(norms, grid, spectra[: 2 * size], grid, batch, planes, prime)
        shape = m, 2 * length, 2 * size
        y_axis.double(spectra, shape, products.ONES, kept.scale, tools, is_prepared=True)
        run(norms, grid[size // 2 :], spectra[2 * size :], NO_WORDS, batch, planes, prime)
    return kept, kept.scale**2 * level.gains.next_product % level.p


@kernel
def mirror_times(
    w: Words,
    spectra: Words,
    next_w: Words,
    moved: Words,
    scratch: Words,
    planes: Planes,
    stays: bool,
    prime: Prime,
) -> None:
    """w = q(-x) next_w(x^2), less the planes `moved` if any. If it `stays`, `w` gets planes."""
    size, (p, _) = len(scratch) // 3 * 2, prime
    values = scratch[size:]
    for start in range(0, len(spectra), size):
        q, out = spectra[start:], w[start : start + size] if stays else scratch[:size]
        evaluate(values, next_w[start // 4 :], planes[1], prime)
        for first in range(0, size, BATCH):
            last = min(first + BATCH, size)
            for half in range(first // 2, last // 2, HALF):
                products.prepare_half(values, half, p)
            for half in range(first, last, HALF):
                products.fetch_ahead(q, half)
                products.fetch_ahead(moved[start:] if len(moved) else out, half)
                group = half & -GROUP
                at = group + LANES * (half == group)  # Q(z) gives the value at -z
                products.times_half(out, at, q, half, values, group // 2, p)
        if len(moved):
            y_axis.subtract(out, moved[start:], p)
        if not stays:
            interpolate(w[start // 2 :], out, planes[0], prime)


def ascend(level: RowLevel, w: Words, next_w: Words, scale: int, q: Kept, tools: Tools) -> Grid:
    """From the next W at 2m points, find W at m, or at 2m if y comes last. `w` has room for 2m."""
    m, length, planes, (scratch, prime, run) = level.m, level.length, level.planes, tools
    size, scratch, p = m * length, scratch[: level.batch // 2 * 3], level.p
    w, known, new = w[: 2 * size], q.words[: 2 * size], q.words[2 * size :]
    scale = scale * level.gains.next_prepared * q.scale * level.gains.product % p
    if level.is_y_first:
        run(mirror_times, w, q.words, next_w, NO_WORDS, scratch, planes, False, prime)
        return Grid(w[None], 2 * m, m, length, scale, NO_WORDS)
    run(mirror_times, w, new, next_w[size // 2 :], NO_WORDS, scratch, planes, True, prime)
    y_axis.move_back(w, (m, 2 * length, 2 * size), tools)
    run(mirror_times, w, known, next_w, w, scratch, planes, False, prime)
    return Grid(w[None], m, m, length, 2 * shrinkage(1, p) * scale % p, NO_WORDS)
