"""This module defines the problem `integer-composition` and lists its built-in solutions."""

import secrets
from collections.abc import Callable, Iterator

from judge.problems import integer_text
from judge.problems.integer_composition import generator, harness
from judge.problems.integer_composition.formats import Instance, read_input
from judge.problems.integer_composition.generator import (
    HORNER_COST,
    TREE_COST,
    Parameters,
)
from judge.problems.integer_text import line_of
from judge.problems.problem import BuiltIn, BuiltInProblem
from judge.problems.shrinking import simpler_lists, smaller_integers
from judge.problems.source import Source
from solutions.integer.limits import composition_bits

MOST_WORK_BY_DEFINITION = 10**8  # the number of products times their bits; this takes about 50 ms
POINTS = 2

_BUILT_INS = {
    "horner": BuiltIn("composition in Z[x]", "Horner", 3.0, HORNER_COST),
    "evaluation": BuiltIn("composition in Z[x]", "Evaluation", 3.0),
    "divide_and_conquer": BuiltIn("composition in Z[x]", "Divide and conquer", 2.0, TREE_COST),
    "balanced": BuiltIn("composition in Z[x]", "Balanced", 2.0, TREE_COST),
    "flint": BuiltIn("composition in Z[x]", "FLINT", 2.0, TREE_COST),
}


def _value_at(a: list[int], x: int, modulus: int) -> int:
    total = 0
    for coefficient in reversed(a):
        total = (total * x + coefficient) % modulus
    return total


class IntegerComposition(BuiltInProblem):
    harness = harness.__name__
    needs_flint = True
    built_ins = _BUILT_INS
    references = ("balanced", "flint")
    generator = generator

    def clean_input(self, data: bytes, source: str) -> tuple[bytes, Parameters]:
        instance = read_input(data, source)
        return instance.written(), generator.parameters_like(instance)

    def clean_answer(self, data: bytes, source: str, clean_input: bytes) -> bytes:
        text, length = Source(data, source), Instance.of(clean_input).answer_length
        answer = text.polynomial("the answer", length, integer_text.parse)
        text.end(f"the {length} coefficients of the answer")
        return line_of(answer)

    def answer_by_definition(self, clean_input: bytes) -> bytes | None:
        f, g = instance = Instance.of(clean_input)
        products = len(f) * len(g) * instance.answer_length
        if products * max(composition_bits(f, g), 1000) > MOST_WORK_BY_DEFINITION:
            return None
        total = [f[-1]]
        for coefficient in reversed(f[:-1]):
            product = [coefficient] + [0] * (len(total) + len(g) - 2)
            for i, a in enumerate(total):
                for j, b in enumerate(g):
                    product[i + j] += a * b
            total = product
        return line_of(total)

    def peer_answer(self, clean_input: bytes) -> bytes:
        return harness.run(harness.built_in("flint"), clean_input)

    def confirms(self, clean_input: bytes, output: bytes, solve: Callable[[bytes], bytes]) -> bool:
        """Tell whether the output is f(g), at random points mod random 257-bit numbers."""
        f, g = instance = Instance.of(clean_input)
        try:
            h = integer_text.integers_of(output)
        except ValueError:
            return False
        trials = ((secrets.randbits(256), secrets.randbits(256) | 1 << 256) for _ in range(POINTS))
        return len(h) == instance.answer_length and all(
            _value_at(h, x, q) == _value_at(f, _value_at(g, x, q), q) for x, q in trials
        )

    def solve(self, data: bytes, source: str, built_in: str | None) -> bytes:
        clean = read_input(data, source).written()
        answer = harness.run(harness.built_in(built_in or "balanced"), clean)
        return integer_text.in_the_base_of(data, answer)

    def simplifications(self, clean_input: bytes) -> Iterator[bytes]:
        f, g = Instance.of(clean_input)
        yield from (Instance(a, g).written() for a in simpler_lists(f, 0, smaller_integers))
        yield from (Instance(f, a).written() for a in simpler_lists(g, 0, smaller_integers))

    def check(self, clean_input: bytes, answer: bytes, output: bytes) -> str | None:
        return integer_text.check(clean_input, answer, output)
