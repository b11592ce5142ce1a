"""Horner's rule: one product of series for each coefficient of f."""

from solutions.extension.ring import ExtensionRing, padded
from solutions.field import Words


def compose(f: Words, g: Words, n: int, p: int, h: tuple[int, ...]) -> Words:
    ring = ExtensionRing(p, h, n)
    total, inner = f[None, -1:].copy(), ring.factor(g)
    for coefficient in f[-2::-1]:
        total = ring.times(total, inner, min(total.shape[1] + len(g) - 1, n))
        ring.add(total[0, 0], coefficient)
    return padded(total[0], n)
