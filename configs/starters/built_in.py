"""When `polyjudge new --from` writes out a built-in, these replace our names of the same spelling.

They stand for what is too long to edit: our own cache of kernels, and the vector code.
"""

from types import SimpleNamespace

import numpy as np
from numba import njit
from numba.extending import register_jitable

import solutions
from solutions.arithmetic.ring import Ring
from solutions.field import P, Words

kernel = njit(error_model="numpy")  # with no checks for a division by zero
inline = register_jitable(error_model="numpy", forceinline=True)
Arithmetic = SimpleNamespace  # the kernels, which are gathered at the end of this file
PairArithmetic = Arithmetic
Products = "Ring"


@kernel
def factorials(count: int, q: int) -> tuple[Words, Words]:
    """Return k! and 1 / k!, for k below the count."""
    plain, reciprocals, over = np.ones((3, count), np.uint32)
    for k in range(2, count):
        plain[k] = plain[k - 1] * k % P
        reciprocals[k] = (P - P // k) * np.int64(reciprocals[P % k]) % P
        over[k] = np.int64(over[k - 1]) * np.int64(reciprocals[k]) % P
    return plain, over


def without_constant_term(f: Words, g: Words, n: int, ring: Ring) -> tuple[Words, Words]:
    """Return a pair with the same composition mod x^n, with g[0] = 0 and at most n terms each."""
    inner = g[:n].copy()
    inner[0] = 0
    return solutions.taylor_shift(f, g[0])[:n].astype(np.uint32), inner
