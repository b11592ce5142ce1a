"""Brent and Kung's baby steps and giant steps, and Horner's rule, for m = len(f) and n = deg h."""

from math import isqrt

import numpy as np

from solutions.arithmetic.words import PRODUCTS_PER_REDUCTION
from solutions.field import CACHE_LINE, P, Words, aligned, resized, round_up
from solutions.mod_h.residues import Residues

MOST_TABLE_WORDS = 2**26  # past this there are fewer baby steps, and more giant ones
GROUP = 16  # blocks of f that share one pass over the table


def horner(f: Words, g: Words, h: Words) -> Words:
    """m products mod h."""
    residues = Residues(h, P)
    chain, rows = (
        residues.chain(residues.remainder(g)),
        np.zeros((GROUP + 1, residues.n), np.uint32),
    )
    for group in resized(f, round_up(len(f), GROUP))[::-1].reshape(-1, GROUP):
        rows[0], rows[1:] = rows[-1], 0
        rows[1:, 0] = group
        chain(rows)
    return resized(rows[-1], residues.n)


def compose_mod(f: Words, g: Words, h: Words, q: int = P) -> Words:
    """2 sqrt(m) products mod h, and mn products of coefficients, as one of matrices."""
    residues, n = Residues(h, q), len(h) - 1
    width = round_up(n, CACHE_LINE) | CACHE_LINE  # odd, so that rows do not evict each other
    block = round_up(min(isqrt(len(f)), MOST_TABLE_WORDS // width), PRODUCTS_PER_REDUCTION)
    babies = residues.powers(residues.remainder(g), block + 1, width)
    giant_steps = residues.chain(babies[block, :n])
    weights = resized(f, round_up(len(f), block)).reshape(-1, block)[::-1].copy()
    parts = aligned((min(GROUP, len(weights)) + 1) * width).reshape(-1, width)
    parts[0] = 0
    for start in range(0, len(weights), GROUP):
        rows = parts[: len(weights[start : start + GROUP]) + 1]
        residues.combine(rows[1:], weights[start : start + GROUP], babies[:block])
        giant_steps(rows)
        parts[0] = rows[-1]
    return resized(parts[0], n)
