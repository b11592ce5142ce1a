"""The front that picks a method by the shape of its input."""

import numpy as np

from solutions.field import Words
from solutions.series import kinoshita_li_vector


def compose(f: Words, g: Words, n: int) -> Words:
    """f(g) mod x^n, for any lengths up to MAX_LENGTH."""
    if n == 0 or len(f) == 0:
        return np.zeros(n, np.uint32)
    return kinoshita_li_vector.compose(f, g if len(g) else np.zeros(1, np.uint32), n)
