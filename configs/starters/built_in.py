"""When `polyjudge new --from` writes out a built-in, these replace our names of the same spelling.

They stand for whatever is private, or is too long to edit: the transforms, and the vector code.
"""

from types import SimpleNamespace

import numpy as np
from numba import njit

import solutions
from solutions.arithmetic.ring import Ring
from solutions.arithmetic.words import R
from solutions.field import P, Words

kernel = njit(error_model="numpy")  # with no checks for a division by zero
inline = njit(error_model="numpy", forceinline=True)
Arithmetic = SimpleNamespace  # the kernels, which are gathered at the end of this file
PairArithmetic = Arithmetic
Products = "Ring"

SMALLEST_TRANSFORM = 8


def forward(a: Words) -> None:
    """Turn coefficients into their spectrum: the values at the roots of unity of order len(a)."""
    a[:] = solutions.ntt(a, len(a))


def inverse(a: Words) -> None:
    """Turn a spectrum back into coefficients."""
    a[:] = solutions.intt(a)


def finishing_factor(size: int) -> int:
    """Return the factor that undoes the 1 / 2^32 in a product of spectra."""
    return R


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
