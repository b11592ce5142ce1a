"""Many short polynomials at one short argument, as one matrix product with its powers."""

import numpy as np

from solutions.arithmetic.residue_ring import ResidueRing
from solutions.field import Words
from solutions.runtime.jit import kernel

SHORT = 32  # coefficients: below this a transform is mostly padding


@kernel
def _fill_powers(powers: Words, g: Words, q: int) -> None:
    powers[0, 0, 0] = 1
    for t in range(1, len(powers)):
        for order in range(min(powers.shape[1], t + 1)):
            for k in range(powers.shape[2]):
                total = int(powers[t - 1, order - 1, k]) if order else 0
                for i in range(min(k + 1, len(g))):
                    total = (total + int(g[i]) * int(powers[t - 1, order, k - i])) % q
                powers[t, order, k] = total


def compose_short(rows: Words, g: Words, n: int, orders: int, ring: ResidueRing) -> Words:
    """[i, j] is the coefficient of e^i in rows[j](g + e) mod x^n, for i below `orders`."""
    powers = np.zeros((rows.shape[1], orders, n), np.uint32)
    _fill_powers(powers, g, ring.q)
    out = np.empty((len(rows), orders * n), np.uint32)
    ring.combine(out, rows, powers.reshape(len(powers), -1))
    return out.reshape(len(rows), orders, n).swapaxes(0, 1)
