"""The library's functions in NumPy alone: they need no compiling, and they check the kernels."""

from collections.abc import Callable
from functools import reduce
from math import isqrt
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solutions.field import P, reciprocal, round_up

Numbers = NDArray[np.integer[Any]]


def _bilinear(operation: Callable[..., Any], a: Numbers, b: Numbers, q: int) -> Numbers:
    """On halves of 16 bits, so that 2^21 of their products add up exactly in a double."""
    total: Numbers = np.zeros(1, np.int64)
    for i, x in enumerate(np.divmod(a, 2**16)[::-1]):
        for j, y in enumerate(np.divmod(b, 2**16)[::-1]):
            part = operation(x.astype(float), y.astype(float)).astype(np.int64)
            total = (total + part % q * pow(2, 16 * (i + j), q)) % q
    return total


def _padded(a: Numbers, n: int) -> Numbers:
    return np.pad(a[:n].astype(np.int64), (0, max(n - len(a), 0)))


def _multiply(a: Numbers, b: Numbers, q: int) -> Numbers:
    return _bilinear(np.convolve, a, b, q)[: len(a)]


def _steps(g: Numbers, count: int, n: int, q: int) -> tuple[Numbers, Numbers]:
    """The baby steps, as rows, and the giant step."""
    powers, g = [_padded(np.ones(1, np.int64), n)], _padded(g, n)
    while len(powers) <= isqrt(count) + 1:
        powers.append(_multiply(powers[-1], g, q))
    return np.array(powers[:-1]), powers[-1]


def multiply(f: Numbers, g: Numbers, n: int, q: int = P) -> Numbers:
    return _padded(_bilinear(np.convolve, f[:n], g[:n], q), n)


def inverse(f: Numbers, n: int, q: int = P) -> Numbers:
    if n == 1:
        return np.array([reciprocal(int(f[0]), q)])
    half = _padded(inverse(f, (n + 1) // 2, q), n)
    return (2 * half - _multiply(half, multiply(f, half, n, q), q)) % q


def _derivative(f: Numbers, n: int, q: int) -> Numbers:
    return _padded(f[1:], n) * np.arange(1, n + 1) % q


def log(f: Numbers, n: int, q: int = P) -> Numbers:
    rate = _multiply(_derivative(f, n, q), inverse(f, n, q), q).tolist()
    return np.array([0, *(rate[k - 1] * reciprocal(k, q) % q for k in range(1, n))])


def exp(f: Numbers, n: int, q: int = P) -> Numbers:
    if n == 1:
        return np.ones(1, np.int64)
    half = _padded(exp(f, (n + 1) // 2, q), n)
    return (half + _multiply(half, (_padded(f, n) - log(half, n, q)) % q, q)) % q


def power(f: Numbers, k: int, n: int, q: int = P) -> Numbers:
    total = base = inverse(f, n, q) if k < 0 else _padded(f, n)
    for bit in f"{abs(k):b}"[1:]:
        total = _multiply(total, total, q)
        total = _multiply(total, base, q) if bit == "1" else total
    return total


def taylor_shift(f: Numbers, c: int, q: int = P) -> Numbers:
    total: Numbers = np.zeros(len(f), np.int64)
    for coefficient in f[::-1].tolist():
        total = (np.append(coefficient, total[:-1]) + c * total) % q
    return total


def compose(f: Numbers, g: Numbers, n: int, q: int = P) -> Numbers:
    total: Numbers = np.zeros(n, np.int64)
    if n and len(f):
        babies, giant = _steps(g, len(f), n, q)
        blocks = _padded(f, round_up(len(f), len(babies))).reshape(-1, len(babies))
        for part in _bilinear(np.matmul, blocks, babies, q)[::-1]:
            total = (_multiply(total, giant, q) + part) % q
    return total


def power_projection(g: Numbers, weights: Numbers, count: int, q: int = P) -> Numbers:
    babies, giant = _steps(g, count, len(weights), q)
    forms = [weights]
    while len(forms) * len(babies) < count:
        forms.append(_multiply(forms[-1][::-1], giant, q)[::-1])
    return _bilinear(np.matmul, np.array(forms), babies.T, q).ravel()[:count]


def revert(g: Numbers, n: int, q: int = P) -> Numbers:
    """As `reversion.by_newton`."""
    if n == 2:
        return np.array([0, reciprocal(int(g[1]), q)])
    h = _padded(revert(g, n // 2 + 1, q), n)
    error = compose(g[:n], h, n, q)
    error[1] = 0
    return (h - _multiply(error, _derivative(h, n, q), q)) % q


def iterate(g: Numbers, k: int, n: int, q: int = P) -> Numbers:
    step, total = revert(g, n, q) if k < 0 else g, _padded(np.arange(2), n)
    for bit in f"{abs(k):b}":
        total = compose(total, total, n, q)
        total = compose(total, step, n, q) if bit == "1" else total
    return total


def compose_mod(f: Numbers, g: Numbers, h: Numbers, q: int = P) -> Numbers:
    """Horner's rule, with the product by g as a matrix."""
    n, minus_h = len(h) - 1, h[:-1].astype(np.int64) * (q - reciprocal(int(h[-1]), q)) % q

    def times_x(a: Numbers, constant: int = 0) -> Numbers:
        return np.array((np.append(constant, a[:-1]) + a[-1] * minus_h) % q)

    rows = [reduce(times_x, g[::-1].tolist(), _padded(g[:0], n))]
    while len(rows) < n:
        rows.append(times_x(rows[-1]))
    times_g, total = np.array(rows), _padded(f[:0], n)
    for coefficient in f[::-1]:
        total = _bilinear(np.matmul, total, times_g, q)
        total[0] = (total[0] + coefficient) % q
    return total


def compose_in_extension(f: Numbers, g: Numbers, n: int, q: int, h: tuple[int, ...]) -> Numbers:
    """Horner's rule, with schoolbook products."""
    k, minus_h = len(h) - 1, -np.array(h[:-1]) % q
    multiples = [np.pad(g[:n].astype(np.int64), ((0, n - len(g[:n])), (0, 0)))]  # g t^i
    while len(multiples) < k:
        last = multiples[-1]
        multiples.append((np.pad(last[:, :-1], ((0, 0), (1, 0))) + last[:, -1:] * minus_h) % q)
    total: Numbers = np.zeros((n, k), np.int64)
    for coefficient in f[::-1]:
        products = _bilinear(np.matmul, total, np.reshape(multiples, (k, -1)), q).reshape(n, n, k)
        total = sum(
            (np.pad(x[: n - i], ((i, 0), (0, 0))) for i, x in enumerate(products)), 0 * total
        )
        total[0] += coefficient
        total %= q
    return total
