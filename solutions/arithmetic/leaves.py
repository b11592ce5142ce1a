"""The last stages of a transform whose points are lanes, on four vectors in registers.

Two bits of a point's index choose its vector, and the others its lane. A slide swaps the higher of
those two with a bit of the lane, until they are the two that the next butterfly needs. The points
are not put back in order.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, cast

from solutions.arithmetic import butterflies
from solutions.arithmetic.butterflies import DRIFTED, Power, Shifts
from solutions.arithmetic.signed import Twiddle
from solutions.arithmetic.simd import Vector, exchange
from solutions.arithmetic.x86 import pinned
from solutions.runtime.processor import LANES

LEAF = 4 * LANES


class _Step(NamedTuple):
    runs: tuple[int, ...]  # of its slides
    radix: int

    def powers(self, is_merge: bool) -> list[Power]:
        if is_merge:
            return butterflies.MERGE_FOUR if self.radix == 4 else butterflies.MERGE_TWO
        return butterflies.SPLIT_FOUR if self.radix == 4 else butterflies.SPLIT_TWO


STEPS = {
    4: [_Step((2, 1), 4)],
    8: [_Step((4, 2), 2), _Step((1,), 4)],
    16: [_Step((8, 4), 4), _Step((2, 1), 4)],
}[LANES]


def _slid(v: list[Vector], runs: Iterable[int]) -> list[Vector]:
    for run in runs:
        v = [*exchange(v[0], v[2], run), *exchange(v[1], v[3], run)]
    return v


def _slid_back(v: list[Vector], runs: Sequence[int]) -> list[Vector]:
    for run in reversed(runs):
        v[::2], v[1::2] = exchange(v[0], v[1], run), exchange(v[2], v[3], run)
    return v


def split(
    index: int, v: list[Vector], twiddles: Sequence[Twiddle], i: Twiddle, one: Twiddle, p: int
) -> list[Vector]:
    """The step of that index."""
    v = _slid(v, STEPS[index].runs)
    if STEPS[index].radix == 2:
        v[::2], v[1::2] = (butterflies.split_two(v[k], v[k + 2], twiddles[0], p) for k in (0, 1))
        return v
    if STEPS[0].radix == 4:  # what radix 2 gives is small enough at any node
        v[2] = butterflies.tamed(v[2], one, p)
    return butterflies.split_four(v, twiddles, i, p)


def merge(
    index: int, v: list[Vector], twiddles: Sequence[Twiddle], i: Twiddle, shifts: Shifts, p: int
) -> list[Vector]:
    """A step of radix 2 never comes first, so its input is drifted."""
    if STEPS[index].radix == 2:
        pairs = (butterflies.merge_two(v[k], v[k + 2], twiddles[0], DRIFTED, p) for k in (0, 1))
        v[::2], v[1::2] = pairs
    else:
        v = butterflies.merge_four(v, twiddles, i, shifts, p)
    return _slid_back(list(map(pinned, v)), STEPS[index].runs)


class _Indices(list[int]):
    """Stands in for a vector, to see where the slides take each point."""

    def shuffle(self, other: "_Indices", lanes: Iterable[int]) -> "_Indices":
        return _Indices([*self, *other][lane] for lane in lanes)


def _indices_at(steps: Sequence[_Step]) -> list[int]:
    v = [cast(Vector, _Indices(range(k, k + LANES))) for k in range(0, LEAF, LANES)]
    slid = _slid(v, (run for step in steps for run in step.runs))
    return [index for vector in slid for index in cast(_Indices, vector)]


ORDER = _indices_at(STEPS)  # the point that each word of a leaf ends up with


class Slot(NamedTuple):
    """One twiddle in each block of a table."""

    power: Power
    nodes: Sequence[int]  # of its lanes, in the first block
    stride: int  # the nodes in a block


def slots(is_merge: bool) -> list[Slot]:
    """The twiddles of a leaf, step by step."""
    found = []
    for index, step in enumerate(STEPS):
        size = 4 * step.runs[-1]
        nodes = [point // size for point in _indices_at(STEPS[: index + 1])[:LANES]]
        found += [Slot(power, nodes, LEAF // size) for power in step.powers(is_merge)]
    return found
