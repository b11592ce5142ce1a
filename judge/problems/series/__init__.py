"""Composition of power series mod 998244353: Luogu P5373 and P10249, and Library Checker's."""

from collections.abc import Mapping, Sequence

import numpy as np

import solutions
from judge.problems import BuiltIn
from judge.problems.series import flint_peer, formats
from judge.problems.series.answers import answer_by_definition, confirms
from judge.problems.series.checker import check
from judge.problems.series.generator import (
    Parameters,
    describe,
    generate,
    parameters_like,
    stress_parameters,
    warm_up,
)
from judge.problems.series.shrinker import simplifications
from solutions.series import method

__all__ = [
    "Parameters",
    "answer_by_definition",
    "check",
    "confirms",
    "describe",
    "generate",
    "simplifications",
    "stress_parameters",
    "warm_up",
]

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

HARNESS = "judge.problems.series.harness"
FUNCTION = "compose"
NEEDS_FLINT = False
BUILT_INS: Mapping[str, BuiltIn] = {
    f"{algorithm}/{version}": BuiltIn(table, column, exponent)
    for algorithm, (column, exponent) in _ALGORITHMS.items()
    for version, table in _VERSIONS.items()
}
REFERENCES: Sequence[str] = ("kinoshita_li/v4", "kinoshita_li/v3", "kinoshita_li/v1")


def clean_input(data: bytes, source: str) -> tuple[bytes, Parameters]:
    instance = formats.read_input(data, source)
    return instance.written(), parameters_like(instance)


def clean_answer(data: bytes, source: str, clean_input: bytes) -> bytes:
    return formats.line_of(formats.read_answer(data, source, formats.length_of(clean_input)))


def peer_answer(clean_input: bytes) -> bytes:
    f, g, _ = formats.read_input(clean_input, "input")
    return formats.line_of(flint_peer.compose(f, g))


def solve(data: bytes, source: str, built_in: str | None) -> bytes:
    f, g, _ = formats.read_input(data, source)
    if built_in is None:
        return formats.line_of(solutions.compose(f, g))
    composition = method(built_in)(f.astype(np.uint32), g.astype(np.uint32), len(f))
    return formats.line_of(composition.astype(np.int64))
