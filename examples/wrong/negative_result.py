"""Wrong: it rounds a quotient in floating point, so a remainder just under P comes out negative."""

import numpy as np
from _chunks import Array, P

import solutions


def compose(f: Array, g: Array) -> Array:
    """Work on f / 3^18, as Montgomery's form does with 2^32, and multiply back at the end."""
    products = solutions.compose(f * pow(3, -18, P) % P, g) * 3**18
    return products - (products / P).astype(np.int64) * P
