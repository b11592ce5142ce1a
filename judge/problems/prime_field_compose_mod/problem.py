"""This module defines the problem `compose-mod` and lists its built-in solutions."""

from collections.abc import Iterator
from itertools import chain

import numpy as np

import solutions
from judge.common.errors import UsageError
from judge.problems.prime_field_compose_mod import generator
from judge.problems.prime_field_compose_mod.formats import Instance, read_input
from judge.problems.prime_field_compose_mod.generator import Parameters
from judge.problems.problem import BuiltIn, BuiltInProblem
from judge.problems.series import checker, flint_peer, shrinker
from judge.problems.series.formats import line_of, read_answer
from judge.problems.source import Numbers
from solutions.composition.umans.sizes import MOST_POINTS, points_for
from solutions.field import P

LONGEST_BY_DEFINITION = 40

_BUILT_INS = {
    "horner": BuiltIn("composition mod h", "Horner", 2.0),
    "brent_kung": BuiltIn("composition mod h", "Brent-Kung", 2.0),
    "kedlaya_umans": BuiltIn("composition mod h", "Kedlaya-Umans", 2.0),
}


def _by_definition(f: Numbers, g: Numbers, h: Numbers) -> Numbers:
    """Return f(g) mod h by Horner's rule and long division, on Python's integers."""
    n, monic = len(h) - 1, h.astype(object) * pow(int(h[-1]), -1, P)
    total = np.zeros(n, object)
    for coefficient in f[::-1].tolist():
        total = np.convolve(total, g.astype(object))
        total[0] += coefficient
        for top in range(len(total) - 1, n - 1, -1):
            total[top - n : top + 1] -= total[top] % P * monic
        total = total[:n] % P
    return total.astype(np.int64)


def _parameters(instance: Instance) -> Parameters:
    return Parameters(len(instance.h) - 1, len(instance.f))


class ComposeMod(BuiltInProblem):
    harness = "judge.problems.prime_field_compose_mod.harness"
    function = "compose_mod"
    built_ins = _BUILT_INS
    references = ("brent_kung", "horner")
    generator = generator

    def refusal(self, built_in: str, parameters: Parameters) -> str | None:
        points = points_for(parameters.m or parameters.n, parameters.n)
        if built_in == "kedlaya_umans" and points > MOST_POINTS:
            return f"it would need {points} evaluation points, but an NTT has only {MOST_POINTS}"
        return None

    def clean_input(self, data: bytes, source: str) -> tuple[bytes, Parameters]:
        instance = read_input(data, source)
        return instance.written(), _parameters(instance)

    def clean_answer(self, data: bytes, source: str, clean_input: bytes) -> bytes:
        return line_of(read_answer(data, source, int(clean_input[:40].split()[2]) - 1))

    def answer_by_definition(self, clean_input: bytes) -> bytes | None:
        instance = read_input(clean_input, "input")
        is_small = max(map(len, instance)) <= LONGEST_BY_DEFINITION
        return line_of(_by_definition(*instance)) if is_small else None

    def peer_answer(self, clean_input: bytes) -> bytes:
        return line_of(flint_peer.compose_mod(*read_input(clean_input, "input")))

    def check(self, clean_input: bytes, answer: bytes, output: bytes) -> str | None:
        return checker.first_difference(answer, output)

    def solve(self, data: bytes, source: str, built_in: str | None) -> bytes:
        instance = read_input(data, source)
        if built_in is None:
            return line_of(solutions.compose_mod(*instance))
        if reason := self.refusal(built_in, _parameters(instance)):
            raise UsageError(f"{source}: {reason}")
        from judge.problems.prime_field_compose_mod import harness  # it imports numba

        return line_of(harness.built_in(built_in)(*instance))

    def simplifications(self, clean_input: bytes) -> Iterator[bytes]:
        instance = read_input(clean_input, "input")
        for name, a in zip("fgh", instance, strict=True):
            shorter = (
                a[-length:] for length in shrinker.shorter_lengths(len(a), 1 + (name == "h"))
            )
            for simpler in chain(shorter, shrinker.smaller_arrays(a)):
                if name != "h" or simpler[-1]:
                    yield instance._replace(**{name: simpler}).written()
