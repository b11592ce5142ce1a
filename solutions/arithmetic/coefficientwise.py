"""Vector operations on coefficients in [0, q), for any modulus below 2^31.

Each goes as far as `out` does, and `out` may be one of its operands.
"""

import numpy as np

from solutions.arithmetic.lanes import finish, plus, product, times, twiddle_of
from solutions.arithmetic.simd import load, store
from solutions.field import Words, aligned
from solutions.runtime.jit import kernel
from solutions.runtime.processor import LANES


@kernel
def scale(out: Words, a: Words, factor: int, q: int) -> None:
    """out = factor * a, from any words."""
    whole, twiddle = len(out) & -LANES, twiddle_of(factor, q)
    for i in range(0, whole, LANES):
        store(out, i, finish(times(load(a, i), twiddle, q), q))
    for i in range(whole, len(out)):
        out[i] = a[i] * factor % q


@kernel
def add_scaled(out: Words, a: Words, factor: int, q: int) -> None:
    """out += factor * a."""
    whole, twiddle = len(out) & -LANES, twiddle_of(factor, q)
    for i in range(0, whole, LANES):
        store(out, i, finish(plus(load(out, i), finish(times(load(a, i), twiddle, q), q)), q))
    for i in range(whole, len(out)):
        out[i] = (out[i] + a[i] * factor) % q


@kernel
def termwise(out: Words, a: Words, b: Words, q: int) -> None:
    """out = a * b."""
    whole = len(out) & -LANES
    for i in range(0, whole, LANES):
        store(out, i, product(load(a, i), load(b, i), q))
    for i in range(whole, len(out)):
        out[i] = a[i] * int(b[i]) % q


@kernel
def _reverse(out: Words, a: Words) -> None:
    for i in range(len(a)):
        out[np.uint64(len(out) - 1 - i)] = a[i]


def reverse(out: Words, a: Words) -> Words:
    """Fill `out` with `a`, from its end. NumPy takes twenty times as long to copy backwards."""
    out[: len(out) - len(a)] = 0
    _reverse(out, a)
    return out


def reversal(a: Words, count: int) -> Words:
    """Return the reverse of `a` padded with zeros to `count`."""
    return reverse(aligned(count), a)
