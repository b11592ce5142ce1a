"""Versions 1 and 2: every sum and product is reduced to [0, P) at once."""

from numpy import uint32

from solutions.arithmetic import scalar
from solutions.arithmetic.roots import INVERSE_ROOTS, ROOTS
from solutions.arithmetic.words import Twiddle, below, montgomery, times
from solutions.field import P, Words, radix_over
from solutions.runtime.jit import inline, kernel

SMALLEST_TRANSFORM = scalar.LEAF
COLUMNS = 512  # of `combine` at a time: all its output rows then fit the first cache

scale, add_scaled, termwise = scalar.scale, scalar.add_scaled, scalar.termwise
finishing_factor = radix_over


@inline
def _split(u: uint32, v: uint32, twiddle: Twiddle) -> tuple[uint32, uint32]:
    product = below(times(v, twiddle), P)
    return below(u + product, P), below(u + uint32(P) - product, P)


@inline
def _merge(u: uint32, v: uint32, twiddle: Twiddle) -> tuple[uint32, uint32]:
    return below(u + v, P), below(times(below(u + uint32(P) - v, P), twiddle), P)


@inline
def _product(a: uint32, b: uint32) -> uint32:
    return below(montgomery(a, b), P)


@kernel
def _forward(a: Words, roots: Words) -> None:
    scalar.split_all(a, roots, _split)


@kernel
def _inverse(a: Words, roots: Words) -> None:
    scalar.merge_all(a, roots, _merge)


def forward(a: Words) -> None:
    _forward(a, ROOTS.first(len(a) // 2))


def inverse(a: Words) -> None:
    _inverse(a, INVERSE_ROOTS.first(len(a) // 2))


@kernel
def multiply(out: Words, a: Words, b: Words) -> None:
    for i in range(len(out)):
        out[i] = _product(a[i], b[i])


@kernel
def multiply_add(out: Words, a: Words, b: Words) -> None:
    for i in range(len(out)):
        out[i] = below(out[i] + _product(a[i], b[i]), P)


@kernel
def graeffe(out: Words, q: Words) -> None:
    scalar.pair_products(out, q, _product)


@kernel
def mirror_times(q: Words, w: Words) -> None:
    scalar.mirrored_products(q, w, _product)


@kernel
def combine(out: Words, weights: Words, rows: Words) -> None:
    for start in range(0, out.shape[1], COLUMNS):
        stop = start + COLUMNS
        out[:, start:stop] = 0
        for j in range(len(rows)):
            for i in range(len(out)):
                add_scaled(out[i][start:stop], rows[j][start:stop], weights[i, j])
