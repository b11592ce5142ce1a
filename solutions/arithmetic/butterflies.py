"""Several stages of a transform on vectors that stay in registers: the bodies of its loops."""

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
from solutions.jit import inline

Butterfly = Callable[[Vector, Vector, Twiddle | None, int], tuple[Vector, Vector]]
Leaf = Callable[[Words, int, int, Words, int], None]

_RUNS = [run for run in (8, 4, 2, 1) if run < LANES]


def _turned(x: Vector, twiddle: Twiddle | None, p: int) -> Vector:
    """[0, 4p) -> [0, 2p). None stands for the root 1, which needs no product."""
    return shrink(x, p) if twiddle is None else times(x, twiddle, p)


def split(u: Vector, v: Vector, twiddle: Twiddle | None, p: int) -> tuple[Vector, Vector]:
    """[0, 4p) -> [0, 4p)."""
    u, v = shrink(u, p), _turned(v, twiddle, p)
    return u + v, minus(u, v, p)


def merge(u: Vector, v: Vector, twiddle: Twiddle | None, p: int) -> tuple[Vector, Vector]:
    """[0, 2p) -> [0, 2p)."""
    return shrink(u + v, p), _turned(minus(u, v, p), twiddle, p)


def _across(
    v: list[Vector],
    butterfly: Butterfly,
    depths: Iterable[int],
    node: int | None,
    roots: Words,
    p: int,
) -> None:
    """The stages at these depths below `node`. None is node 0, known at compile time."""
    for depth in depths:
        half = len(v) >> depth + 1
        for child in range(1 << depth):
            if node is None:
                twiddle = root_at(roots, child) if child else None
            else:
                twiddle = root_at(roots, node * (1 << depth) + child)
            for k in range(2 * half * child, 2 * half * child + half):
                v[k], v[k + half] = butterfly(v[k], v[k + half], twiddle, p)


def _column(butterfly: Butterfly, depths: list[int], at_zero: bool) -> Callable[..., None]:
    """Those stages on vectors that are `step` words apart."""

    @traced
    def stages(a: Words, i: int, step: int, node: int, roots: Words, p: int) -> None:
        v = [load(a, i + step * k) for k in range(1 << len(depths))]
        _across(v, butterfly, depths, None if at_zero else node, roots, p)
        for k, vector in enumerate(v):
            store(a, i + step * k, vector)

    return stages


def one_pass(butterfly: Butterfly, depths: list[int]) -> Callable[..., None]:
    """A loop of one stage, or of the two at `depths`, on the nodes from `start` to `stop`."""
    one, two, one_at_zero, two_at_zero = (
        _column(butterfly, chosen, zero) for zero in (False, True) for chosen in ([0], depths)
    )

    @inline
    def run(
        a: Words,
        start: int,
        stop: int,
        pitch: int,
        step: int,
        stages: int,
        node: int,
        roots: Words,
        p: int,
    ) -> None:
        while start < stop:  # a range would divide by its step, each time
            first = start
            while first < len(a):
                for i in range(first, first + step, LANES):
                    if stages == 2 and node:
                        two(a, i, step, node, roots, p)
                    elif stages == 2:
                        two_at_zero(a, i, step, node, roots, p)
                    elif node:
                        one(a, i, step, node, roots, p)
                    else:
                        one_at_zero(a, i, step, node, roots, p)
                first += pitch
            start += step << stages
            node += 1

    return run


def _lane_roots(roots: Words, pair: int, run: int) -> Twiddle:
    count = LANES // run
    return repeated_roots(roots, pair * count, count)


def split_leaf(depth: int) -> Leaf:
    """Every stage of a node of 2^depth vectors."""
    count = 1 << depth

    @traced
    def stages(a: Words, i: int, node: int, roots: Words, p: int) -> None:
        v = [load(a, i + k * LANES) for k in range(count)]
        _across(v, split, range(depth), node, roots, p)
        for run in _RUNS:
            for k in range(0, count, 2):
                twiddle = _lane_roots(roots, node * (count // 2) + k // 2, run)
                v[k : k + 2] = split(*exchange(v[k], v[k + 1], run), twiddle, p)
        for k in range(0, count, 2):
            v[k : k + 2] = interleave(v[k], v[k + 1])
        for k, vector in enumerate(v):
            store(a, i + k * LANES, vector)

    return stages


def merge_leaf(depth: int) -> Leaf:
    count = 1 << depth

    @traced
    def stages(a: Words, i: int, node: int, roots: Words, p: int) -> None:
        v = [load(a, i + k * LANES) for k in range(count)]
        for k in range(0, count, 2):
            v[k : k + 2] = deinterleave(v[k], v[k + 1])
        for run in reversed(_RUNS):
            for k in range(0, count, 2):
                twiddle = _lane_roots(roots, node * (count // 2) + k // 2, run)
                v[k : k + 2] = exchange(*merge(v[k], v[k + 1], twiddle, p), run)
        _across(v, merge, reversed(range(depth)), node, roots, p)
        for k, vector in enumerate(v):
            store(a, i + k * LANES, vector)

    return stages
