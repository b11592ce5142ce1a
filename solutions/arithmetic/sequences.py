"""Powers and factorials mod P."""

from numpy import uint64

from solutions.arithmetic.words import below, times, twiddle_of
from solutions.field import P, Words, aligned, reciprocal, round_up
from solutions.jit import kernel

CHAINS = 8  # of products, side by side: each product in a chain has to wait for the one before


@kernel
def _fill_chains(chains: Words, first: int, factor: int, step: int) -> None:
    length = chains.shape[1]
    for chain in range(CHAINS):
        chains[chain, 0] = 1
    for i in range(1, length):
        for chain in range(CHAINS):
            multiplier = uint64(factor + (chain * length + i - 1) * step)
            chains[chain, i] = uint64(chains[chain, i - 1]) * multiplier % uint64(P)
    for chain in range(CHAINS):
        terms, twiddle = chains[chain], twiddle_of(first)
        for i in range(length):
            terms[i] = below(times(terms[i], twiddle), P)
        first = terms[-1] * (factor + ((chain + 1) * length - 1) * step) % P


def _running_products(count: int, first: int, factor: int, step: int) -> Words:
    """Each term is the last times `factor`, which grows by `step` every time."""
    out = aligned(round_up(count, CHAINS))
    _fill_chains(out.reshape(CHAINS, -1), first, factor, step)
    return out[:count]


def powers(base: int, count: int) -> Words:
    return _running_products(count, 1, base, 0)


def factorials(count: int) -> tuple[Words, Words]:
    """k! and 1 / k! for k < count."""
    plain = _running_products(count, 1, 1, 1)
    falling = _running_products(count, reciprocal(int(plain[-1])), count - 1, -1)
    return plain, falling[::-1].copy()
