"""The problem `reversion` asks for the compositional inverse of a series mod 998244353.

It is Luogu's P5809, and Library Checker has it too. The input is N, then the N coefficients of F,
with F(0) = 0 and F'(0) != 0.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from random import Random
from types import MappingProxyType
from typing import Literal, NamedTuple, get_args

import numpy as np

from judge.problems.base import flint_peer
from judge.problems.base.generating import (
    NoOtherKeys,
    check_range,
    doublings_up_to,
    random_below,
    size_up_to,
)
from judge.problems.base.problem import BuiltIn, Description, WarmUp
from judge.problems.base.residues import (
    LONGEST_BY_DEFINITION,
    ResidueProblem,
    Take,
    line_of,
    multiplier,
)
from judge.problems.base.shrinking import shorter_lengths, smaller_arrays
from judge.problems.base.source import Numbers, Source
from solutions.field import MAX_LENGTH, P

Shape = Literal["dense", "unit_slope", "linear", "quadratic", "sparse", "maximal"]
SHAPES = get_args(Shape)


class Instance(NamedTuple):
    f: Numbers

    def written(self) -> bytes:
        return b"%d\n%b" % (len(self.f), line_of(self.f))


@dataclass(frozen=True)
class Parameters(NoOtherKeys):
    n: int
    shape: Shape = "dense"

    def __post_init__(self) -> None:
        check_range("n", self.n, 2, MAX_LENGTH)


def _by_definition(f: Numbers) -> Numbers:
    """Solve h(f) = x for h, one term at a time, from what the lower powers of f have left."""
    times_f, h = multiplier(f, len(f)), np.zeros_like(f)
    power, left = f, np.eye(1, len(f), 1, np.int64)[0]
    for k in range(1, len(f)):
        h[k] = left[k] * pow(int(power[k]), -1, P) % P
        power, left = (times_f * power % P).sum(axis=1) % P, (left - h[k] * power) % P
    return h


class Reversion(ResidueProblem[Instance, Parameters]):
    name, function, parameters = "reversion", "revert", Parameters
    built_ins = MappingProxyType(
        {
            "lagrange": BuiltIn("reversion", "Lagrange", 2.0),
            "baby_giant": BuiltIn("reversion", "Baby and giant steps", 2.0),
            "newton": BuiltIn("reversion", "Newton", 1.0),
            "power_projection": BuiltIn("reversion", "Power projection", 1.0),
        }
    )
    references = ("power_projection", "newton")
    warm_up_size = 2100
    by_definition, by_flint = staticmethod(_by_definition), staticmethod(flint_peer.revert)

    def read(self, source: Source) -> Instance:
        f = source.remainders({"F": source.size("N", MAX_LENGTH, least=2)}, P)
        if f[0]:
            raise source.error(source.word(1), "F(0) must be 0, or F has no inverse")
        if not f[1]:
            raise source.error(source.word(2), "F'(0) must not be 0, or F has no inverse")
        return Instance(f)

    def unpack(self, header: list[int], take: Take) -> Instance:
        return Instance(take(header[0]))

    def answer_length(self, instance: Instance) -> int:
        return len(instance.f)

    def is_small(self, instance: Instance) -> bool:
        return len(instance.f) <= LONGEST_BY_DEFINITION

    def parameters_like(self, instance: Instance) -> Parameters:
        return Parameters(len(instance.f))

    def describe(self, test: Parameters) -> Description:
        name, row = f"n{test.n}", f"N = {test.n}"
        if test.shape != "dense":
            name, row = f"{name}_{test.shape}", f"{row}, {test.shape.replace('_', ' ')}"
        return Description(name, row, test.n, test.shape)

    def draw(self, test: Parameters, key: str) -> Instance:
        key = f"reversion {key}"
        f = random_below(key, test.n, P - 1) + 1
        match test.shape:
            case "unit_slope":
                f[1] = 1
            case "linear":
                f[2:] = 0
            case "quadratic":
                f[3:] = 0
            case "sparse":
                f[2:][random_below(f"{key} zeros", test.n - 2, 4) > 0] = 0
            case "maximal":
                f[:] = P - 1
        f[0] = 0
        return Instance(f)

    def warm_up_tests(self, tests: Sequence[Parameters], top: int) -> WarmUp:
        ladder = [Parameters(n) for n in doublings_up_to(top) if n >= 2]
        corners = (Parameters(min(test.n, n), test.shape) for test in tests for n in (3, 70))
        return WarmUp(ladder, list(dict.fromkeys(corners)))

    def edge_cases(self, tests: Sequence[Parameters]) -> Iterator[Parameters]:
        largest = max(test.n for test in tests)
        edges = {2**k + step for k in range(2, 22) for step in (-2, -1, 0, 1)}
        for n, shape in product(sorted({*edges, largest}), SHAPES):
            if n <= largest and (n < 300 or shape == "dense"):
                yield Parameters(n, shape)

    def random_case(self, tests: Sequence[Parameters], random: Random) -> Parameters:
        n = 1 + size_up_to(max(test.n for test in tests) - 1, random)
        return Parameters(n, random.choice(SHAPES))

    def simpler(self, instance: Instance) -> Iterator[Instance]:
        f = instance.f
        yield from (Instance(f[:length]) for length in shorter_lengths(len(f), 2))
        yield from (Instance(smaller) for smaller in smaller_arrays(f) if smaller[1])
