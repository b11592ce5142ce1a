"""The library's arithmetic on series mod any q. Each function returns n > 0 coefficients.

No series is empty or longer than n, and the callers have seen to it that there is an answer.
"""

import numpy as np

from solutions.arithmetic.coefficientwise import scale, termwise
from solutions.arithmetic.residue_ring import ResidueRing
from solutions.arithmetic.shift_mod_q import taylor_shift
from solutions.field import Words, resized
from solutions.moduli import can_divide_below
from solutions.series import elementary

__all__ = ["exp", "inverse", "log", "multiply", "power", "taylor_shift"]

LOG_AND_EXP_COST = 5  # in products


def multiply(f: Words, g: Words, n: int, q: int) -> Words:
    return ResidueRing(q, min(len(f), len(g))).multiply(f, g, n)


def inverse(f: Words, n: int, q: int) -> Words:
    return elementary.reciprocal_series(f, n, q)


def log(f: Words, n: int, q: int) -> Words:
    """Return the integral of f' / f."""
    out, rate = np.zeros(n, np.uint32), elementary.quotient(elementary.derivative(f, q), f, n, q)
    termwise(out[1:], rate, elementary.reciprocals(n - 1, q), q)
    return out


def exp(f: Words, n: int, q: int) -> Words:
    return elementary.exp_of_integral(elementary.derivative(resized(f, n), q), n, q)


def power(f: Words, k: int, n: int, q: int) -> Words:
    """Return f^k, for k != 0: as exp(k log f) where that exists and is quicker, or by squaring."""
    valuation = 0 if f[0] else int((f > 0).argmax()) or n
    if valuation:
        out = np.zeros(n, np.uint32)
        if (length := n - k * valuation) > 0:
            out[-length:] = power(f[valuation:][:length], k, length, q)
        return out
    if k > 0 and (length := k * (len(f) - 1) + 1) < n:
        return resized(power(f, k, length, q), n)
    products = abs(k).bit_length() + k.bit_count() - 2 + (k < 0)
    if products > LOG_AND_EXP_COST and np.gcd(int(f[0]), q) == 1 and can_divide_below(n, q):
        out = elementary.normalised_power(resized(f, n), k % q, q)
        scale(out, out, pow(int(f[0]), k, q), q)
        return out
    total = base = inverse(f, n, q) if k < 0 else f
    for bit in f"{abs(k):b}"[1:]:
        total = multiply(total, total, min(2 * len(total) - 1, n), q)
        if bit == "1":
            total = multiply(total, base, min(len(total) + len(base) - 1, n), q)
    return resized(total, n)
