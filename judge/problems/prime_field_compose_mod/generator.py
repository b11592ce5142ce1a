"""This module generates the tests, and chooses the inputs for warm-up and for `stress`."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count, product
from typing import Literal, get_args

from judge.problems.parameters import NoOtherKeys, check_range, doublings_up_to
from judge.problems.prime_field_compose_mod.formats import Instance
from judge.problems.problem import Description, WarmUp
from judge.problems.randomness import random_below
from solutions.field import MAX_LENGTH, P

Shape = Literal["dense", "long_g", "power_of_x", "maximal"]

BUILT_IN_WARM_UP = 64  # a built-in has run all its kernels by this size
LONGEST_STRESSED = 3000  # an answer above this takes too long to confirm


@dataclass(frozen=True)
class Parameters(NoOtherKeys):
    n: int  # the degree of h
    m: int | None = None  # the length of f; by default n
    shape: Shape = "dense"

    def __post_init__(self) -> None:
        check_range("n", self.n, 1, MAX_LENGTH - 1)
        check_range("m", self.m, 1, MAX_LENGTH)


def describe(test: Parameters) -> Description:
    extras = [f"m = {test.m}"] * (test.m is not None) + [test.shape] * (test.shape != "dense")
    name = "_".join([f"n{test.n}", *extras]).replace(" = ", "")
    row = ", ".join([f"n = {test.n}", *extras]).replace("_", " ")
    return Description(name, row, test.n, f"{test.shape} {test.m}")


def generate(test: Parameters, seed: str) -> bytes:
    g_length = min(3 * test.n, MAX_LENGTH) if test.shape == "long_g" else test.n
    lengths = {"f": test.m or test.n, "g": g_length, "h": test.n + 1}
    key = f"compose-mod {describe(test).name} {seed}"
    f, g, h = (random_below(f"{key} {x}", length, P - 1) + 1 for x, length in lengths.items())
    if test.shape == "power_of_x":
        h[:-1] = 0
    elif test.shape == "maximal":
        f[:] = g[:] = h[:] = P - 1
    return Instance(f, g, h).written()


def warm_up(tests: Sequence[Parameters], built_in: bool) -> WarmUp:
    top = BUILT_IN_WARM_UP if built_in else max(test.n for test in tests)
    ladder = [Parameters(n) for n in doublings_up_to(top)]
    return WarmUp(ladder, [Parameters(9, None, x) for x in dict.fromkeys(t.shape for t in tests)])


def stress_parameters(tests: Sequence[Parameters]) -> Iterator[Parameters]:
    shapes, longest = get_args(Shape), min(max(test.n for test in tests), LONGEST_STRESSED)
    for n, m, shape in product((1, 2, 3, 8, 33, 64), (1, 2, 9, 70), shapes):
        yield Parameters(min(n, longest), m, shape)
    for round_number in count():
        scale, n, m, shape = random_below(f"stress {round_number}", 4, P).tolist()
        most = max(longest >> scale % longest.bit_length(), 1)
        yield Parameters(1 + n % most, 1 + m % most, shapes[shape % len(shapes)])
