"""These functions compute an answer without sharing code with the solutions."""

from importlib import import_module

import numpy as np

from judge.problems.source import Numbers
from solutions.runtime.optional_flint import require_flint

MOST_NUMBERS_BY_DEFINITION = 160  # in f; Horner's rule then takes under 100 ms


def by_definition(f: Numbers, g: Numbers, p: int, h: Numbers) -> Numbers:
    """Return f(g) mod x^len(f), by Horner's rule with the product by g as a matrix over F_p."""
    n, k = f.shape
    times_g, multiple = np.zeros((n, k, n, k), np.int64), g
    for j in range(k):  # times_g[i, j] is x^i t^j g
        for i in range(n):
            times_g[i, j, i : i + len(g)] = multiple[: n - i]
        multiple = (np.pad(multiple, ((0, 0), (1, 0))) - multiple[:, -1:] * h)[:, :k] % p
    total = np.zeros((n, k), np.int64)
    for coefficient in f[::-1]:
        total = (total[:, :, None, None] * times_g % p).sum(axis=(0, 1))
        total[0] += coefficient
        total %= p
    return total


def by_flint(f: Numbers, g: Numbers, p: int, h: Numbers) -> Numbers:
    """Return f(g) mod x^len(f), by FLINT's composition over `fq_nmod`.

    That type is meant for fields, but a remainder mod x^n inverts only 1, so h may be reducible.
    """
    require_flint()
    flint = import_module("flint")
    modulus = flint.fmpz_mod_poly_ctx(p)(h.tolist())
    ring = flint.fq_default_ctx(modulus=modulus, fq_type="FQ_NMOD", check_modulus=False)
    series = flint.fq_default_poly_ctx(ring)
    outer, inner = (series([ring(row) for row in a.tolist()]) for a in (f, g))
    out = np.zeros_like(f)
    for degree, element in enumerate(outer.compose_mod(inner, series.gen() ** len(f)).coeffs()):
        out[degree] = list(map(int, element.to_list()))
    return out
