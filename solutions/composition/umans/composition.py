"""Umans, "Fast polynomial factorization and modular composition in small characteristic".

As for Kedlaya and Umans, f(g) follows from the values of F(X, Y) at many points (a, b), here of a
field K. Let eta generate its subfield of h elements, and S = K[Z] / (Z^(h - 1) - eta). In S,

    L(Z)^h = L^s(eta Z),  where s is x -> x^h on the coefficients

So lift a point to the line L with L(1) = a and s(L(eta)) = b. Then F(L, L^h), at Z = 1, is F(a, b):
its degree in Z is too low to wrap around. That is one polynomial F(Y, Y^h) at many points of S.
"""

import numpy as np

from solutions.composition.umans.algebra import Algebra, Digits, power, powers_of, times_w
from solutions.composition.umans.sizes import Sizes, refusal, sizes_for
from solutions.composition.umans.tree import Tree
from solutions.field import Words, power_of_two_from, resized
from solutions.reference import plain


def _constants(a: Digits, z: int, k: int) -> Digits:
    return np.pad(a.astype(np.int8)[:, None, None], [(0, 0), (0, z - 1), (0, k - 1)])


def _lifted(a: Digits, b: Digits, w: Digits, algebra: Algebra, sizes: Sizes) -> Digits:
    p, (_, h, k, _) = algebra.p, sizes
    undo_s = powers_of(power(w, p**k // h, p), k, p)
    over_gap = power(algebra.eta - np.eye(k, dtype=np.int64), p**k - 2, p)  # 1 / (eta - 1)
    slope = (b @ undo_s - a) @ over_gap
    return np.pad(np.concatenate([a - slope, slope], axis=1) % p, [(0, 0), (0, h - 3), (0, 0)])


def _values_of_f(f: Words, lines: Digits, algebra: Algebra, sizes: Sizes) -> Digits:
    d, h, k, points = sizes
    spread = np.pad(resized(f, d * d).reshape(d, d), [(0, 0), (0, h - d)]).ravel()[: sizes.terms]
    blocks = np.split(lines, max(points // power_of_two_from(sizes.terms), 1))
    values = np.concatenate(
        [Tree(algebra, x).evaluate(_constants(spread, h - 1, k)) for x in blocks]
    )
    return np.array(values.sum(axis=1, keepdims=True) % algebra.p)


def _interpolated(values: Digits, tree: Tree, algebra: Algebra, k: int) -> Digits:
    """Lagrange's formula. The weights are value / slope, which is value slope^(p^k - 2)."""
    monic, p = tree.product[::-1], algebra.p
    slopes = tree.evaluate(monic[1:] * np.arange(1, len(monic))[:, None, None] % p)[:, None]
    weights = values[:, None]
    for bit in f"{p**k - 2:b}"[::-1]:
        weights = algebra.multiply(weights, slopes) if bit == "1" else weights
        slopes = algebra.multiply(slopes, slopes)
    return tree.combine(weights[:, 0])


def compose(f: Words, g: Words, n: int, p: int) -> Words:
    """f(g) mod x^n. Raises ValueError for what `refusal` names."""
    if reason := refusal(max(n, len(f)), p):
        raise ValueError(reason)
    d, h, k, points = sizes = sizes_for(len(f), n, p)
    w = times_w(p, k)
    algebra = Algebra(p, powers_of(w, 2 * k - 1, p), power(w, (p**k - 1) // (h - 1), p))
    tree = Tree(algebra, powers_of(w, points, p)[:, None])
    arguments = resized(g, n), plain.compose(np.eye(1, d + 1, d, np.int64)[0], g, n, p)
    a, b = (tree.evaluate(_constants(x, 1, k)) for x in arguments)
    values = _values_of_f(f, _lifted(a, b, w, algebra, sizes), algebra, sizes)
    return resized(_interpolated(values, tree, algebra, k)[:, 0, 0].astype(np.uint32), n)
