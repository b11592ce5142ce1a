"""The transform in vector instructions.

`a` is a matrix of 2^k rows of `width` words, and each column is transformed, from `node` of the
tree in `roots` down. `width` is a multiple of LANES, or 1 with at least 2 * LANES rows. Only then
does a butterfly have both its ends in one vector, so that shuffles are needed.
"""

from solutions.arithmetic.lanes import Twiddle, minus, repeated_roots, root_at, shrink, times
from solutions.arithmetic.simd import (
    LANES,
    Vector,
    deinterleave,
    exchange,
    interleave,
    load,
    store,
    traced,
)
from solutions.field import Words
from solutions.jit import kernel

BLOCK = 4096  # words finished at a time, so that the late stages stay in the first cache
_RUNS = [run for run in (8, 4, 2, 1) if run < LANES]
_ODD_POWERS_OF_TWO = 0x2AAAAAAA

Family = tuple[Twiddle, Twiddle, Twiddle]  # of a node and its two children


def _split(u: Vector, v: Vector, twiddle: Twiddle) -> tuple[Vector, Vector]:
    """[0, 4P) -> [0, 4P)."""
    u, v = shrink(u), times(v, twiddle)
    return u + v, minus(u, v)


def _merge(u: Vector, v: Vector, twiddle: Twiddle) -> tuple[Vector, Vector]:
    """[0, 2P) -> [0, 2P)."""
    return shrink(u + v), times(minus(u, v), twiddle)


def _load_all(a: Words, start: int, step: int, count: int) -> list[Vector]:
    return [load(a, start + step * k) for k in range(count)]


def _store_all(a: Words, start: int, step: int, *vectors: Vector) -> None:
    for k, vector in enumerate(vectors):
        store(a, start + step * k, vector)


@traced
def _family(roots: Words, node: int) -> Family:
    return root_at(roots, node), root_at(roots, node * 2), root_at(roots, node * 2 + 1)


@traced
def _split_in_two(a: Words, i: int, step: int, twiddle: Twiddle) -> None:
    _store_all(a, i, step, *_split(load(a, i), load(a, i + step), twiddle))


@traced
def _merge_two(a: Words, i: int, step: int, twiddle: Twiddle) -> None:
    _store_all(a, i, step, *_merge(load(a, i), load(a, i + step), twiddle))


@traced
def _split_in_four(a: Words, i: int, step: int, family: Family) -> None:
    parent, left, right = family
    a0, a1, a2, a3 = _load_all(a, i, step, 4)
    (a0, a2), (a1, a3) = _split(a0, a2, parent), _split(a1, a3, parent)
    _store_all(a, i, step, *_split(a0, a1, left), *_split(a2, a3, right))


@traced
def _merge_four(a: Words, i: int, step: int, family: Family) -> None:
    parent, left, right = family
    a0, a1, a2, a3 = _load_all(a, i, step, 4)
    (a0, a1), (a2, a3) = _merge(a0, a1, left), _merge(a2, a3, right)
    (a0, a2), (a1, a3) = _merge(a0, a2, parent), _merge(a1, a3, parent)
    _store_all(a, i, step, a0, a1, a2, a3)


@traced
def _split_lanes(a: Words, i: int, node: int, roots: Words) -> None:
    """Every stage inside the two vectors at `i`, which are `node` and `node + 1`."""
    u, v = _load_all(a, i, LANES, 2)
    for run in _RUNS:
        count = LANES // run
        u, v = _split(*exchange(u, v, run), repeated_roots(roots, node * (count // 2), count))
    _store_all(a, i, LANES, *interleave(u, v))


@traced
def _merge_lanes(a: Words, i: int, node: int, roots: Words) -> None:
    u, v = deinterleave(*_load_all(a, i, LANES, 2))
    for run in reversed(_RUNS):
        count = LANES // run
        u, v = exchange(*_merge(u, v, repeated_roots(roots, node * (count // 2), count)), run)
    _store_all(a, i, LANES, u, v)


@kernel
def split(a: Words, width: int, node: int, roots: Words) -> None:
    """Coefficients to values, [0, 4P) -> [0, 4P): two stages a pass, depth first."""
    leaf, top = max(width, LANES), len(a)
    if top // leaf & _ODD_POWERS_OF_TWO:
        top //= 2
        for i in range(0, top, LANES):
            _split_in_two(a, i, top, root_at(roots, node))
        node *= 2
    block = len(a) if len(a) <= BLOCK else top
    while block > max(BLOCK, 4 * leaf):
        block //= 4
    for start in range(0, len(a), block):
        size, first = top, node
        while size > leaf:
            if start % size == 0:
                step, k = size // 4, first + start // size
                for offset in range(start, start + block, size):
                    family = _family(roots, k)
                    for i in range(offset, offset + step, LANES):
                        _split_in_four(a, i, step, family)
                    k += 1
            size, first = size // 4, first * 4
        if width == 1:
            for i in range(start, start + block, 2 * LANES):
                _split_lanes(a, i, first + i // LANES, roots)


@kernel
def merge(a: Words, width: int, node: int, roots: Words) -> None:
    """Undo `split`, given the inverse roots, up to a factor of the rows: [0, 2P) -> [0, 2P)."""
    leaf = max(width, LANES)
    rows = len(a) // leaf
    top = len(a) // 2 if rows & _ODD_POWERS_OF_TWO else len(a)
    block = len(a) if len(a) <= BLOCK else top
    while block > max(BLOCK, 4 * leaf):
        block //= 4
    for stop in range(block, len(a) + 1, block):
        if width == 1:
            for i in range(stop - block, stop, 2 * LANES):
                _merge_lanes(a, i, node * rows + i // LANES, roots)
        size, first = 4 * leaf, node * rows // 4
        while size <= top and stop % size == 0:
            start = stop - max(size, block)
            step, k = size // 4, first + start // size
            for offset in range(start, stop, size):
                family = _family(roots, k)
                for i in range(offset, offset + step, LANES):
                    _merge_four(a, i, step, family)
                k += 1
            size, first = size * 4, first // 4
    if top < len(a):
        for i in range(0, top, LANES):
            _merge_two(a, i, top, root_at(roots, node))
