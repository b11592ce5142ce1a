"""The problem `integer-composition` asks for all of f(g), with integer coefficients.

The input is the lengths of f and g, then the coefficients of f, then those of g. By default a test
has the shape of Hart and Novocin's.
"""

import secrets
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from math import log
from random import Random
from types import MappingProxyType
from typing import Literal, NamedTuple, get_args

from judge.common.errors import UsageError
from judge.problems.base import integers
from judge.problems.base.generating import NoOtherKeys, random_below, random_integers
from judge.problems.base.integers import IntegerProblem, integers_of, line_of
from judge.problems.base.problem import BuiltIn, Description, Function, Layout, WarmUp
from judge.problems.base.shrinking import (
    simpler_lists,
    smaller_integers,
)
from judge.problems.base.source import Source
from solutions.integer.limits import (
    MOST_COMPOSITION_BITS,
    WORD,
    check_composition,
    check_size,
    composition_bits,
    composition_length,
)

Shape = Literal["dense", "sparse", "maximal"]
SHAPES = get_args(Shape)

TREE_COST, HORNER_COST = "(mn)^2 ln(mn)", "n^3 m^2 ln(mn)"
MOST_LENGTH = MOST_COMPOSITION_BITS // WORD
MOST_WORK_BY_DEFINITION = 10**8  # the number of products times their bits; this takes about 50 ms
POINTS = 2  # at which an answer is confirmed


class Instance(NamedTuple):
    f: list[int]
    g: list[int]

    @property
    def answer_length(self) -> int:
        return composition_length(len(self.f), len(self.g))

    def written(self) -> bytes:
        return b"%d %d\n" % (len(self.f), len(self.g)) + line_of(self.f) + line_of(self.g)


@dataclass(frozen=True)
class Parameters(NoOtherKeys):
    n: int  # the length of f
    m: int  # the degree of g
    bits: int | None = None  # of each coefficient; by default m
    shape: Shape = "dense"

    def __post_init__(self) -> None:
        if self.n < 1 or self.m < 0 or (self.bits is not None and self.bits < 1):
            raise ValueError("n and bits must be at least 1, and m at least 0")
        check_size("g", self.m + 1, self.width, MOST_COMPOSITION_BITS)
        check_size("f", self.n, self.width, MOST_COMPOSITION_BITS)
        bits = self.n * (self.width + self.m.bit_length())
        check_size("f(g)", composition_length(self.n, self.m + 1), bits, MOST_COMPOSITION_BITS)

    @property
    def width(self) -> int:
        return self.bits or max(self.m, 1)


def _by_definition(f: list[int], g: list[int]) -> list[int]:
    """Return f(g) by Horner's rule, with schoolbook products."""
    total = [f[-1]]
    for coefficient in reversed(f[:-1]):
        times_g = [coefficient] + [0] * (len(total) + len(g) - 2)
        for (i, a), (j, b) in product(enumerate(total), enumerate(g)):
            times_g[i + j] += a * b
        total = times_g
    return total


def _value_at(a: list[int], x: int, modulus: int) -> int:
    total = 0
    for coefficient in reversed(a):
        total = (total * x + coefficient) % modulus
    return total


class IntegerComposition(IntegerProblem[Instance, Parameters]):
    name, parameters = "integer-composition", Parameters
    built_ins = MappingProxyType(
        {
            "horner": BuiltIn("composition in Z[x]", "Horner", 3.0, HORNER_COST),
            "evaluation": BuiltIn("composition in Z[x]", "Evaluation", 3.0),
            "divide_and_conquer": BuiltIn(
                "composition in Z[x]", "Divide and conquer", 2.0, TREE_COST
            ),
            "balanced": BuiltIn("composition in Z[x]", "Balanced", 2.0, TREE_COST),
            "flint": BuiltIn("composition in Z[x]", "FLINT", 2.0, TREE_COST),
        }
    )
    references = ("balanced", "flint")
    by_definition = staticmethod(_by_definition)

    def read(self, source: Source) -> Instance:
        lengths = {x: source.size(f"the length of {x}", MOST_LENGTH) for x in "fg"}
        f, g = (source.polynomial(x, length, integers.parse) for x, length in lengths.items())
        source.end(f"the {len(g)} coefficients of g")
        try:
            check_composition(f, g)
        except ValueError as error:
            raise UsageError(f"{source.name}: {error}") from None
        return Instance(f, g)

    def parse(self, clean_input: bytes) -> Instance:
        return Instance(*map(integers_of, clean_input.splitlines()[1:]))

    def read_answer(self, source: Source, instance: Instance) -> bytes:
        answer = source.polynomial("the answer", instance.answer_length, integers.parse)
        source.end(f"the {len(answer)} coefficients of the answer")
        return line_of(answer)

    def output_of(self, function: Function, instance: Instance) -> bytes:
        length = instance.answer_length  # before the function can change its arguments
        return integers.written(function(*instance), length)

    def is_small(self, instance: Instance) -> bool:
        products = len(instance.f) * len(instance.g) * instance.answer_length
        return products * max(composition_bits(*instance), 1000) <= MOST_WORK_BY_DEFINITION

    def confirms(self, clean_input: bytes, output: bytes, solve: Callable[[bytes], bytes]) -> bool:
        """Tell whether the output is f(g), at random points mod random 257-bit numbers."""
        f, g = instance = self.parse(clean_input)
        try:
            h = integers_of(output)
        except ValueError:
            return False
        trials = ((secrets.randbits(256), secrets.randbits(256) | 1 << 256) for _ in range(POINTS))
        return len(h) == instance.answer_length and all(
            _value_at(h, x, q) == _value_at(f, _value_at(g, x, q), q) for x, q in trials
        )

    def parameters_like(self, instance: Instance) -> Parameters:
        """Return parameters with the same length of f, and a constant g.

        A dense input with the same degree of g as well could be past the size limit.
        """
        return Parameters(len(instance.f), 0)

    def describe(self, test: Parameters) -> Description:
        n, m, extras = test.n, test.m, []
        if test.bits is not None:
            extras.append(f"{test.bits} bits")
        if test.shape != "dense":
            extras.append(test.shape)
        work = (m * n) ** 2 * log(m * n) if m * n > 1 and not extras else 0
        costs = ((TREE_COST, work), (HORNER_COST, n * work)) if work else ()
        name = "_".join([f"n{n}_m{m}", *extras]).replace(" ", "")
        layout = Layout(", ".join(extras), (f"n = {n}", f"m = {m}"), costs=costs)
        rest = ", ".join([f"m = {m}", *extras])
        return Description(name, f"n = {n}, {rest}", n, rest, layout)

    def draw(self, test: Parameters, key: str) -> Instance:
        def polynomial(own_key: str, length: int) -> list[int]:
            if test.shape == "maximal":
                return [(1 << test.width) - 1] * length
            a = random_integers(own_key, length, test.width)
            kept = random_below(f"{own_key} zeros", length, 4 if test.shape == "sparse" else 1) == 0
            return [c if keep else 0 for c, keep in zip(a, kept, strict=True)]

        return Instance(polynomial(f"{key} f", test.n), polynomial(f"{key} g", test.m + 1))

    def warm_up_tests(self, tests: Sequence[Parameters], top: int) -> WarmUp:
        """Return only small inputs, since doubling the size makes a call up to 32 times as long."""
        return WarmUp([Parameters(n, n) for n in (2, 9, 17)], [])

    def edge_cases(self, tests: Sequence[Parameters]) -> Iterator[Parameters]:
        for n, m, bits, shape in product((1, 2, 3, 5, 9), (0, 1, 2, 4), (2, 64), SHAPES):
            yield Parameters(n, m, bits, shape)
        yield Parameters(3, 2, 8000)  # past Python's limit on the digits of an int

    def random_case(self, tests: Sequence[Parameters], random: Random) -> Parameters:
        test = random.choice(tests)
        n, m = random.randint(1, min(test.n, 70)), random.randint(0, min(test.m, 40))
        return Parameters(n, m, random.randint(1, test.width), random.choice(SHAPES))

    def simpler(self, instance: Instance) -> Iterator[Instance]:
        f, g = instance
        yield from (Instance(a, g) for a in simpler_lists(f, 0, smaller_integers))
        yield from (Instance(f, a) for a in simpler_lists(g, 0, smaller_integers))
