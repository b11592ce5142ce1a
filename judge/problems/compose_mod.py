"""The problem `compose-mod` asks for f(g) mod h, with coefficients mod 998244353.

The input is the lengths of f, g and h, then their coefficients. The last of h is not 0.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, product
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
from judge.problems.base.residues import ResidueProblem, Take, line_of
from judge.problems.base.shrinking import shorter_lengths, smaller_arrays
from judge.problems.base.source import Numbers, Source
from solutions.composition.umans.sizes import MOST_POINTS, points_for
from solutions.field import MAX_LENGTH, P

Shape = Literal["dense", "long_g", "power_of_x", "maximal"]
SHAPES = get_args(Shape)

LONGEST_BY_DEFINITION = 40
LEAST_LENGTHS = {"f": 1, "g": 1, "h": 2}
LONGEST_STRESSED = 3000  # an answer above this takes too long to confirm


class Instance(NamedTuple):
    f: Numbers
    g: Numbers
    h: Numbers

    def written(self) -> bytes:
        return b"".join(map(line_of, (np.array([*map(len, self)]), *self)))


@dataclass(frozen=True)
class Parameters(NoOtherKeys):
    n: int  # the degree of h
    m: int | None = None  # the length of f; by default n
    shape: Shape = "dense"

    def __post_init__(self) -> None:
        check_range("n", self.n, 1, MAX_LENGTH - 1)
        check_range("m", self.m, 1, MAX_LENGTH)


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


class ComposeMod(ResidueProblem[Instance, Parameters]):
    name, function, parameters = "compose-mod", "compose_mod", Parameters
    built_ins = MappingProxyType(
        {
            "horner": BuiltIn("composition mod h", "Horner", 2.0),
            "brent_kung": BuiltIn("composition mod h", "Brent-Kung", 2.0),
            "kedlaya_umans": BuiltIn("composition mod h", "Kedlaya-Umans", 2.0),
        }
    )
    references = ("brent_kung", "horner")
    warm_up_size = 64
    by_definition, by_flint = staticmethod(_by_definition), staticmethod(flint_peer.compose_mod)

    def read(self, source: Source) -> Instance:
        lengths = {
            name: source.size(f"the length of {name}", MAX_LENGTH, least)
            for name, least in LEAST_LENGTHS.items()
        }
        numbers = source.remainders(lengths, P)
        if not numbers[-1]:
            cause = "the last coefficient of h must not be 0"
            raise source.error(source.word(len(numbers) + 2), cause)
        return self.unpack(list(lengths.values()), lambda _: numbers)

    def unpack(self, header: list[int], take: Take) -> Instance:
        return Instance(*np.split(take(sum(header)), np.cumsum(header[:2])))

    def answer_length(self, instance: Instance) -> int:
        return len(instance.h) - 1

    def is_small(self, instance: Instance) -> bool:
        return max(map(len, instance)) <= LONGEST_BY_DEFINITION

    def refusal(self, built_in: str, test: Parameters) -> str | None:
        points = points_for(test.m or test.n, test.n)
        if built_in == "kedlaya_umans" and points > MOST_POINTS:
            return f"it would need {points} evaluation points, but an NTT has only {MOST_POINTS}"
        return None

    def parameters_like(self, instance: Instance) -> Parameters:
        return Parameters(len(instance.h) - 1, len(instance.f))

    def describe(self, test: Parameters) -> Description:
        parts = [f"n = {test.n}"]
        if test.m is not None:
            parts.append(f"m = {test.m}")
        if test.shape != "dense":
            parts.append(test.shape)
        name, row = "_".join(parts).replace(" = ", ""), ", ".join(parts).replace("_", " ")
        return Description(name, row, test.n, f"{test.shape} {test.m}")

    def draw(self, test: Parameters, key: str) -> Instance:
        g_length = min(3 * test.n, MAX_LENGTH) if test.shape == "long_g" else test.n
        lengths = {"f": test.m or test.n, "g": g_length, "h": test.n + 1}
        key = f"compose-mod {key}"
        f, g, h = (random_below(f"{key} {x}", length, P - 1) + 1 for x, length in lengths.items())
        if test.shape == "power_of_x":
            h[:-1] = 0
        elif test.shape == "maximal":
            f[:] = g[:] = h[:] = P - 1
        return Instance(f, g, h)

    def warm_up_tests(self, tests: Sequence[Parameters], top: int) -> WarmUp:
        ladder = [Parameters(n) for n in doublings_up_to(top)]
        shapes = dict.fromkeys(test.shape for test in tests)
        return WarmUp(ladder, [Parameters(9, None, shape) for shape in shapes])

    def edge_cases(self, tests: Sequence[Parameters]) -> Iterator[Parameters]:
        longest = max(test.n for test in tests)
        for n, m, shape in product((1, 2, 3, 8, 33, 64), (1, 2, 9, 70), SHAPES):
            yield Parameters(min(n, longest), m, shape)

    def random_case(self, tests: Sequence[Parameters], random: Random) -> Parameters:
        longest = min(max(test.n for test in tests), LONGEST_STRESSED)
        n, m = size_up_to(longest, random), size_up_to(longest, random)
        return Parameters(n, m, random.choice(SHAPES))

    def simpler(self, instance: Instance) -> Iterator[Instance]:
        for (name, least), a in zip(LEAST_LENGTHS.items(), instance, strict=True):
            shorter = (a[-length:] for length in shorter_lengths(len(a), least))
            for simpler in chain(shorter, smaller_arrays(a)):
                if name != "h" or simpler[-1]:
                    yield instance._replace(**{name: simpler})
