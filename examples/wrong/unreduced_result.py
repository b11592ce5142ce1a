"""Wrong: its last reduction tests > where it should test >=, so it can give P for 0."""

import numpy as np
from _chunks import Array, P

import solutions


def compose(f: Array, g: Array) -> Array:
    low = np.where(np.arange(len(f)) < len(f) // 2, f, 0)
    total = solutions.compose(low, g) + solutions.compose(f - low, g)
    return np.where(total > P, total - P, total)
