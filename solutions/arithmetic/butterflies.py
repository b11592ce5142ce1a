"""Several stages of a transform on vectors that stay in registers: the bodies of its loops.

Each function here makes a traced function, in which the number of stages or vectors is fixed.
"""

from collections.abc import Callable, Iterable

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

Butterfly = Callable[[Vector, Vector, Twiddle, int], tuple[Vector, Vector]]

_RUNS = [run for run in (8, 4, 2, 1) if run < LANES]


def split(u: Vector, v: Vector, twiddle: Twiddle, p: int) -> tuple[Vector, Vector]:
    """[0, 4p) -> [0, 4p)."""
    u, v = shrink(u, p), times(v, twiddle, p)
    return u + v, minus(u, v, p)


def merge(u: Vector, v: Vector, twiddle: Twiddle, p: int) -> tuple[Vector, Vector]:
    """[0, 2p) -> [0, 2p)."""
    return shrink(u + v, p), times(minus(u, v, p), twiddle, p)


def across_vectors(
    butterfly: Butterfly, depths: list[int]
) -> Callable[[Words, int, int, int, Words, int], None]:
    """The stages at these depths below `node`, on vectors that are `step` words apart."""
    count = 1 << len(depths)

    @traced
    def stages(a: Words, i: int, step: int, node: int, roots: Words, p: int) -> None:
        v = [load(a, i + step * k) for k in range(count)]
        for depth in depths:
            half = count >> depth + 1
            for child in range(1 << depth):
                twiddle = root_at(roots, node * (1 << depth) + child)
                for k in range(2 * half * child, 2 * half * child + half):
                    v[k], v[k + half] = butterfly(v[k], v[k + half], twiddle, p)
        for k in range(count):
            store(a, i + step * k, v[k])

    return stages


def _load_pairs(a: Words, i: int, count: int) -> list[tuple[Vector, Vector]]:
    return [(load(a, i + 2 * k * LANES), load(a, i + (2 * k + 1) * LANES)) for k in range(count)]


def _store_pairs(a: Words, i: int, pairs: Iterable[tuple[Vector, Vector]]) -> None:
    for k, vector in enumerate(vector for pair in pairs for vector in pair):
        store(a, i + k * LANES, vector)


def _lane_roots(roots: Words, node: int, pair: int, run: int) -> Twiddle:
    count = LANES // run
    return repeated_roots(roots, (node + 2 * pair) * (count // 2), count)


def split_within_vectors(count: int) -> Callable[[Words, int, int, Words, int], None]:
    """Every stage inside `count` pairs of vectors, which are the nodes from `node` on."""

    @traced
    def stages(a: Words, i: int, node: int, roots: Words, p: int) -> None:
        pairs = _load_pairs(a, i, count)
        for run in _RUNS:
            for k, (u, v) in enumerate(pairs):
                pairs[k] = split(*exchange(u, v, run), _lane_roots(roots, node, k, run), p)
        _store_pairs(a, i, (interleave(*pair) for pair in pairs))

    return stages


def merge_within_vectors(count: int) -> Callable[[Words, int, int, Words, int], None]:
    @traced
    def stages(a: Words, i: int, node: int, roots: Words, p: int) -> None:
        pairs = [deinterleave(*pair) for pair in _load_pairs(a, i, count)]
        for run in reversed(_RUNS):
            for k, (u, v) in enumerate(pairs):
                pairs[k] = exchange(*merge(u, v, _lane_roots(roots, node, k, run), p), run)
        _store_pairs(a, i, pairs)

    return stages
