"""The choice of a method, by how many products of series each would take."""

from solutions.extension import bernstein, kinoshita_li
from solutions.field import Words

LEVEL_COST = 7  # products of n terms: a level of Kinoshita-Li measures 5 to 8, growing with n


def _bernsteins_products(length: int, p: int) -> int:
    return min(p, length) - 1 + _bernsteins_products(-(-length // p), p) if length > 1 else 0


def compose_in_extension(f: Words, g: Words, n: int, q: int, h: tuple[int, ...]) -> Words:
    """Return f(g) mod x^n over F_q[t]/(h), where neither f nor g is empty."""
    if not g[0].any():
        f = f[:n]
    if _bernsteins_products(len(f), q) <= LEVEL_COST * n.bit_length():
        return bernstein.compose(f, g, n, q, h)
    return kinoshita_li.compose(f, g, n, q, h)
