"""Bernstein, "Composing power series over a finite ring in essentially linear time".

In characteristic p, g(x)^p = g(x^p). So with f(z) = sum over j < p of z^j f_j(z^p),

    f(g) = sum over j of g^j * f_j(g)(x^p)

where each f_j(g) is needed to only n / p terms, and Horner's rule takes the sum.

Mod p^k the two powers differ, so Algorithm C computes f(g + e), for a new variable e, modulo the
ideal (p, e)^k. With b = (g + e)^p - g(x^p), which lies in (p, e),

    f_j((g + e)^p) = sum over i < k of b^i * ([e^i] f_j(g + e))(x^p)

Any other modulus is split into prime powers, and joined by the Chinese remainder theorem.

Layout: the recursion takes all the polynomials of one depth together, as the rows of a matrix. An
axis before those is for the powers of e.
"""

import numpy as np

from solutions.arithmetic.residue_ring import ResidueRing
from solutions.arithmetic.ring import Factor
from solutions.arithmetic.short_polynomials import SHORT, compose_short
from solutions.field import Words, resized
from solutions.moduli import prime_powers

Terms = list[tuple[Words, list[Factor]]]


def _product_terms(a: Words, b: list[Factor]) -> Terms:
    """Of a * b mod e^len(b): the part of `a` at e^i reaches the sums from e^i on."""
    return [(part, b[: len(b) - i]) for i, part in enumerate(a)]


class _PrimePower:
    def __init__(self, g: Words, n: int, p: int, k: int) -> None:
        self._g, self._n, self._p, self._k = g, n, p, k
        self._ring, self._g_factor = ResidueRing(p**k, k * n), Factor(g)
        self._b_powers = self._powers_of_b() if k > 1 else []

    def compose(self, rows: Words, n: int, orders: int) -> Words:
        """[i, j] is the coefficient of e^i in rows[j](g + e) mod x^n, for i below `orders`."""
        count, length = rows.shape
        if length == 1 or max(length, n) <= SHORT:
            return compose_short(rows, self._g, n, orders, self._ring)
        p, classes = self._p, min(self._p, length)
        padded = np.pad(rows, ((0, 0), (0, -length % classes)))
        by_class = padded.reshape(count, -1, classes).transpose(2, 0, 1)
        inner = self.compose(by_class.reshape(classes * count, -1).copy(), -(-n // p), self._k)

        total = None
        for part in inner.reshape(self._k, classes, count, -1).swapaxes(0, 1)[::-1]:
            spread = np.zeros((self._k, count, n), np.uint32)
            spread[..., ::p] = part
            total = self._horner_step(total, spread, orders)
        assert total is not None
        return total

    def _horner_step(self, total: Words | None, spread: Words, orders: int) -> Words:
        """(g + e) total + the sum of b^i spread[i]."""
        ring, n = self._ring, spread.shape[-1]
        terms = [(a, b[:orders]) for a, b in zip(spread[1:], self._b_powers, strict=True)]
        out = np.zeros((orders, *spread.shape[1:]), np.uint32)
        out[0] = spread[0]
        if terms:
            ring.add(out, ring.matrix_product(terms, n))
        if total is not None:
            ring.add(out, ring.times(total, self._g_factor, n))
            ring.add(out[1:], total[:-1])
        return out

    def _powers_of_b(self) -> list[list[Factor]]:
        """b to b^(k - 1). Every depth uses them, cut to its own length."""
        ring, n, k = self._ring, self._n, self._k
        base = np.zeros((k, n), np.uint32)
        base[0], base[1, 0] = resized(self._g, n), 1
        b, base_factors = base, [*map(Factor, base)]
        for bit in f"{self._p:b}"[1:]:
            b = ring.matrix_product(_product_terms(b, [*map(Factor, b)]), n)
            if bit == "1":
                b = ring.matrix_product(_product_terms(b, base_factors), n)
        ring.add(b[0, :: self._p], (ring.q - base[0, : -(-n // self._p)]) % ring.q)
        powers = [[*map(Factor, b)]]
        while len(powers) < k - 1:
            b = ring.matrix_product(_product_terms(b, powers[0]), n)
            powers.append([*map(Factor, b)])
        return powers


def compose(f: Words, g: Words, n: int, q: int) -> Words:
    """f(g) mod x^n, in O(p k^2 M(n) log n / log p) for each p^k in q: for small primes only."""
    total = np.zeros(n, np.int64)
    for p, k in prime_powers(q):
        power, rest = p**k, q // p**k
        part = _PrimePower(g[:n] % power, n, p, k).compose(f[None] % power, n, 1)[0, 0]
        total = (total + part.astype(np.int64) * (rest * pow(rest, -1, power))) % q
    return total.astype(np.uint32)
