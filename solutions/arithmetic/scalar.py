"""What the direct and the lazy arithmetic share: the loops, given a butterfly or a product."""

from collections.abc import Callable

from numpy import uint32, uint64

from solutions.arithmetic.words import R, Twiddle, below, montgomery, times, twiddle_of
from solutions.field import P, Words
from solutions.runtime.jit import inline, kernel

Butterfly = Callable[[uint32, uint32, Twiddle], tuple[uint32, uint32]]
Product = Callable[[uint32, uint32], uint32]

LEAF = 8  # the last three stages are unrolled: their loops would be too short to pay
BLOCK = 4096  # words finished at a time, so that the late stages stay in the first cache


@inline
def _stage(a: Words, half: int, node: int, roots: Words, butterfly: Butterfly) -> None:
    """One butterfly stage on the nodes of 2 * half words that make up `a`, from `node` on."""
    step = uint64(half)
    for k in range(uint64(len(a)) // (step + step)):
        twiddle = roots[0, uint64(node) + k], roots[1, uint64(node) + k]
        start = k * (step + step)
        for offset in range(step):
            i = start + uint64(offset)
            a[i], a[i + step] = butterfly(a[i], a[i + step], twiddle)


@inline
def split_all(a: Words, roots: Words, butterfly: Butterfly) -> None:
    """Every stage from the top of the tree down, depth first."""
    block = min(len(a), BLOCK)
    for start in range(0, len(a), block):
        size = len(a)
        while size > LEAF:
            if start % size == 0:
                _stage(
                    a[start : start + max(size, block)], size // 2, start // size, roots, butterfly
                )
            size //= 2
        leaves = a[start : start + block]
        _stage(leaves, 4, start // 8, roots, butterfly)
        _stage(leaves, 2, start // 4, roots, butterfly)
        _stage(leaves, 1, start // 2, roots, butterfly)


@inline
def merge_all(a: Words, roots: Words, butterfly: Butterfly) -> None:
    """The stages of `split_all` in the opposite order."""
    block = min(len(a), BLOCK)
    for stop in range(block, len(a) + 1, block):
        leaves = a[stop - block : stop]
        _stage(leaves, 1, (stop - block) // 2, roots, butterfly)
        _stage(leaves, 2, (stop - block) // 4, roots, butterfly)
        _stage(leaves, 4, (stop - block) // 8, roots, butterfly)
        size = 2 * LEAF
        while stop % size == 0:
            start = stop - max(size, block)
            _stage(a[start:stop], size // 2, start // size, roots, butterfly)
            size *= 2


@inline
def pair_products(out: Words, q: Words, product: Product) -> None:
    for i in range(len(out)):
        out[i] = product(q[2 * i], q[2 * i + 1])


@inline
def mirrored_products(q: Words, w: Words, product: Product) -> None:
    for i in range(len(w)):
        q[2 * i], q[2 * i + 1] = product(q[2 * i + 1], w[i]), product(q[2 * i], w[i])


@kernel
def scale(out: Words, a: Words, factor: int) -> None:
    twiddle = twiddle_of(factor)
    for i in range(len(out)):
        out[i] = below(times(a[i], twiddle), P)


@kernel
def add_scaled(out: Words, a: Words, factor: int) -> None:
    twiddle = twiddle_of(factor)
    for i in range(len(out)):
        out[i] = below(out[i] + below(times(a[i], twiddle), P), P)


@kernel
def termwise(out: Words, a: Words, b: Words) -> None:
    radix = twiddle_of(R)
    for i in range(len(out)):
        out[i] = below(times(below(montgomery(a[i], b[i]), P), radix), P)
