"""Wrong: like a polynomial class, it drops the zeros at the end of its result."""

import numpy as np
from _chunks import Array

import solutions


def compose(f: Array, g: Array) -> Array:
    return np.trim_zeros(solutions.compose(f, g), "b")
