"""In a test of `modular-composition`, f and g have n coefficients, and h has degree n."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from random import Random
from types import MappingProxyType
from typing import Literal, get_args

from judge.common.errors import UsageError
from judge.problems.base.generating import NoOtherKeys, random_integers
from judge.problems.base.problem import (
    BuiltIn,
    BuiltInProblem,
    Description,
    Function,
    Layout,
    WarmUp,
)
from judge.problems.base.shrinking import halvings, simpler_lists, smaller_integers
from judge.problems.base.source import Source
from judge.problems.modular_composition import decimals
from judge.problems.modular_composition.formats import Instance, read_input
from solutions.modular.gaussian import ONE, ZERO, Gaussian, check_sizes

Shape = Literal["dense", "real", "large", "clustered"]
SHAPES = get_args(Shape)

PRIME = 65537  # fractions over this never end in binary, so they fill any precision
GAP = Fraction(1, 2**100)  # the distance between clustered roots


@dataclass(frozen=True)
class Parameters(NoOtherKeys):
    n: int
    bits: int
    shape: Shape = "dense"

    def __post_init__(self) -> None:
        check_sizes(0, self.n, self.bits)


def _random(test: Parameters, key: str, length: int, divisor: int) -> list[Gaussian]:
    denominator = 1 if test.shape == "large" else PRIME * divisor
    parts = [Fraction(x, denominator) for x in random_integers(key, 2 * length, 16)]
    if test.shape == "real":
        return [(x, Fraction(0)) for x in parts[1::2]]
    return list(zip(parts[1::2], parts[::2], strict=True))


def _near_the_unit_circle(test: Parameters, key: str, degree: int) -> list[Gaussian]:
    """Return x^degree + 1 plus small terms, whose roots lie near the unit circle.

    With other roots, f(g) mod h would have some n^2 bits before the point.
    """
    (x, y), *rest = _random(test, key, degree, 2 * degree)
    return [(x + 1, y), *rest, ONE]


def _times_linear(a: list[Gaussian], root: Fraction) -> list[Gaussian]:
    """Return the polynomial `a` times (x - root)."""
    pairs = zip([ZERO, *a], [*a, ZERO], strict=True)
    return [(x - root * u, y - root * v) for (x, y), (u, v) in pairs]


def _smaller(value: Gaussian) -> Iterator[Gaussian]:
    real, imaginary = value
    if imaginary:
        yield real, Fraction(0)
    if real.denominator > 1 or imaginary.denominator > 1:
        yield Fraction((real > 0) - (real < 0)), Fraction((imaginary > 0) - (imaginary < 0))
    else:
        yield from ((Fraction(x), imaginary) for x in smaller_integers(int(real)))
        yield from ((real, Fraction(x)) for x in smaller_integers(int(imaginary)))


class ModularComposition(BuiltInProblem[Instance, Parameters]):
    """Every answer comes from `answers`, since a built-in's is right only within the tolerance."""

    name, parameters, needs_flint = "modular-composition", Parameters, True
    built_ins = MappingProxyType(
        {
            "horner": BuiltIn("composition mod h", "Horner", 2.0),
            "baby_giant": BuiltIn("composition mod h", "Baby and giant steps", 2.0),
            "roots": BuiltIn("composition mod h", "Roots", 1.0),
        }
    )
    references = ("roots",)

    def read(self, source: Source) -> Instance:
        return read_input(source)

    def read_answer(self, source: Source, instance: Instance) -> bytes:
        """Check the user's answer, but return the exact one, lest two errors add up."""
        answer = self.answer_by_definition(clean_input := instance.written())
        if mistake := self.check(clean_input, answer, source.text.encode()):
            raise UsageError(f"{source.name}: this is not the answer: {mistake}")
        return answer

    def output_of(self, function: Function, instance: Instance) -> bytes:
        degree, places = instance.degree, decimals.places_for(instance.bits)
        return decimals.result_written(function(*instance), degree, places)

    def check(self, clean_input: bytes, answer: bytes, output: bytes) -> str | None:
        return decimals.check(clean_input, answer, output)

    def is_small(self, instance: Instance) -> bool:
        return True

    def answer_by_definition(self, clean_input: bytes) -> bytes:
        from judge.problems.modular_composition.answers import exact_digits

        instance = self.parse(clean_input)
        places = decimals.places_for(instance.bits)
        return decimals.written(exact_digits(instance, places), places)

    def peer_answer(self, clean_input: bytes) -> bytes:
        return self.answer_by_definition(clean_input)

    def confirms(self, clean_input: bytes, output: bytes, solve: Callable[[bytes], bytes]) -> bool:
        return output == self.answer_by_definition(clean_input)

    def solve(self, data: bytes, name: str, built_in: str | None) -> bytes:
        try:
            return super().solve(data, name, built_in)
        except ValueError as error:  # such as a repeated root of h
            raise UsageError(f"{name}: {error}") from None

    def parameters_like(self, instance: Instance) -> Parameters:
        return Parameters(instance.degree, instance.bits)

    def describe(self, test: Parameters) -> Description:
        n, bits, extras = test.n, test.bits, [] if test.shape == "dense" else [test.shape]
        layout = Layout("".join(extras), (f"n = {n}", f"{bits} bits"))
        family = ", ".join([f"{bits} bits", *extras])
        return Description(
            "_".join([f"n{n}_b{bits}", *extras]), f"n = {n}, {family}", n, family, layout
        )

    def draw(self, test: Parameters, key: str) -> Instance:
        n = test.n
        cluster = min(n - 1, 3) if test.shape == "clustered" else 0
        h = _near_the_unit_circle(test, f"{key} h", n - cluster)
        for i in range(cluster):
            h = _times_linear(h, Fraction(1, 3) + i * GAP)
        # g is x plus small terms, so its values at the roots lie near the unit circle too.
        g = _random(test, f"{key} g", n, 2 * n)
        g[1:2] = [(x + 1, y) for x, y in g[1:2]]
        return Instance(_random(test, f"{key} f", n, 1), g, h, test.bits)

    def warm_up_tests(self, tests: Sequence[Parameters], top: int) -> WarmUp:
        return WarmUp([Parameters(2, 8), Parameters(5, 600)], [])

    def edge_cases(self, tests: Sequence[Parameters]) -> Iterator[Parameters]:
        for n, bits, shape in product((1, 2, 3, 4, 8), (1, 30, 300), SHAPES):
            yield Parameters(n, bits, shape)

    def random_case(self, tests: Sequence[Parameters], random: Random) -> Parameters:
        n = random.randint(1, min(max(test.n for test in tests), 24))
        bits = random.randint(1, min(max(test.bits for test in tests), 4096))
        return Parameters(n, bits, random.choice(SHAPES))

    def simpler(self, instance: Instance) -> Iterator[Instance]:
        from solutions.modular.roots import is_separable

        f, g, h, bits = instance
        for lower in simpler_lists(h[:-1], ZERO, _smaller):
            if is_separable(smaller := [*lower, h[-1]]):
                yield instance._replace(h=smaller)
        yield from (instance._replace(f=a) for a in simpler_lists(f, ZERO, _smaller))
        yield from (instance._replace(g=a) for a in simpler_lists(g, ZERO, _smaller))
        yield from (Instance(f, g, h, bits - cut) for cut in halvings(bits - 1))
