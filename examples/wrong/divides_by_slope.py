"""Wrong: it rescales x to make G'(0) = 1, which cannot be done when G'(0) = 0."""

import numpy as np
from numpy.typing import NDArray

import solutions

P = 998244353


def stretched(a: NDArray[np.int64], factor: int) -> NDArray[np.int64]:
    """a(factor * x)."""
    return a * np.array([pow(factor, k, P) for k in range(len(a))]) % P


def compose(f: NDArray[np.int64], g: NDArray[np.int64]) -> NDArray[np.int64]:
    slope = int(g[1])
    return stretched(solutions.compose(f, stretched(g, pow(slope, P - 2, P))), slope)
