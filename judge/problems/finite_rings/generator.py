"""This module generates the tests, and chooses the inputs for warm-up and for `stress`."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count, product
from typing import Literal, get_args

from judge.problems.finite_rings.formats import Instance
from judge.problems.parameters import NoOtherKeys, check_range, doublings_up_to
from judge.problems.problem import Description, Layout, WarmUp
from judge.problems.randomness import random_below
from solutions.field import MAX_LENGTH, MAX_MODULUS

Shape = Literal["dense", "zero_constant", "zero_slope", "maximal"]

BUILT_IN_WARM_UP = 600  # a built-in has run all its kernels by this size
LONGEST_STRESSED = 3000  # an answer above this takes too long to confirm


@dataclass(frozen=True)
class Parameters(NoOtherKeys):
    n: int
    q: int
    shape: Shape = "dense"

    def __post_init__(self) -> None:
        check_range("n", self.n, 1, MAX_LENGTH)
        check_range("q", self.q, 2, MAX_MODULUS)


def describe(test: Parameters) -> Description:
    name, family = f"q{test.q}_n{test.n}", f"q = {test.q}"
    if test.shape != "dense":
        name, family = f"{name}_{test.shape}", f"{family}, {test.shape.replace('_', ' ')}"
    return Description(name, f"n = {test.n}, {family}", test.n, family, Layout(f"q = {test.q}"))


def generate(test: Parameters, seed: str) -> bytes:
    key = f"{describe(test).name} {seed}"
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
    return Instance(f, g, test.q).written()


def warm_up(tests: Sequence[Parameters], built_in: bool) -> WarmUp:
    largest = max(tests, key=lambda test: (test.n, -test.q))
    top = BUILT_IN_WARM_UP if built_in else largest.n
    ladder = [Parameters(n, largest.q) for n in doublings_up_to(top)]
    moduli = list(dict.fromkeys(test.q for test in tests))[:20]
    return WarmUp(ladder, [Parameters(min(n, top), q) for n in (70, 600) for q in moduli])


def stress_parameters(tests: Sequence[Parameters]) -> Iterator[Parameters]:
    shapes, longest = get_args(Shape), min(max(test.n for test in tests), LONGEST_STRESSED)
    moduli = list(dict.fromkeys([*(test.q for test in tests), 4, 9, 10**9 + 7, MAX_MODULUS]))
    for n, q, shape in product((1, 2, 3, 8, 33, 65), moduli, shapes):
        yield Parameters(min(n, longest), q, shape)
    for round_number in count():
        scale, n, q, shape = random_below(f"stress {round_number}", 4, 2**30).tolist()
        n = 1 + n % max(longest >> scale % longest.bit_length(), 1)
        yield Parameters(n, moduli[q % len(moduli)], shapes[shape % len(shapes)])
