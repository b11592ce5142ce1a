"""Powers and factorials mod P."""

from numpy import uint64

from solutions.field import P, Words, aligned, reciprocal
from solutions.jit import kernel


@kernel
def _running_products(out: Words, first: int, factor: int, step: int) -> None:
    """Each term is the last times `factor`, which grows by `step` every time."""
    term = uint64(first)
    for i in range(len(out)):
        out[i] = term
        term = term * uint64(factor + i * step) % uint64(P)


def powers(base: int, count: int) -> Words:
    out = aligned(count)
    _running_products(out, 1, base, 0)
    return out


def factorials(count: int) -> tuple[Words, Words]:
    """k! and 1 / k! for k < count."""
    plain, falling = aligned(count), aligned(count)
    _running_products(plain, 1, 1, 1)
    _running_products(falling, reciprocal(int(plain[-1])), count - 1, -1)
    return plain, falling[::-1].copy()
