"""The problem `finite-rings` asks for the composition of two power series mod any q.

The input is n and q, then the n coefficients of f, then the n of g.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from random import Random
from types import MappingProxyType
from typing import Literal, NamedTuple, get_args

from judge.problems.base import flint_peer
from judge.problems.base.generating import (
    NoOtherKeys,
    check_range,
    doublings_up_to,
    random_below,
    size_up_to,
)
from judge.problems.base.problem import BuiltIn, Description, Layout, WarmUp
from judge.problems.base.residues import (
    LONGEST_BY_DEFINITION,
    ResidueProblem,
    Take,
    horner,
    line_of,
)
from judge.problems.base.shrinking import shorter_lengths, smaller_arrays
from judge.problems.base.source import Numbers, Source
from solutions.composition.umans import sizes as umans
from solutions.field import MAX_LENGTH, MAX_MODULUS

Shape = Literal["dense", "zero_constant", "zero_slope", "maximal"]
SHAPES = get_args(Shape)

LONGEST_STRESSED = 3000  # an answer above this takes too long to confirm


class Instance(NamedTuple):
    f: Numbers
    g: Numbers
    q: int

    def written(self) -> bytes:
        return b"%d %d\n" % (len(self.f), self.q) + line_of(self.f) + line_of(self.g)


@dataclass(frozen=True)
class Parameters(NoOtherKeys):
    n: int
    q: int
    shape: Shape = "dense"

    def __post_init__(self) -> None:
        check_range("n", self.n, 1, MAX_LENGTH)
        check_range("q", self.q, 2, MAX_MODULUS)


class FiniteRings(ResidueProblem[Instance, Parameters]):
    """An answer is confirmed by a second built-in, as mod q a derivative does not determine it."""

    name, parameters = "finite-rings", Parameters
    built_ins = MappingProxyType(
        {
            "bernstein": BuiltIn("composition over Z/q", "Bernstein", 1.0),
            "chunking": BuiltIn("composition over Z/q", "Chunking", 2.0),
            "kinoshita_li": BuiltIn("composition over Z/q", "Kinoshita-Li", 1.0),
            "umans": BuiltIn("composition over Z/q", "Umans", 2.0, needs_warm_up=False),
        }
    )
    references = ("kinoshita_li", "chunking")
    warm_up_size = 600
    by_definition, by_flint = staticmethod(horner), staticmethod(flint_peer.compose)

    def read(self, source: Source) -> Instance:
        n, q = source.size("n", MAX_LENGTH), source.size("q", MAX_MODULUS, least=2)
        numbers = source.remainders({"f": n, "g": n}, q)
        return Instance(numbers[:n], numbers[n:], q)

    def unpack(self, header: list[int], take: Take) -> Instance:
        n, q = header
        numbers = take(2 * n)
        return Instance(numbers[:n], numbers[n:], q)

    def answer_length(self, instance: Instance) -> int:
        return len(instance.f)

    def modulus(self, instance: Instance) -> int:
        return instance.q

    def is_small(self, instance: Instance) -> bool:
        return len(instance.f) <= LONGEST_BY_DEFINITION

    def refusal(self, built_in: str, test: Parameters) -> str | None:
        return umans.refusal(test.n, test.q) if built_in == "umans" else None

    def parameters_like(self, instance: Instance) -> Parameters:
        return Parameters(len(instance.f), instance.q)

    def describe(self, test: Parameters) -> Description:
        name, family = f"q{test.q}_n{test.n}", f"q = {test.q}"
        if test.shape != "dense":
            name, family = f"{name}_{test.shape}", f"{family}, {test.shape.replace('_', ' ')}"
        return Description(name, f"n = {test.n}, {family}", test.n, family, Layout(f"q = {test.q}"))

    def draw(self, test: Parameters, key: str) -> Instance:
        f, g = (random_below(f"{key} {name}", test.n, test.q) for name in "fg")
        match test.shape:
            case "dense":
                g[:2] = g[:2].clip(min=1)  # otherwise a small q would often give an easier shape
            case "zero_constant":
                g[:2] = [0, 1][: test.n]
            case "zero_slope":
                g[1:2] = 0
            case "maximal":
                f[:] = g[:] = test.q - 1
        return Instance(f, g, test.q)

    def warm_up_tests(self, tests: Sequence[Parameters], top: int) -> WarmUp:
        largest = max(tests, key=lambda test: (test.n, -test.q))
        ladder = [Parameters(n, largest.q) for n in doublings_up_to(top)]
        moduli = list(dict.fromkeys(test.q for test in tests))[:20]
        return WarmUp(ladder, [Parameters(min(n, top), q) for n in (70, 600) for q in moduli])

    def edge_cases(self, tests: Sequence[Parameters]) -> Iterator[Parameters]:
        longest = max(test.n for test in tests)
        for n, q, shape in product((1, 2, 3, 8, 33, 65), _stressed_moduli(tests), SHAPES):
            yield Parameters(min(n, longest), q, shape)

    def random_case(self, tests: Sequence[Parameters], random: Random) -> Parameters:
        n = size_up_to(min(max(test.n for test in tests), LONGEST_STRESSED), random)
        return Parameters(n, random.choice(_stressed_moduli(tests)), random.choice(SHAPES))

    def simpler(self, instance: Instance) -> Iterator[Instance]:
        f, g, q = instance
        yield from (Instance(f[:length], g[:length], q) for length in shorter_lengths(len(f), 1))
        yield from (Instance(smaller, g, q) for smaller in smaller_arrays(f))
        yield from (Instance(f, smaller, q) for smaller in smaller_arrays(g))


def _stressed_moduli(tests: Sequence[Parameters]) -> list[int]:
    return list(dict.fromkeys([*(test.q for test in tests), 4, 9, 10**9 + 7, MAX_MODULUS]))
