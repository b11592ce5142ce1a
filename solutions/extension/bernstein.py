"""Bernstein, "Composing power series over a finite ring in essentially linear time".

In characteristic p, g(x)^p = G(x^p), where G has the p-th powers of the coefficients of g. So with
f(z) = sum over j < p of z^j f_j(z^p),

    f(g) = sum over j of g^j * f_j(G)(x^p)

where each f_j(G) is needed to only n / p terms, and Horner's rule takes the sum. The recursion
takes all the polynomials of one depth together, along a first axis.
"""

import numpy as np

from solutions.extension.ring import ExtensionRing, padded
from solutions.field import Words, round_up


def _compose_all(many: Words, g: Words, n: int, ring: ExtensionRing) -> Words:
    (count, length, k), p = many.shape, ring.p
    if length == 1:
        return padded(many, count, n)
    classes, shorter = min(p, length), -(-n // p)
    by_class = padded(many, count, round_up(length, classes)).reshape(count, -1, classes, k)
    parts = by_class.transpose(2, 0, 1, 3).reshape(classes * count, -1, k)
    inner = _compose_all(parts, ring.frobenius(g[:shorter]), shorter, ring)

    total, factor = np.zeros((count, n, k), np.uint32), ring.factor(g)
    for j, part in enumerate(inner.reshape(classes, count, shorter, k)[::-1]):
        total = ring.times(total, factor, n) if j else total
        ring.add(total[:, ::p], part)
    return total


def compose(f: Words, g: Words, n: int, p: int, h: tuple[int, ...]) -> Words:
    """Return f(g) mod x^n, in O(p M(nk) log n / log p): for small primes only."""
    total: Words = _compose_all(f[None], g, n, ExtensionRing(p, h, n))[0]
    return total
