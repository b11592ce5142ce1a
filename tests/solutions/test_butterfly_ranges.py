"""No sum in a butterfly leaves its word. Random inputs cannot show that, so these bound the worst.

The butterflies themselves are run on bounds, with the digits that the real tables hold, at every
node that the longest transform reaches.
"""

from dataclasses import dataclass

import numpy as np
import pytest

from solutions.arithmetic import butterflies
from solutions.arithmetic.butterflies import DRIFTED, SAFE_NODES
from solutions.arithmetic.signed import BIAS, LIMIT
from solutions.arithmetic.twiddles import prime_for
from solutions.field import MAX_LENGTH, PRIMES, P
from solutions.moduli import LARGEST_SAFE_PRIME
from solutions.runtime.processor import LANES, USES_PMADDWD

NODES = MAX_LENGTH // 2  # of radix 4, in a product of two of the longest series
TOP_NODES = 32  # where a transform may start, with any words; one of radix 2 doubles that


class Overflow(Exception):
    pass


@dataclass
class Bound:
    """On the size of a word, at each of many nodes."""

    size: np.ndarray | int

    def __post_init__(self):
        if np.max(self.size) > LIMIT:
            raise Overflow

    def __add__(self, other):
        return Bound(self.size + (other.size if isinstance(other, Bound) else abs(other)))

    __sub__ = __add__


def shrunk(x, p):
    return Bound((p >> 16) * 2**15 + x.size // 2**16 + 1)


def times(x, digits, p):
    if not USES_PMADDWD:
        return Bound(p * 76 // 100)
    low, high = digits
    return shrunk(Bound(LIMIT), p) + 2 + Bound(low * 2**15 + high * (x.size // 2**16 + 1))


@pytest.fixture(autouse=True)
def on_bounds(monkeypatch):
    for name, function in ("shrunk", shrunk), ("times", times), ("drifting_times", times):
        monkeypatch.setattr(butterflies, name, function)
    monkeypatch.setattr(butterflies, "shrunk_successor", lambda x, p: shrunk(x + 1, p) + (p >> 16))
    monkeypatch.setattr(butterflies, "pinned", lambda x: x)


def digits_of(p, direction):
    """[slot, half, node]: the sizes of the upper digits of each twiddle."""
    _, (_, nodes, _) = prime_for(p, 0, 4 * NODES)
    table = nodes[direction].reshape(-1, 3, 2, LANES)[:, :, 0]
    halves = np.ascontiguousarray(table.swapaxes(0, 1)).view(np.int16).reshape(3, -1, 2)
    return abs(halves.swapaxes(1, 2).astype(np.int64))[..., :NODES]


def children(sizes, nodes, digits, p, is_tamed=False):
    v = [Bound(sizes)] * 4
    v[2] = butterflies.tamed(v[2], digits[0, :, 0], p) if is_tamed else v[2]
    outputs = butterflies.split_four(v, digits[..., nodes], digits[1, :, 1], p)
    return np.stack([np.broadcast_to(x.size, len(nodes)) for x in outputs], 1).ravel()


@pytest.mark.parametrize("p", PRIMES)
def test_splits(p):
    digits = digits_of(p, 0)
    after_two, _ = butterflies.split_two(Bound(LIMIT), Bound(LIMIT), digits[1], p)
    children(np.max(after_two.size), np.arange(NODES), digits, p)
    children(LIMIT, np.arange(NODES), digits, p, is_tamed=True)
    sizes = np.full(TOP_NODES, LIMIT)
    while len(sizes) < 4 * SAFE_NODES:
        nodes = np.arange(min(len(sizes), SAFE_NODES))
        sizes = np.concatenate([sizes, children(sizes[nodes], nodes, digits, p)[len(sizes) :]])


def test_any_roots_will_do_for_a_smaller_prime():
    p = LARGEST_SAFE_PRIME
    worst = [(p >> 17) + 2] * 2
    butterflies.split_four([Bound(LIMIT)] * 4, [worst] * 3, worst, p)
    for offsets in 0, 2 * BIAS, DRIFTED:
        first, second, _, fourth = butterflies.merge_shifts(offsets, p // 2, p)
        v, shifts = [Bound(p * 107 // 100)] * 4, (first, second, p, fourth)
        outputs = butterflies.merge_four(v, [worst] * 3, worst, shifts, p)
        assert max(x.size for x in outputs) <= p + 2**18


@pytest.mark.skipif(not USES_PMADDWD, reason="the portable products have room to spare")
def test_past_the_safe_nodes_taming_is_needed():
    with pytest.raises(Overflow):
        children(LIMIT, np.arange(NODES), digits_of(P, 0), P)


@pytest.mark.parametrize("p", PRIMES)
@pytest.mark.parametrize("offsets", [0, 2 * BIAS, DRIFTED])
def test_merges(p, offsets):
    digits, i, v = digits_of(p, 1), digits_of(p, 0)[1, :, 1], [Bound(p * 107 // 100)] * 4
    _, (half_i, _, _) = prime_for(p, 0)
    shifts = butterflies.merge_shifts(offsets, half_i, p)
    worst = [(p >> 17) + 1] * 2
    outputs = butterflies.merge_four(v, digits, i, shifts, p)
    outputs += butterflies.merge_two(*v[:2], worst, offsets, p)
    assert max(np.max(x.size) for x in outputs) <= p + 2**17


@pytest.mark.parametrize("p", PRIMES)
def test_splits_at_the_first_node(p):
    words, minus_i = [Bound(LIMIT)] * 4, digits_of(p, 1)[1, :, 1]
    outputs = butterflies.split_four_at_zero(words, minus_i, p)
    outputs += butterflies.split_two_at_zero(*words[:2], p)
    assert max(x.size for x in outputs) <= 2 * p + 2**19
