"""These functions compute or confirm an answer without sharing code with the solutions."""

import secrets
from collections.abc import Callable

import numpy as np

from judge.common.errors import UsageError
from judge.problems.series.formats import (
    Instance,
    length_of,
    line_of,
    read_answer,
    read_input,
)
from judge.problems.source import Numbers
from solutions.field import P

LONGEST_BY_DEFINITION = 130  # Horner's rule takes about 50 ms at this length
POINTS = 8  # each misses a wrong answer with probability below n / P < 2^-8


def multiplier(g: Numbers, n: int) -> Numbers:
    """Return the n by n matrix that multiplies a series by g, mod x^n."""
    lag = np.subtract.outer(np.arange(n), np.arange(n))
    return np.where((lag >= 0) & (lag < len(g)), g[lag % len(g)], 0)


def horner(f: Numbers, g: Numbers, modulus: int) -> Numbers:
    """Return f(g) mod x^len(f), by Horner's rule in cubic time."""
    times_g, total = multiplier(g, len(f)), np.zeros(len(f), np.int64)
    for coefficient in f[::-1]:
        total = (times_g * total % modulus).sum(axis=1) % modulus
        total[0] = (total[0] + coefficient) % modulus
    return total


def answer_by_definition(clean_input: bytes) -> bytes | None:
    if length_of(clean_input) > LONGEST_BY_DEFINITION:
        return None
    f, g, _ = read_input(clean_input, "input")
    return line_of(horner(f, g, P))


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
    f, g, format = read_input(clean_input, "input")
    outer_slope = solve(Instance(_derivative(f, len(f)), g, format).written())
    try:
        h, outer = (read_answer(data, "output", len(f)) for data in (output, outer_slope))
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
