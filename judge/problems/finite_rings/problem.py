"""This module defines the problem `finite-rings` and lists its built-in solutions."""

from collections.abc import Iterator

import numpy as np

import solutions
from judge.common.errors import UsageError
from judge.problems.finite_rings import generator
from judge.problems.finite_rings.formats import Instance, read_input
from judge.problems.finite_rings.generator import Parameters
from judge.problems.problem import BuiltIn, BuiltInProblem
from judge.problems.series import answers, checker, flint_peer, shrinker
from judge.problems.series.formats import line_of
from judge.problems.source import Source
from solutions.built_ins import ring_method
from solutions.composition.umans import sizes as umans

_BUILT_INS = {
    "bernstein": BuiltIn("composition over Z/q", "Bernstein", 1.0),
    "chunking": BuiltIn("composition over Z/q", "Chunking", 2.0),
    "kinoshita_li": BuiltIn("composition over Z/q", "Kinoshita-Li", 1.0),
    "umans": BuiltIn("composition over Z/q", "Umans", 2.0, needs_warm_up=False),
}


class FiniteRings(BuiltInProblem):
    """An answer is confirmed by a second built-in, as mod q a derivative does not determine it."""

    harness = "judge.problems.finite_rings.harness"
    built_ins = _BUILT_INS
    references = ("kinoshita_li", "chunking")
    generator = generator

    def refusal(self, built_in: str, parameters: Parameters) -> str | None:
        return umans.refusal(parameters.n, parameters.q) if built_in == "umans" else None

    def clean_input(self, data: bytes, source: str) -> tuple[bytes, Parameters]:
        instance = read_input(data, source)
        return instance.written(), Parameters(len(instance.f), instance.q)

    def clean_answer(self, data: bytes, source: str, clean_input: bytes) -> bytes:
        n, q = map(int, clean_input[: clean_input.index(b"\n")].split())
        return line_of(Source(data, source).remainders({"the answer": n}, q))

    def answer_by_definition(self, clean_input: bytes) -> bytes | None:
        f, g, q = read_input(clean_input, "input")
        return line_of(answers.horner(f, g, q)) if len(f) <= answers.LONGEST_BY_DEFINITION else None

    def peer_answer(self, clean_input: bytes) -> bytes:
        return line_of(flint_peer.compose(*read_input(clean_input, "input")))

    def check(self, clean_input: bytes, answer: bytes, output: bytes) -> str | None:
        return checker.first_difference(answer, output)

    def solve(self, data: bytes, source: str, built_in: str | None) -> bytes:
        f, g, q = read_input(data, source)
        if built_in is None:
            return line_of(solutions.compose(f, g, modulus=q))
        if reason := self.refusal(built_in, Parameters(len(f), q)):
            raise UsageError(f"{source}: {reason}")
        return line_of(
            ring_method(built_in)(f.astype(np.uint32), g.astype(np.uint32), len(f), q).astype(
                np.int64
            )
        )

    def simplifications(self, clean_input: bytes) -> Iterator[bytes]:
        f, g, q = read_input(clean_input, "input")
        for length in shrinker.shorter_lengths(len(f), 1):
            yield Instance(f[:length], g[:length], q).written()
        yield from (Instance(smaller, g, q).written() for smaller in shrinker.smaller_arrays(f))
        yield from (Instance(f, smaller, q).written() for smaller in shrinker.smaller_arrays(g))
