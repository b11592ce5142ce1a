"""The wrong variants here start from this right solution, whose steps they replace."""

from collections.abc import Callable
from math import isqrt

import numpy as np
from numpy.typing import NDArray

import solutions

P = 998244353
Array = NDArray[np.int64]


def lazy_sum(weights: Array, rows: Array, run: int = 18, word: type = np.uint64) -> Array:
    """Return weights @ rows mod P, reducing after every `run` products, which must fit the word."""
    weights, rows = weights.view(word), rows.view(word)[: len(weights)]
    sums = (weights[i : i + run] @ rows[i : i + run] % P for i in range(0, len(weights), run))
    return (sum(sums) % P).astype(np.int64)


def by_chunks(
    f: Array,
    g: Array,
    combine: Callable[[Array, Array], Array] = lazy_sum,
    multiply: Callable[[Array, Array, int], Array] = solutions.multiply,
    starts: Callable[[int, int], range] = lambda length, block: range(0, length, block),
) -> Array:
    """Return f(g) mod x^len(f), by Horner's rule over the blocks of f that begin at `starts`."""
    n, block = len(f), isqrt(len(f))
    baby_steps = np.eye(1, n, dtype=np.int64).repeat(block + 1, axis=0)
    for j in range(block):
        baby_steps[j + 1] = multiply(baby_steps[j], g, n)
    total = np.zeros(n, np.int64)
    for start in reversed(starts(n, block)):
        part = combine(f[start : start + block], baby_steps)
        total = (multiply(total, baby_steps[block], n) + part) % P
    return total


def compose(f: Array, g: Array) -> Array:
    return by_chunks(f, g)
