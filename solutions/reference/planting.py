"""Inputs that are worked out backwards from an answer whose coefficients are near 0 or near q.

A last reduction that falls short shows only there, and a random answer is almost never there.
"""

from math import gcd
from typing import Any

import numpy as np

from solutions.field import P, Words
from solutions.reference import plain

REACH = 16  # of a coefficient, from 0 or q


def edge_answer(count: int, q: int, seed: int = 0) -> Words:
    """Return coefficients of which half are 0, and the others within REACH of 0 or of q."""
    random = np.random.default_rng(seed)
    near = random.integers(-REACH, REACH, count) * random.integers(0, 2, count)
    return np.array(near % q, np.uint32)


def _outer(g: Words, answer: Words, q: int) -> Any:
    """Return the f with f(g) = answer, where g[1] is a unit."""
    n, without_constant = len(answer), np.concatenate([np.zeros(1, np.uint32), g[1:]])
    f = plain.compose(answer, plain.revert(without_constant, n, q), n, q)
    return plain.taylor_shift(f, -int(g[0]) % q, q)


def planted(name: str, arguments: dict[str, Any]) -> dict[str, Any] | None:
    """Return the arguments of that function, with one series replaced to plant an `edge_answer`.

    The series keeps its length, so only that many coefficients are planted. The result is None if
    there is no quick way back from the answer.
    """
    key, q = "g" if name == "revert" else "f", arguments.get("q", P)
    series, g = arguments.get(key, ()), arguments.get("g", ())
    if (n := len(series)) < 2:
        return None
    answer = edge_answer(n, q)
    match name:
        case "compose" if len(g) > 1 and gcd(int(g[1]), q) == 1:
            found = _outer(g, answer, q)
        case "multiply" if gcd(int(g[0]), q) == 1:
            found = plain.multiply(answer, plain.inverse(g, n, q), n, q)
        case "taylor_shift":
            found = plain.taylor_shift(answer, -arguments["c"] % q, q)
        case "revert":
            answer[:2] = 0, q - 1
            found = plain.revert(answer, n, q)
        case "inverse":
            answer[0] = q - 1
            found = plain.inverse(answer, n, q)
        case "exp":
            answer[0] = 1
            found = plain.log(answer, n, q)
        case "log":
            answer[0] = 0
            found = plain.exp(answer, n, q)
        case _:
            return None
    return arguments | {key: found.astype(np.uint32)}
