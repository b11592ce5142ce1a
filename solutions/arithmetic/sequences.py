"""Powers and factorials mod q.

Each product of a running product has to wait for the one before. So a sequence is cut into CHAINS
pieces that grow side by side, each from 1, and each is then scaled by the end of the one before.
"""

from solutions.arithmetic.coefficientwise import reversal
from solutions.arithmetic.lanes import finish, product
from solutions.arithmetic.simd import load, loop, store, traced, transposed
from solutions.field import Allocator, Words, aligned, reciprocal, round_up
from solutions.runtime.jit import kernel
from solutions.runtime.processor import LANES

CHAINS = 32


@traced
def _grow(terms: Words, size: int, multipliers: Words, step: int, q: int) -> None:
    """Row i of `terms` has term i of every chain. The first is given, and one more is left."""
    for _, row in loop(0, size, CHAINS):
        for chain in range(0, CHAINS, LANES):
            multiplier = load(multipliers, chain)
            store(terms, row + chain + CHAINS, product(load(terms, row + chain), multiplier, q))
            store(multipliers, chain, finish(multiplier + step, q))


@traced
def _join(out: Words, length: int, terms: Words, starts: Words, chain: int, q: int) -> None:
    """Scale LANES chains of that length, and lay them end to end."""
    start = load(starts, chain)
    for _, i in loop(0, length, LANES):
        rows = [product(load(terms, (i + k) * CHAINS + chain), start, q) for k in range(LANES)]
        for k, vector in enumerate(transposed(rows, 1)):
            store(out, (chain + k) * length + i, vector)


@kernel
def _fill(out: Words, scratch: Words, first: int, factor: int, step: int, q: int) -> None:
    length, terms = len(out) // CHAINS, scratch[CHAINS:]
    for chain in range(CHAINS):
        terms[chain], scratch[chain] = 1, (factor + chain * length * step) % q
    _grow(terms, len(out), scratch, step, q)
    for chain in range(CHAINS):
        scratch[chain], first = first, first * terms[len(out) + chain] % q
    for chain in range(0, CHAINS, LANES):
        _join(out, length, terms, scratch, chain, q)


def running_products(
    count: int, first: int, factor: int, step: int, q: int, allocate: Allocator = aligned
) -> Words:
    """Return terms that are each the last times `factor`, which grows by `step` every time."""
    # An odd number of vectors in a chain, so that the chains do not evict each other.
    size = (round_up(count, CHAINS * LANES) // CHAINS | LANES) * CHAINS
    out = allocate(size)
    _fill(out, allocate(size + 2 * CHAINS), first % q, factor % q, step % q, q)
    return out[:count]


def powers(base: int, count: int, q: int) -> Words:
    return running_products(count, 1, base, 0, q)


def factorials(count: int, q: int) -> tuple[Words, Words]:
    """Return k! and 1 / k! for k < count, all of which must be units."""
    plain = running_products(count, 1, 1, 1, q)
    falling = running_products(count, reciprocal(int(plain[-1]), q), count - 1, -1, q)
    return plain, reversal(falling, count)
