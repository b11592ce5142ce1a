"""This module defines the problem `series`: its built-ins, and the shapes of its tests."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from importlib import import_module
from importlib.util import find_spec
from itertools import product
from pathlib import Path
from random import Random
from types import MappingProxyType
from typing import get_args

import numpy as np

from judge.problems.base import flint_peer
from judge.problems.base.generating import (
    NoOtherKeys,
    check_range,
    doublings_up_to,
    random_below,
    size_up_to,
)
from judge.problems.base.problem import BuiltIn, Description, Function, WarmUp
from judge.problems.base.residues import (
    LONGEST_BY_DEFINITION,
    LineWriter,
    ResidueProblem,
    Take,
    first_difference,
    horner,
    written,
)
from judge.problems.base.shrinking import halvings, shorter_lengths, smaller_arrays
from judge.problems.base.source import Source
from judge.problems.series import answers
from judge.problems.series.formats import Format, Instance, format_of, read_input
from judge.problems.series.shapes import OwnShape, Shape, shaped, shaped_pair
from solutions.field import MAX_LENGTH, P

SHAPES, OWN_SHAPES = get_args(Shape), get_args(OwnShape)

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


@dataclass(frozen=True)
class Parameters(NoOtherKeys):
    n: int
    m: int | None = None
    shape: Shape = "dense"
    format: Format = "luogu"
    f: OwnShape = "dense"  # these two are applied after `shape`
    g: OwnShape = "dense"

    def __post_init__(self) -> None:
        check_range("n", self.n, 1, MAX_LENGTH - 1 if self.format == "luogu" else MAX_LENGTH)
        if self.m is not None and self.format != "luogu":
            raise ValueError(f"the {self.format} format has no m")
        if self.m is not None and not 1 <= self.m <= self.n:
            raise ValueError(f"m must be from 1 to n = {self.n}, not {self.m}")


def _shrunk(test: Parameters, n: int) -> Parameters:
    n = min(n, test.n)
    return replace(test, n=n, m=test.m and min(test.m, n))


class Series(ResidueProblem[Instance, Parameters]):
    name, parameters = "series", Parameters
    built_ins = MappingProxyType(
        {
            f"{algorithm}/{version}": BuiltIn(
                table,
                column,
                exponent,
                parameters=("block",) if algorithm in ("chunking", "brent_kung") else (),
            )
            for algorithm, (column, exponent) in _ALGORITHMS.items()
            for version, table in _VERSIONS.items()
        }
    )
    references = ("kinoshita_li/v4", "kinoshita_li/v3", "kinoshita_li/v1")
    warm_up_size = 600
    by_definition, by_flint = staticmethod(horner), staticmethod(flint_peer.compose)

    def read(self, source: Source) -> Instance:
        return read_input(source)

    def unpack(self, header: list[int], take: Take) -> Instance:
        if len(header) == 1:
            numbers = take(2 * (count := header[0]))
            return Instance(numbers[:count], numbers[count:], "library-checker")
        n, m = header
        numbers = take(n + m + 2)
        return Instance(numbers[: n + 1], numbers[n + 1 :], "luogu")

    def answer_length(self, instance: Instance) -> int:
        return len(instance.f)

    def call(self, function: Function, instance: Instance, write: LineWriter) -> bytes | memoryview:
        return written(function(instance.f, instance.g), write)

    def check(self, clean_input: bytes, answer: bytes, output: bytes) -> str | None:
        """Return what is wrong with the output, or None. In Luogu's format, layout counts too."""
        # The answer is one line, so this is Luogu's rule: only blanks at the very end are ignored.
        if output.rstrip(b" \t\r\n") == answer.rstrip():
            return None
        difference = first_difference(answer, output)
        if difference or format_of(clean_input) == "library-checker":
            return difference
        return "right numbers in the wrong layout: Luogu wants one line, with single spaces between"

    def is_small(self, instance: Instance) -> bool:
        return len(instance.f) <= LONGEST_BY_DEFINITION

    def confirms(self, clean_input: bytes, output: bytes, solve: Callable[[bytes], bytes]) -> bool:
        return answers.confirms(clean_input, output, solve)

    def load(self, built_in: str | None) -> Function:
        """Import a built-in, even from a commit that has it only as `solutions.series.method`."""
        if find_spec("solutions.built_ins"):
            return super().load(built_in)
        compose = import_module("solutions.series").method(built_in)
        return lambda f, g: compose(f, g, len(f))

    def parameters_like(self, instance: Instance) -> Parameters:
        f, g, format = instance
        if format != "luogu":
            return Parameters(len(f), format=format)
        return Parameters(len(f) - 1, len(g) - 1, "dense" if g[0] else "zero_constant")

    def describe(self, test: Parameters) -> Description:
        name, row = f"n{test.n}", f"n = {test.n}"
        if test.format != "luogu":
            name, row = f"lc{test.n}", f"N = {test.n}"
        m = None if test.m == test.n else test.m
        if m is not None:
            name, row = f"{name}_m{m}", f"{row}, m = {m}"
        if test.shape != "dense":
            name, row = f"{name}_{test.shape}", f"{row}, {test.shape.replace('_', ' ')}"
        family = f"{test.format} {test.shape} {m}"
        for letter, own in ("f", test.f), ("g", test.g):
            if own != "dense":
                name, family = f"{name}_{letter}_{own}", f"{family} {letter} {own}"
                row = f"{row}, {letter.upper()} {own.replace('_', ' ')}"
        return Description(name, row, test.n, family)

    def draw(self, test: Parameters, key: str) -> Instance:
        extra = 1 if test.format == "luogu" else 0  # there, n and m are degrees
        f = random_below(f"{key} f", test.n + extra, P - 1) + 1
        g = random_below(f"{key} g", (test.m or test.n) + extra, P - 1) + 1
        first = int(test.format == "luogu")  # in the other format, G(0) is 0 whatever the shape
        g[0] *= first
        f, g = shaped_pair(f, g, test.shape, key)
        f, g = shaped(f, test.f, f"{key} own f"), shaped(g, test.g, f"{key} own g")
        g[0] *= first
        return Instance(f, g, test.format)

    def warm_up_input(self, input_path: Path, parameters: Parameters | None) -> bytes:
        """Return an input with new random coefficients, which is zero exactly where this one is."""
        instance = self.parse(input_path.read_bytes())
        f, g = (
            np.where(a > 0, random_below(f"warm-up {name}", len(a), P - 1) + 1, 0)
            for name, a in zip("fg", instance[:2], strict=True)
        )
        return Instance(f, g, instance.format).written()

    def warm_up_tests(self, tests: Sequence[Parameters], top: int) -> WarmUp:
        typical = max(tests, key=lambda t: (t.shape in ("dense", "zero_constant"), t.n, t.m or t.n))
        ladder = [Parameters(n, None, typical.shape, typical.format) for n in doublings_up_to(top)]
        corners = dict.fromkeys(_shrunk(test, n) for test in tests if test.n > 3 for n in (3, 70))
        kinds = {(c.n in (3, 70) and c.n, c.m == 1, replace(c, n=1, m=None)): c for c in corners}
        return WarmUp(ladder, list(kinds.values()))

    def other_formats(self, test: Parameters) -> dict[str, tuple[Parameters, Parameters]]:
        luogu, library_checker = Parameters(20, 9), Parameters(20, format="library-checker")
        if test.format == "luogu":
            return {"library-checker": (luogu, library_checker)}
        return {"p5373": (library_checker, luogu)}

    def edge_cases(self, tests: Sequence[Parameters]) -> Iterator[Parameters]:
        largest = max(tests, key=lambda test: test.n)
        edges = {2**k + step for k in range(3, 22) for step in (-2, -1, 0, 1)}
        for n, shape in product(sorted({*range(1, 9), *edges, largest.n}), SHAPES):
            # Small sizes get every shape, and large ones only the shapes that reach the most code.
            if n <= largest.n and (n < 300 or shape in ("dense", "zero_constant", "near_maximal")):
                yield Parameters(n, None, shape, largest.format)
                if shape == "near_maximal":  # with these, sums of products are at their largest
                    yield Parameters(n, None, "dense", largest.format, "maximal", "maximal_powers")
                if largest.format == "luogu" and 1 < n < 300 and shape == "dense":
                    yield from (Parameters(n, m) for m in {1, n // 2})

    def random_case(self, tests: Sequence[Parameters], random: Random) -> Parameters:
        largest = max(tests, key=lambda test: test.n)
        n = size_up_to(largest.n, random)
        m = random.randint(1, n) if largest.format == "luogu" else None
        if random.random() < 0.5:
            return Parameters(n, m, random.choice(SHAPES), largest.format)
        return Parameters(n, m, "dense", largest.format, *random.choices(OWN_SHAPES, k=2))

    def simpler(self, instance: Instance) -> Iterator[Instance]:
        f, g, format = instance
        least = 2 if format == "luogu" else 1
        for length in shorter_lengths(len(f), least):
            yield Instance(f[:length], g[:length], format)
        if format == "luogu":
            yield from (Instance(f, g[:-cut], format) for cut in halvings(len(g) - least))
        for cut in halvings(len(g) - least):  # this lowers the degree at which G starts
            yield Instance(f[:-cut], np.delete(g, slice(1, 1 + cut)), format)
        for cut in halvings(len(f) - least):  # and this the degree at which F starts
            yield Instance(f[cut:], g[: len(f) - cut], format)
        yield from (Instance(smaller, g, format) for smaller in smaller_arrays(f))
        yield from (Instance(f, smaller, format) for smaller in smaller_arrays(g))
