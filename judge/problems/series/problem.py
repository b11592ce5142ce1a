"""This module defines the problem `series` and lists its built-in solutions."""

from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

import solutions
from judge.problems.problem import BuiltIn, BuiltInProblem
from judge.problems.series import answers, checker, flint_peer, formats, generator, shrinker
from judge.problems.series.generator import Parameters
from solutions.built_ins import series_method

_ALGORITHMS = {
    "naive": ("Naive", 2.0),
    "chunking": ("Chunking", 2.0),
    "brent_kung": ("Brent-Kung", 1.5),
    "kinoshita_li": ("Kinoshita-Li", 1.0),
}
_VERSIONS = {
    "v1": "version 1, sealed multiplication",
    "v2": "version 2, in the transform domain",
    "v3": "version 3, delayed reduction",
    "v4": "version 4, vector instructions",
}


_BUILT_INS = {
    f"{algorithm}/{version}": BuiltIn(table, column, exponent)
    for algorithm, (column, exponent) in _ALGORITHMS.items()
    for version, table in _VERSIONS.items()
}


class Series(BuiltInProblem):
    harness = "judge.problems.series.harness"
    built_ins = _BUILT_INS
    references = ("kinoshita_li/v4", "kinoshita_li/v3", "kinoshita_li/v1")
    generator = generator

    def clean_input(self, data: bytes, source: str) -> tuple[bytes, Parameters]:
        instance = formats.read_input(data, source)
        return instance.written(), generator.parameters_like(instance)

    def sibling(self, input_path: Path, parameters: Parameters | None) -> bytes:
        instance = formats.read_input(input_path.read_bytes(), "input")
        return generator.with_same_zeros(instance).written()

    def clean_answer(self, data: bytes, source: str, clean_input: bytes) -> bytes:
        return formats.line_of(formats.read_answer(data, source, formats.length_of(clean_input)))

    def peer_answer(self, clean_input: bytes) -> bytes:
        f, g, _ = formats.read_input(clean_input, "input")
        return formats.line_of(flint_peer.compose(f, g))

    def solve(self, data: bytes, source: str, built_in: str | None) -> bytes:
        f, g, _ = formats.read_input(data, source)
        if built_in is None:
            return formats.line_of(solutions.compose(f, g))
        composition = series_method(built_in)(f.astype(np.uint32), g.astype(np.uint32), len(f))
        return formats.line_of(composition.astype(np.int64))

    def answer_by_definition(self, clean_input: bytes) -> bytes | None:
        return answers.answer_by_definition(clean_input)

    def confirms(self, clean_input: bytes, output: bytes, solve: Callable[[bytes], bytes]) -> bool:
        return answers.confirms(clean_input, output, solve)

    def simplifications(self, clean_input: bytes) -> Iterator[bytes]:
        return shrinker.simplifications(clean_input)

    def check(self, clean_input: bytes, answer: bytes, output: bytes) -> str | None:
        return checker.check(clean_input, answer, output)
