"""This module defines the problem `reversion` and lists its built-in solutions."""

from collections.abc import Iterator

import numpy as np

import solutions
from judge.problems.problem import BuiltIn, BuiltInProblem
from judge.problems.reversion import generator
from judge.problems.reversion.formats import read_input, written
from judge.problems.reversion.generator import Parameters
from judge.problems.series import answers, checker, flint_peer, shrinker
from judge.problems.series.formats import line_of, read_answer
from judge.problems.source import Numbers
from solutions.field import P

_BUILT_INS = {
    "lagrange": BuiltIn("reversion", "Lagrange", 2.0),
    "baby_giant": BuiltIn("reversion", "Baby and giant steps", 2.0),
    "newton": BuiltIn("reversion", "Newton", 1.0),
    "power_projection": BuiltIn("reversion", "Power projection", 1.0),
}


def _by_definition(f: Numbers) -> Numbers:
    """Solve h(f) = x for h, one term at a time, from what the lower powers of f have left."""
    times_f, h = answers.multiplier(f, len(f)), np.zeros_like(f)
    power, left = f, np.eye(1, len(f), 1, np.int64)[0]
    for k in range(1, len(f)):
        h[k] = left[k] * pow(int(power[k]), -1, P) % P
        power, left = (times_f * power % P).sum(axis=1) % P, (left - h[k] * power) % P
    return h


class Reversion(BuiltInProblem):
    harness = "judge.problems.reversion.harness"
    function = "revert"
    built_ins = _BUILT_INS
    references = ("power_projection", "newton")
    generator = generator

    def clean_input(self, data: bytes, source: str) -> tuple[bytes, Parameters]:
        f = read_input(data, source)
        return written(f), Parameters(len(f))

    def clean_answer(self, data: bytes, source: str, clean_input: bytes) -> bytes:
        return line_of(read_answer(data, source, int(clean_input[: clean_input.index(b"\n")])))

    def answer_by_definition(self, clean_input: bytes) -> bytes | None:
        f = read_input(clean_input, "input")
        return line_of(_by_definition(f)) if len(f) <= answers.LONGEST_BY_DEFINITION else None

    def peer_answer(self, clean_input: bytes) -> bytes:
        return line_of(flint_peer.revert(read_input(clean_input, "input")))

    def check(self, clean_input: bytes, answer: bytes, output: bytes) -> str | None:
        return checker.first_difference(answer, output)

    def solve(self, data: bytes, source: str, built_in: str | None) -> bytes:
        f = read_input(data, source)
        if built_in is None:
            return line_of(solutions.revert(f))
        from judge.problems.reversion import harness  # it imports numba

        return line_of(harness.built_in(built_in)(f))

    def simplifications(self, clean_input: bytes) -> Iterator[bytes]:
        f = read_input(clean_input, "input")
        yield from (written(f[:length]) for length in shrinker.shorter_lengths(len(f), 2))
        yield from (written(smaller) for smaller in shrinker.smaller_arrays(f) if smaller[1])
