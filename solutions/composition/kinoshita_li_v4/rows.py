"""The levels with long polynomials in x. A grid is a row for each point in y, end to end.

A kernel finishes a batch of rows at a time, while it is in cache. The step in y is taken on the
spectra while there are few rows, and on the coefficients later. Its units are those batches, and
each thread has its own part of the scratch.
"""

from solutions.arithmetic.signed import shrinkage, shrunk
from solutions.arithmetic.simd import load, store
from solutions.arithmetic.twiddles import Prime
from solutions.composition.kinoshita_li_v4 import products, y_axis
from solutions.composition.kinoshita_li_v4.grid import Grid, Kept, Tools
from solutions.composition.kinoshita_li_v4.plan import BATCH, Batches, RowLevel
from solutions.composition.kinoshita_li_v4.planes import evaluate, interpolate
from solutions.composition.kinoshita_li_v4.products import AHEAD, GROUP, HALF
from solutions.field import NO_WORDS, Words
from solutions.runtime.jit import FixedKernel, inline
from solutions.runtime.processor import LANES
from solutions.runtime.team import Part


@inline
def prepare(spectra: Words, start: int, stop: int, is_evaluated: bool, p: int) -> None:
    """If not just evaluated, they are the new points of prepared spectra."""
    if is_evaluated:
        for group in range(start, stop, GROUP):
            products.prepare(spectra, group, p)
    else:
        for i in range(start, stop, LANES):
            store(spectra, i, shrunk(load(spectra, i), p))


@FixedKernel
def norms(
    part: Part,
    next_q: Words,
    spectra: Words,
    q: Words,
    scratch: Words,
    batches: Batches,
    prime: Prime,
) -> None:
    """next_q(x^2) = q(x) q(-x), and q's prepared spectra. With no `q`, it starts from those."""
    (size, plane, next_plane), (p, _) = batches, prime
    values = scratch[part[2] * size // 2 :][: size // 2]
    ahead = max(size, AHEAD) if len(q) else AHEAD  # `evaluate` is about to take the next batch
    for start in range(part[0] * size, part[1] * size, size):
        own = spectra[start : start + size]
        if len(q):
            evaluate(own, q[start // 2 :], plane, prime)
        for first in range(0, size, BATCH):
            last, at = min(first + BATCH, size), start + first
            prepare(own, first, last, len(q) > 0, p)
            later = spectra[at + ahead :], q[(at + ahead) // 2 :], next_q[at // 4 :]
            products.norms(values, own, first, last, later, p)
        interpolate(next_q[start // 4 :], values, next_plane, prime)


def at_start(level: RowLevel, grid: Words, scale: int, is_q: bool) -> Grid:
    """Describe a grid at the level's m points. Q is 1 at y = 0, and has degree m."""
    m, length = level.m, level.length
    lines = grid[None, : 2 * m * length]
    return Grid(lines, m, m << level.is_y_first, length, scale, 1 if is_q else None)


def descend(
    level: RowLevel, next_q: Words, q: Words, scale: int, spectra: Words, tools: Tools
) -> tuple[Kept, int]:
    """From Q at m points, or at 2m if y comes first, find the next Q at 2m, and its scale."""
    (m, length, p, is_y_first, batches, count, gains), (scratch, prime, team) = level, tools
    kept = Kept(spectra, scale * gains.prepared % p)
    team.share(norms, count << is_y_first, next_q, spectra, q, scratch, batches, prime)
    if not is_y_first:
        y_axis.double_prepared(spectra, m, kept.scale, tools)
        new_q, new_spectra = next_q[m * length // 2 :], spectra[2 * m * length :]
        team.share(norms, count, new_q, new_spectra, NO_WORDS, scratch, batches, prime)
    return kept, kept.scale**2 * gains.next_product % p


@FixedKernel
def mirror_times(
    part: Part,
    w: Words,
    spectra: Words,
    next_w: Words,
    moved: Words,
    scratch: Words,
    batches: Batches,
    stays: bool,
    prime: Prime,
) -> None:
    """w = q(-x) next_w(x^2), less the planes `moved` if any. If it `stays`, `w` gets planes."""
    (size, plane, next_plane), (p, _) = batches, prime
    room = scratch[part[2] * 3 * size // 2 :]
    values, planes = room[: size // 2], w if stays else moved
    for start in range(part[0] * size, part[1] * size, size):
        q, out = spectra[start:], (w[start:] if stays else room[size // 2 :])[:size]
        evaluate(values, next_w[start // 4 :], next_plane, prime)
        for first in range(0, size, BATCH):
            last, at = min(first + BATCH, size), start + first
            for half in range(first // 2, last // 2, HALF):
                products.prepare_half(values, half, p)
            ahead = at + AHEAD
            later = spectra[ahead:], planes[ahead:], w[at // 2 :], next_w[(at + size) // 4 :]
            products.mirror_times(out, q, values, first, last, later, p)
            if len(moved):
                y_axis.subtract(out, moved[start:], first, last, p)
        if not stays:
            interpolate(w[start // 2 :], out, plane, prime)


def _product_scale(level: RowLevel, scale: int, q: Kept) -> int:
    return scale * level.gains.next_prepared * q.scale * level.gains.product % level.p


def ascend_then_halve(
    level: RowLevel, w: Words, next_w: Words, scale: int, q: Kept, tools: Tools
) -> Grid:
    """From the next W at 2m points, find the product there, which is yet to be halved in y."""
    m, length, (scratch, prime, team) = level.m, level.length, tools
    rest = scratch, level.batches, False, prime
    team.share(mirror_times, 2 * level.batch_count, w, q.words, next_w, NO_WORDS, *rest)
    return Grid(w[None, : 2 * m * length], 2 * m, m, length, _product_scale(level, scale, q))


def ascend(
    level: RowLevel, w: Words, next_w: Words, scale: int, q: Kept, room: Words, tools: Tools
) -> Grid:
    """From the next W at 2m points, find W at m, by halving in y on planes, which need the room."""
    m, length, count, (scratch, prime, team) = level.m, level.length, level.batch_count, tools
    size, rest = m * length, (scratch, level.batches)
    planes, new = room[: 2 * size], q.words[2 * size :]
    team.share(mirror_times, count, planes, new, next_w[size // 2 :], NO_WORDS, *rest, True, prime)
    y_axis.move_back(planes, m, tools)
    team.share(mirror_times, count, w, q.words, next_w, planes, *rest, False, prime)
    scale = 2 * shrinkage(1, level.p) * _product_scale(level, scale, q) % level.p
    return Grid(w[None], m, m, length, scale)
