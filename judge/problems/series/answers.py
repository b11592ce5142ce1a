"""This module confirms an answer without sharing code with the solutions."""

import secrets
from collections.abc import Callable

import numpy as np

from judge.common.errors import UsageError
from judge.problems.base.residues import line_of
from judge.problems.base.source import Numbers, Source
from judge.problems.series.formats import Instance, read_input
from solutions.field import P

POINTS = 8  # each misses a wrong answer with probability below n / P < 2^-8


def _terms_at(a: Numbers, x: int) -> Numbers:
    """Return a[i] x^i mod P for each i."""
    powers = np.ones(1, np.int64)
    while len(powers) < len(a):
        powers = np.concatenate([powers, powers * pow(x, len(powers), P) % P])
    return a * powers[: len(a)] % P


def _value_at(a: Numbers, x: int) -> int:
    return int(_terms_at(a, x).sum() % P)


def _truncated_product_at(a: Numbers, b: Numbers, x: int) -> int:
    """Evaluate a b mod x^len(a) at x. Term i of a meets the terms of b below len(a) - i."""
    return int((_terms_at(a, x) * (_terms_at(b, x).cumsum()[::-1] % P) % P).sum() % P)


def _derivative(a: Numbers, length: int) -> Numbers:
    out = np.zeros(length, np.int64)
    out[: len(a) - 1] = a[1:] * np.arange(1, len(a)) % P
    return out


def confirms(clean_input: bytes, output: bytes, solve: Callable[[bytes], bytes]) -> bool:
    """Tell whether the output h is f(g), by testing h(0) = f(g(0)) and h' = f'(g) g'.

    Together these determine h. `solve` supplies f'(g), and the second is tested at random points.
    """
    f, g, format = read_input(Source(clean_input, "input"))
    outer_slope = solve(Instance(_derivative(f, len(f)), g, format).written())
    try:
        sources = Source(output, "output"), Source(outer_slope, "output")
        h, outer = (source.remainders({"the answer": len(f)}, P) for source in sources)
    except UsageError:
        return False
    slope, inner = _derivative(h, len(f) - 1), _derivative(g, len(f) - 1)
    return (
        output == line_of(h)
        and h[0] == _value_at(f, int(g[0]))
        and all(
            _value_at(slope, x) == _truncated_product_at(outer[:-1], inner, x)
            for x in (secrets.randbelow(P) for _ in range(POINTS))
        )
    )
