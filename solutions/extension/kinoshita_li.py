"""Kinoshita-Li over F_p[t]/(h), for a p that is too large for Bernstein's method.

With Q = 1 - y g, and f* the reverse of f in M coefficients, f(g) = [y^(M - 1)] f*(y) / Q(x, y).
Graeffe's step Q(x) Q(-x) = Q'(x^2) halves the length in x and doubles the degree m in y. The last m
coefficients in y, W, come from the last 2m of the next level: W = Q(-x) W'(x^2), from y^m on.
"""

import numpy as np

from solutions.extension.ring import ExtensionRing, padded
from solutions.field import Words, power_of_two_from


def _window(f: Words, q: Words, n: int, ring: ExtensionRing) -> Words:
    """Return W mod x^n. The axes of Q and W are for x, y and t."""
    m = q.shape[1] - 1
    if n == 1:  # Q is 1
        return padded(f, m)[None, ::-1]
    mirror = q.copy()
    mirror[1::2] = (ring.p - q[1::2]) % ring.p
    next_w = _window(f, ring.multiply(q, mirror, min(2 * len(q) - 1, n))[::2], (n + 1) // 2, ring)
    spread = np.zeros((n, *next_w.shape[1:]), np.uint32)
    spread[::2] = next_w
    return ring.multiply(spread, mirror, n)[:, m : 2 * m]


def _taylor_shift(f: Words, c: Words, ring: ExtensionRing) -> Words:
    """Return f(x + c): shifted blocks of s terms join in pairs, as low + (x + c)^s high."""
    blocks = padded(f, power_of_two_from(len(f)))[:, None]
    power = padded(c[None], 2)
    power[1, 0] = 1
    while len(blocks) > 1:
        s, low = blocks.shape[1], blocks[::2]
        blocks = ring.times(blocks[1::2], ring.factor(power), 2 * s)
        ring.add(blocks[:, :s], low)
        if len(blocks) > 1:
            power = ring.multiply(power[:, None], power[:, None], 2 * s + 1)[:, 0]
    return blocks[0, : len(f)]


def compose(f: Words, g: Words, n: int, p: int, h: tuple[int, ...]) -> Words:
    """Return f(g) mod x^n, in O(M(nk) log n)."""
    ring = ExtensionRing(p, h, 4 * max(n, len(f)))
    if g[0].any():
        f = _taylor_shift(f, g[0], ring)
    q = np.zeros((len(g), 2, ring.k), np.uint32)
    q[0, 0, 0], q[1:, 1] = 1, (p - g[1:]) % p
    return _window(f, q, n, ring)[:, 0]
