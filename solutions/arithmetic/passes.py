"""The loops of the vector transform: one or two stages on a run of nodes, in every matrix."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from solutions.arithmetic import butterflies, leaves
from solutions.arithmetic.butterflies import Shifts
from solutions.arithmetic.lanes import word_radix
from solutions.arithmetic.leaves import LEAF
from solutions.arithmetic.signed import BIAS, Twiddle, encode, times
from solutions.arithmetic.simd import Vector, load, loop, store, traced
from solutions.arithmetic.twiddles import MERGE, SPLIT, Prime, Roots, leaf_twiddles, twiddle_at
from solutions.field import Words
from solutions.runtime.processor import LANES


class Run(NamedTuple):
    """Nodes that lie side by side. The distances are in words."""

    node: int  # the first
    start: int  # in a matrix
    stop: int
    step: int  # between the inputs of a butterfly
    pitch: int  # between the matrices
    source_pitch: int
    end: int  # of the last matrix


def _matrices(a: Words, source: Words, run: Run) -> Iterator[tuple[Words, Words]]:
    for matrix, first in loop(0, run.end, run.pitch):
        yield a[first:], source[matrix * run.source_pitch :]


def _load_all(a: Words, at: int, step: int, count: int = 4) -> list[Vector]:
    return [load(a, at + step * k) for k in range(count)]


def _store_all(a: Words, at: int, step: int, vectors: Iterable[Vector]) -> None:
    for k, vector in enumerate(vectors):
        store(a, at + step * k, vector)


def _one(roots: Roots) -> Twiddle:
    return twiddle_at(roots, SPLIT, 0, 0)


def _i(roots: Roots) -> Twiddle:
    return twiddle_at(roots, SPLIT, 1, 1)


def _minus_i(roots: Roots) -> Twiddle:
    return twiddle_at(roots, MERGE, 1, 1)


def _one_node(
    a: Words, source: Words, run: Run, radix: int, butterfly: Callable[..., list[Vector]]
) -> None:
    """Apply the butterfly across the node that starts each matrix."""
    for out, known in _matrices(a, source, run):
        for _, at in loop(0, run.step, LANES):
            _store_all(out, at, run.step, butterfly(_load_all(known, at, run.step, radix)))


def _fours(
    a: Words,
    source: Words,
    run: Run,
    roots: Roots,
    way: int,
    butterfly: Callable[..., list[Vector]],
    is_last: bool,
) -> None:
    """At the last pass a node is one butterfly, and a loop for it would cost as much again."""
    step = LANES if is_last else run.step
    for out, known in _matrices(a, source, run):
        for k, first in loop(run.start, run.stop, 4 * step):
            twiddles = [twiddle_at(roots, way, run.node + k, slot) for slot in range(3)]
            for _, at in [(0, first)] if is_last else loop(first, first + step, LANES):
                _store_all(out, at, step, butterfly(_load_all(known, at, step), twiddles))


@traced
def split_two(a: Words, source: Words, run: Run, prime: Prime) -> None:
    p, roots = prime
    twiddle = twiddle_at(roots, SPLIT, run.node, 1)
    _one_node(a, source, run, 2, lambda v: butterflies.split_two(v[0], v[1], twiddle, p))


@traced
def merge_two(a: Words, source: Words, run: Run, offsets: int, prime: Prime) -> None:
    p, roots = prime
    # The table's twiddle over 2^16, for which `encode` needs it times 2^32.
    known = twiddle_at(roots, MERGE, run.node, 1)
    twiddle = encode(times(word_radix(known[0], p) + BIAS, known, p) + BIAS, p)
    _one_node(a, source, run, 2, lambda v: butterflies.merge_two(v[0], v[1], twiddle, offsets, p))


@traced
def split_two_at_zero(a: Words, source: Words, run: Run, p: int) -> None:
    _one_node(a, source, run, 2, lambda v: butterflies.split_two_at_zero(v[0], v[1], p))


@traced
def merge_two_at_zero(a: Words, source: Words, run: Run, offsets: int, p: int) -> None:
    _one_node(a, source, run, 2, lambda v: butterflies.merge_two_at_zero(v[0], v[1], offsets, p))


@traced
def split_four_at_zero(a: Words, source: Words, run: Run, prime: Prime) -> None:
    p, roots = prime
    minus_i = _minus_i(roots)
    _one_node(a, source, run, 4, lambda v: butterflies.split_four_at_zero(v, minus_i, p))


@traced
def merge_four_at_zero(a: Words, source: Words, run: Run, offsets: int, prime: Prime) -> None:
    p, roots = prime
    minus_i = _minus_i(roots)
    _one_node(a, source, run, 4, lambda v: butterflies.merge_four_at_zero(v, minus_i, offsets, p))


def _passes_of_four(is_last: bool) -> tuple[Callable[..., None], Callable[..., None]]:
    @traced
    def split(a: Words, source: Words, run: Run, prime: Prime) -> None:
        p, roots = prime
        i = _i(roots)
        _fours(
            a, source, run, roots, SPLIT, lambda v, w: butterflies.split_four(v, w, i, p), is_last
        )

    @traced
    def merge(a: Words, source: Words, run: Run, shifts: Shifts, prime: Prime) -> None:
        p, roots = prime
        i = _i(roots)
        _fours(
            a,
            source,
            run,
            roots,
            MERGE,
            lambda v, w: butterflies.merge_four(v, w, i, shifts, p),
            is_last,
        )

    return split, merge


split_four, merge_four = _passes_of_four(is_last=False)
split_last_four, merge_last_four = _passes_of_four(is_last=True)


@traced
def tame(a: Words, run: Run, prime: Prime) -> None:
    """The third input of each butterfly."""
    p, roots = prime
    for out, _ in _matrices(a, a, run):
        for _, third in loop(run.start + 2 * run.step, run.stop, 4 * run.step):
            for _, at in loop(third, third + run.step, LANES):
                store(out, at, butterflies.tamed(load(out, at), _one(roots), p))


@traced
def split_leaves(a: Words, run: Run, prime: Prime) -> None:
    """A loop for each step, as the processor overlaps short rounds better."""
    p, roots = prime
    i, one = _i(roots), _one(roots)
    for out, _ in _matrices(a, a, run):
        for index in range(len(leaves.STEPS)):
            for k, at in loop(run.start, run.stop, LEAF):
                twiddles = leaf_twiddles(roots, SPLIT, run.node + k, index)
                v = leaves.split(index, _load_all(out, at, LANES), twiddles, i, one, p)
                _store_all(out, at, LANES, v)


@traced
def merge_leaves(
    a: Words, source: Words, run: Run, shifts: tuple[Shifts, Shifts], prime: Prime
) -> None:
    """`shifts` are for the source, and for drifted words."""
    p, roots = prime
    i = _i(roots)
    for out, known in _matrices(a, source, run):
        for index, own in zip(reversed(range(len(leaves.STEPS))), shifts, strict=False):
            for k, at in loop(run.start, run.stop, LEAF):
                twiddles = leaf_twiddles(roots, MERGE, run.node + k, index)
                v = leaves.merge(index, _load_all(known, at, LANES), twiddles, i, own, p)
                _store_all(out, at, LANES, v)
            known = out
