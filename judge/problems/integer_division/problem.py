"""This module defines the problem `integer-division` and lists its built-in solutions."""

from collections.abc import Iterator

from judge.problems import integer_text
from judge.problems.integer_division import generator, harness
from judge.problems.integer_division.formats import Division, divisions_of, read_input, written
from judge.problems.integer_division.generator import Parameters
from judge.problems.integer_text import line_of
from judge.problems.problem import BuiltIn, BuiltInProblem
from judge.problems.shrinking import simpler_lists, smaller_integers
from judge.problems.source import Source

MOST_BYTES_BY_DEFINITION = 4096

_BUILT_INS = {
    "schoolbook": BuiltIn("division in Z[x]", "Schoolbook", 2.0),
    "divide_and_conquer": BuiltIn("division in Z[x]", "Divide and conquer", 1.0),
    "half_full": BuiltIn("division in Z[x]", "Half-full", 1.0),
    "short": BuiltIn("division in Z[x]", "Short", 1.0),
    "improved_even": BuiltIn("division in Z[x]", "Improved, k = 0", 1.0),
    "improved_short": BuiltIn("division in Z[x]", "Improved short", 1.0),
    "flint": BuiltIn("division in Z[x]", "FLINT", 1.0),
}


def _long_division(division: Division) -> list[int]:
    f, g = division
    quotient = [0] * division.answer_length
    for i in reversed(range(len(f) - len(g) + 1)):
        top = f[i + len(g) - 1]
        quotient[i] = top // g[-1] if abs(top) >= abs(g[-1]) else 0
        for j, coefficient in enumerate(g):
            f[i + j] -= quotient[i] * coefficient
    return quotient


class IntegerDivision(BuiltInProblem):
    harness = harness.__name__
    function = "quotient"
    needs_flint = True
    built_ins = _BUILT_INS
    references = ("improved_short", "flint", "schoolbook")
    generator = generator

    def clean_input(self, data: bytes, source: str) -> tuple[bytes, Parameters]:
        divisions = read_input(data, source)
        return written(divisions), generator.parameters_like(divisions)

    def clean_answer(self, data: bytes, source: str, clean_input: bytes) -> bytes:
        text = Source(data, source)
        quotients = [
            text.polynomial(f"quotient {number}", division.answer_length, integer_text.parse)
            for number, division in enumerate(divisions_of(clean_input), 1)
        ]
        text.end("the last quotient")
        return b"".join(map(line_of, quotients))

    def answer_by_definition(self, clean_input: bytes) -> bytes | None:
        if len(clean_input) > MOST_BYTES_BY_DEFINITION:
            return None
        return b"".join(line_of(_long_division(x)) for x in divisions_of(clean_input))

    def peer_answer(self, clean_input: bytes) -> bytes:
        return harness.run(harness.built_in("flint"), clean_input)

    def solve(self, data: bytes, source: str, built_in: str | None) -> bytes:
        clean = written(read_input(data, source))
        answer = harness.run(harness.built_in(built_in or "short"), clean)
        return integer_text.in_the_base_of(data, answer)

    def simplifications(self, clean_input: bytes) -> Iterator[bytes]:
        divisions = list(divisions_of(clean_input))
        if len(divisions) > 1:
            half = len(divisions) // 2
            yield from map(written, (divisions[:half], divisions[half:]))
            return
        [(f, g)] = divisions
        if min(len(f), len(g)) > 1:
            yield written([Division(f[1:], g[1:])])  # the quotient keeps its length
        yield from (written([Division(a, g)]) for a in simpler_lists(f, 0, smaller_integers))
        yield from (
            written([Division(f, a)]) for a in simpler_lists(g, 0, smaller_integers) if a[-1]
        )

    def check(self, clean_input: bytes, answer: bytes, output: bytes) -> str | None:
        return integer_text.check(clean_input, answer, output)
