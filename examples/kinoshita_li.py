"""Kinoshita-Li over the library's calls, as the start of a variant.

With Q = 1 - y g(x), f(g) is the last coefficient in y of (f reversed) / Q. A polynomial in x and y
is a matrix here, with a row for each power of x.
"""

import numpy as np

from solutions import multiply, taylor_shift


def times(a, b, n):
    """Return a b mod x^n. Rows are padded so that one product of series keeps them apart."""
    width = a.shape[1] + b.shape[1] - 1
    a, b = (np.pad(c, ((0, 0), (0, width - c.shape[1]))).ravel() for c in (a, b))
    return multiply(a, b, n * width).reshape(n, width)


def window(f, q):
    """Return the last m coefficients in y of (f reversed) / Q, where Q has degree m in y."""
    n, m = len(q), q.shape[1] - 1
    if n == 1:  # Q is 1
        return np.pad(f, (0, m - len(f)))[None, ::-1]
    mirror = q * (-1) ** np.arange(n)[:, None]  # Q(-x)
    below = np.zeros((n, 2 * m), np.int64)
    below[::2] = window(f, times(q, mirror, n)[::2])  # Q(x) Q(-x) has only even powers of x
    return times(below, mirror, n)[:, m : 2 * m]


def compose(f, g):
    q = np.zeros((len(f), 2), np.int64)
    q[0, 0], q[1 : len(g), 1] = 1, -g[1:]
    return window(taylor_shift(f, g[0]), q)[:, 0]
