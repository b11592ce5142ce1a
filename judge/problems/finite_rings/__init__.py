"""Composition of power series mod any q. docs/finite-rings.md has the format."""

from collections.abc import Callable, Iterator, Mapping, Sequence

import numpy as np

import solutions
from judge.problems import BuiltIn
from judge.problems.finite_rings.formats import Instance, read_input
from judge.problems.finite_rings.generator import (
    Parameters,
    describe,
    generate,
    stress_parameters,
    warm_up,
)
from judge.problems.series import answers, checker, flint_peer, shrinker
from judge.problems.series.formats import line_of
from judge.problems.source import Source
from solutions.rings import method

__all__ = ["Parameters", "describe", "generate", "stress_parameters", "warm_up"]

HARNESS = "judge.problems.finite_rings.harness"
FUNCTION = "compose"
NEEDS_FLINT = False
BUILT_INS: Mapping[str, BuiltIn] = {
    "bernstein": BuiltIn("composition over Z/q", "Bernstein", 1.0),
    "chunking": BuiltIn("composition over Z/q", "Chunking", 2.0),
    "kinoshita_li": BuiltIn("composition over Z/q", "Kinoshita-Li", 1.0),
}
REFERENCES: Sequence[str] = ("kinoshita_li", "chunking")


def clean_input(data: bytes, source: str) -> tuple[bytes, Parameters]:
    instance = read_input(data, source)
    return instance.written(), Parameters(len(instance.f), instance.q)


def clean_answer(data: bytes, source: str, clean_input: bytes) -> bytes:
    n, q = map(int, clean_input[: clean_input.index(b"\n")].split())
    return line_of(Source(data, source).remainders({"the answer": n}, q))


def answer_by_definition(clean_input: bytes) -> bytes | None:
    f, g, q = read_input(clean_input, "input")
    return line_of(answers.horner(f, g, q)) if len(f) <= answers.LONGEST_BY_DEFINITION else None


def peer_answer(clean_input: bytes) -> bytes:
    return line_of(flint_peer.compose(*read_input(clean_input, "input")))


def confirms(clean_input: bytes, output: bytes, solve: Callable[[bytes], bytes]) -> bool:
    """By another algorithm: mod q, a derivative does not determine a series."""
    return solve(clean_input) == output


def check(clean_input: bytes, answer: bytes, output: bytes) -> str | None:
    return checker.first_difference(answer, output)


def solve(data: bytes, source: str, built_in: str | None) -> bytes:
    f, g, q = read_input(data, source)
    if built_in is None:
        return line_of(solutions.compose(f, g, modulus=q))
    return line_of(
        method(built_in)(f.astype(np.uint32), g.astype(np.uint32), len(f), q).astype(np.int64)
    )


def simplifications(clean_input: bytes) -> Iterator[bytes]:
    f, g, q = read_input(clean_input, "input")
    for length in shrinker.shorter_lengths(len(f), 1):
        yield Instance(f[:length], g[:length], q).written()
    yield from (Instance(smaller, g, q).written() for smaller in shrinker.smaller_arrays(f))
    yield from (Instance(f, smaller, q).written() for smaller in shrinker.smaller_arrays(g))
