"""This module generates the tests, by default in the shape of Hart and Novocin's."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count, product
from math import log
from typing import Literal, get_args

from judge.problems.integer_composition.formats import Instance
from judge.problems.parameters import NoOtherKeys
from judge.problems.problem import Description, Layout, WarmUp
from judge.problems.randomness import random_below, random_integers
from solutions.integer.limits import MOST_COMPOSITION_BITS, check_size, composition_length

Shape = Literal["dense", "sparse", "maximal"]

TREE_COST, HORNER_COST = "(mn)^2 ln(mn)", "n^3 m^2 ln(mn)"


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


def parameters_like(instance: Instance) -> Parameters:
    """Return parameters with the same length of f, and a constant g.

    A dense input with the same degree of g as well could be past the size limit.
    """
    return Parameters(len(instance.f), 0)


def describe(test: Parameters) -> Description:
    n, m, extras = test.n, test.m, [f"{test.bits} bits"] * (test.bits is not None)
    extras += [test.shape] * (test.shape != "dense")
    work = (m * n) ** 2 * log(m * n) if m * n > 1 and not extras else 0
    costs = ((TREE_COST, work), (HORNER_COST, n * work)) if work else ()
    name = "_".join([f"n{n}_m{m}", *extras]).replace(" ", "")
    layout = Layout(", ".join(extras), (f"n = {n}", f"m = {m}"), costs=costs)
    rest = ", ".join([f"m = {m}", *extras])
    return Description(name, f"n = {n}, {rest}", n, rest, layout)


def generate(test: Parameters, seed: str) -> bytes:
    def polynomial(key: str, length: int) -> list[int]:
        if test.shape == "maximal":
            return [(1 << test.width) - 1] * length
        a = random_integers(key, length, test.width)
        kept = random_below(f"{key} zeros", length, 4 if test.shape == "sparse" else 1) == 0
        return [c if keep else 0 for c, keep in zip(a, kept, strict=True)]

    key = f"{describe(test).name} {seed}"
    return Instance(polynomial(f"{key} f", test.n), polynomial(f"{key} g", test.m + 1)).written()


def warm_up(tests: Sequence[Parameters], built_in: bool) -> WarmUp:
    """Return only small inputs, since doubling the size makes a call up to 32 times as long."""
    return WarmUp([Parameters(n, n) for n in (2, 9, 17)], [])


def stress_parameters(tests: Sequence[Parameters]) -> Iterator[Parameters]:
    shapes = get_args(Shape)
    for n, m, bits, shape in product((1, 2, 3, 5, 9), (0, 1, 2, 4), (2, 64), shapes):
        yield Parameters(n, m, bits, shape)
    yield Parameters(3, 2, 8000)  # past Python's limit on the digits of an int
    for round_number in count():
        pick, n, m, bits, shape = random_below(f"stress {round_number}", 5, 2**30).tolist()
        test = tests[pick % len(tests)]
        n, m = 1 + n % min(test.n, 70), m % (min(test.m, 40) + 1)
        yield Parameters(n, m, 1 + bits % test.width, shapes[shape % len(shapes)])
