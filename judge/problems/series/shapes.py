"""A shape says how a test's polynomials differ from random ones."""

from typing import Literal

import numpy as np

from judge.problems.base.generating import random_below
from judge.problems.base.source import Numbers
from judge.problems.series.planting import edge_answer, planted, with_maximal_powers
from solutions.field import P

# Of one polynomial, F or G.
OwnShape = Literal[
    "dense",
    "zero_constant",
    "zero_slope",
    "constant",
    "zero",
    "high_valuation",
    "sparse",
    "short",
    "maximal",
    "near_maximal",
    "maximal_powers",
]
# Of the two together.
Shape = Literal[
    "dense",
    "zero_constant",
    "zero_slope",
    "constant",
    "zero",
    "high_valuation",
    "sparse",
    "short_f",
    "maximal",
    "near_maximal",
    "edge_answer",
]


def shaped(a: Numbers, shape: OwnShape, key: str) -> Numbers:
    """Return a copy of the polynomial in that shape."""
    a = a.copy()
    match shape:
        case "zero_constant":
            a[0] = 0
        case "zero_slope":
            a[1:2] = 0
        case "constant":
            a[1:] = 0
        case "zero":
            a[:] = 0
        case "high_valuation":
            a[: (len(a) + 2) // 3] = 0
        case "sparse":
            a[random_below(f"{key} zeros", len(a), 4) > 0] = 0
        case "short":
            a[3:] = 0
        case "maximal":
            a = np.full_like(a, P - 1)
        case "near_maximal":
            a = P - 1 - a % 16
        case "maximal_powers":
            a = with_maximal_powers(a)
    return a


def shaped_pair(f: Numbers, g: Numbers, shape: Shape, key: str) -> tuple[Numbers, Numbers]:
    """Return F and G in a shape of the two together."""
    if shape == "edge_answer":
        f, whole_g = planted(edge_answer(key, len(f)), key, int(g[0]))
        return f, whole_g[: len(g)]
    if shape == "short_f":
        return shaped(f, "short", f"{key} f"), g
    if shape in ("sparse", "maximal", "near_maximal"):
        f = shaped(f, shape, f"{key} f")
    return f, shaped(g, shape, f"{key} g")
