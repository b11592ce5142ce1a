"""This module generates the tests, and chooses the inputs for warm-up and for `stress`."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count, product
from typing import Literal, get_args

from judge.problems.parameters import NoOtherKeys, check_range, doublings_up_to
from judge.problems.problem import Description, WarmUp
from judge.problems.randomness import random_below
from judge.problems.reversion.formats import written
from solutions.field import MAX_LENGTH, P

Shape = Literal["dense", "unit_slope", "linear", "quadratic", "sparse", "maximal"]

BUILT_IN_WARM_UP = 2100  # a built-in has run all its kernels by this size


@dataclass(frozen=True)
class Parameters(NoOtherKeys):
    n: int
    shape: Shape = "dense"

    def __post_init__(self) -> None:
        check_range("n", self.n, 2, MAX_LENGTH)


def describe(test: Parameters) -> Description:
    name, row = f"n{test.n}", f"N = {test.n}"
    if test.shape != "dense":
        name, row = f"{name}_{test.shape}", f"{row}, {test.shape.replace('_', ' ')}"
    return Description(name, row, test.n, test.shape)


def generate(test: Parameters, seed: str) -> bytes:
    key = f"reversion {describe(test).name} {seed}"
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
    return written(f)


def warm_up(tests: Sequence[Parameters], built_in: bool) -> WarmUp:
    top = BUILT_IN_WARM_UP if built_in else max(test.n for test in tests)
    ladder = [Parameters(n) for n in doublings_up_to(top) if n >= 2]
    corners = {Parameters(min(test.n, n), test.shape): None for test in tests for n in (3, 70)}
    return WarmUp(ladder, list(corners))


def stress_parameters(tests: Sequence[Parameters]) -> Iterator[Parameters]:
    largest, shapes = max(test.n for test in tests), get_args(Shape)
    edges = {2**k + step for k in range(2, 22) for step in (-2, -1, 0, 1)}
    for n, shape in product(sorted({*edges, largest}), shapes):
        if n <= largest and (n < 300 or shape == "dense"):
            yield Parameters(n, shape)
    for round_number in count():
        scale, n, shape = random_below(f"stress {round_number}", 3, P).tolist()
        n = 2 + n % max(largest - 1 >> scale % largest.bit_length(), 1)
        yield Parameters(n, shapes[shape % len(shapes)])
