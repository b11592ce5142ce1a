"""Wrong: it takes G(0) = 0 for granted, as most accounts of the problem do."""

import numpy as np
from numpy.typing import NDArray

import solutions


def compose(f: NDArray[np.int64], g: NDArray[np.int64]) -> NDArray[np.int64]:
    return solutions.compose(f, np.concatenate([[0], g[1:]]))
