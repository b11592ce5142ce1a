"""Level 0 in closed form: Q = 1 - y g needs one row of products, not two.

Q' = 1 - 2 y g_even + y^2 g(x) g(-x)
W  = W'_1(x^2) - g(-x) W'_0(x^2),  where W' = W'_0 + y W'_1
"""

from operator import setitem

from solutions.arithmetic.signed import BIAS, Twiddle, shrunk, times, twiddle_of
from solutions.arithmetic.simd import Vector, load, store, traced
from solutions.composition.kinoshita_li_v4 import rows
from solutions.composition.kinoshita_li_v4.grid import Kept, Tools
from solutions.composition.kinoshita_li_v4.plan import RowLevel
from solutions.composition.kinoshita_li_v4.planes import interpolate
from solutions.field import NO_WORDS, Words, reciprocal
from solutions.runtime.jit import kernel
from solutions.runtime.processor import LANES

Term = tuple[int, Words, int]  # a factor, a row, and 2 to take every other vector of it, or else 1


@traced
def _sum(a: Vector, b: Vector, factors: tuple[Twiddle, Twiddle], p: int) -> Vector:
    return shrunk(times(a, factors[0], p) + times(b, factors[1], p) + BIAS, p) + BIAS


@kernel
def _add(out: Words, stride: int, a: Term, b: Term, p: int) -> None:
    (a_factor, a_row, a_stride), (b_factor, b_row, b_stride) = a, b
    factors = twiddle_of((a_factor << 16) % p, p), twiddle_of((b_factor << 16) % p, p)
    for i in range(0, len(out) // stride, LANES):
        total = _sum(load(a_row, i * a_stride), load(b_row, i * b_stride), factors, p)
        store(out, i * stride, total)


def at_both_points(grid: Words, constant: Term, slope: Term, tools: Tools) -> None:
    """The values of constant + y slope."""
    _, (p, _), team = tools
    team.do(_add, grid[: len(grid) // 2], 1, constant, slope, p)
    team.do(_add, grid[len(grid) // 2 :], 1, constant, (-slope[0], *slope[1:]), p)


def descend(level: RowLevel, grid: Words, spectrum: Words, tools: Tools) -> Kept:
    """The second `length` words of `grid` have g, and the first get the next Q, with scale 1."""
    length, p, (scratch, prime, team) = level.length, level.p, tools
    g, norm = grid[length : 2 * length], scratch[length:]
    team.share(rows.norms, 1, norm, spectrum, g, scratch, level.batches, prime)
    scale = level.gains.prepared
    factor = reciprocal(scale**2 * level.gains.next_product, p)
    at_both_points(grid[:length], (factor, norm, 1), (-2, g, 2), tools)
    team.do(setitem, grid, slice(0, length, length // 2), 1 + BIAS)
    return Kept(spectrum, scale)


def ascend(level: RowLevel, w: Words, next_w: Words, scale: int, g: Kept, tools: Tools) -> None:
    """From the next W at y = 1 and -1, which is destroyed, find the composition, with scale 1."""
    length, p, (scratch, prime, team) = level.length, level.p, tools
    at_one, at_minus_one = next_w, next_w[length // 2 :]
    low, high = scratch[length : 3 * length // 2], at_one[: length // 2]
    half = reciprocal(2 * scale, p)
    factor = level.gains.next_prepared * g.scale * level.gains.product
    minus_half = -half * reciprocal(factor, p) % p
    team.do(_add, low, 1, (minus_half, at_one, 1), (minus_half, at_minus_one, 1), p)
    team.do(_add, high, 1, (half, at_one, 1), (-half, at_minus_one, 1), p)
    rest = NO_WORDS, scratch, level.batches, True, prime
    team.share(rows.mirror_times, 1, w, g.words, low, *rest)
    team.do(interpolate, w, w[: 2 * length], level.batches[1], prime)
    team.do(_add, w[:length], 2, (1, w, 2), (1, high, 1), p)
