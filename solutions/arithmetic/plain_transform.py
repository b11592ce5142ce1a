"""The transform with nothing left implicit: reduced values, in the order of `roots`, any prime.

The default modulus takes the butterflies of version 3, and any other divides.
"""

from functools import lru_cache

import numpy as np
from numpy import uint64
from numpy.typing import NDArray

from solutions.arithmetic import lazy
from solutions.arithmetic.words import below, times, twiddle_of
from solutions.field import P, Words, reciprocal, resized
from solutions.moduli import non_square
from solutions.runtime.jit import kernel

Numbers = NDArray[np.int64]


def values_of(coefficients: Words, size: int, q: int) -> Numbers:
    a = resized(coefficients, size)
    if q == P and size >= lazy.SMALLEST_TRANSFORM:
        lazy.forward(a)
        return _finished(a, 1)
    _split(a, _roots(size, q, 1), q)
    return a.astype(np.int64)


def coefficients_of(values: Words, q: int) -> Numbers:
    a, factor = resized(values, len(values)), reciprocal(len(values), q)
    if q == P and len(a) >= lazy.SMALLEST_TRANSFORM:
        lazy.inverse(a)
        return _finished(a, factor)
    _merge(a, _roots(len(a), q, -1), q)
    return a.astype(np.int64) * factor % q


def _finished(a: Words, factor: int) -> Numbers:
    _scale_and_widen(out := np.empty(len(a), np.int64), a, factor)
    return out


@kernel
def _scale_and_widen(out: Numbers, a: Words, factor: int) -> None:
    twiddle = twiddle_of(factor)
    for i in range(len(out)):
        out[i] = below(times(a[i], twiddle), P)


@lru_cache(16)
def _roots(size: int, q: int, sign: int) -> Numbers:
    """Return the root of each node of the tree, or with a sign of -1 its reciprocal."""
    roots = np.ones(1, np.int64)
    while 2 * len(roots) < size:
        root = pow(non_square(q), sign * (q - 1) // (4 * len(roots)), q)
        roots = np.concatenate([roots, roots * root % q])
    return roots


@kernel
def _split(a: Words, roots: Numbers, q: int) -> None:
    half = len(a) // 2
    while half:
        for node in range(len(a) // (2 * half)):
            for i in range(2 * half * node, 2 * half * node + half):
                product = np.int64(uint64(a[i + half] * roots[node]) % uint64(q))
                a[i], a[i + half] = (a[i] + product) % q, (a[i] + q - product) % q
        half //= 2


@kernel
def _merge(a: Words, roots: Numbers, q: int) -> None:
    half = 1
    while half < len(a):
        for node in range(len(a) // (2 * half)):
            for i in range(2 * half * node, 2 * half * node + half):
                u, v = np.int64(a[i]), np.int64(a[i + half])
                a[i], a[i + half] = (u + v) % q, (u + q - v) * roots[node] % q
        half *= 2
