"""This module generates the tests, and chooses the inputs for warm-up and for `stress`."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count, product
from typing import Literal, get_args

from judge.problems.parameters import NoOtherKeys, check_range, doublings_up_to
from judge.problems.problem import Description, WarmUp
from judge.problems.randomness import random_below
from judge.problems.series.formats import Format, Instance
from judge.problems.series.planting import edge_answer, planted
from solutions.field import MAX_LENGTH, P

Shape = Literal[
    "dense",
    "zero_constant",
    "zero_slope",
    "constant",
    "zero",
    "high_valuation",
    "sparse",
    "short_f",
    "maximal",
    "near_maximal",
    "edge_answer",
]

BUILT_IN_WARM_UP = 600  # a built-in has run all its kernels by this size


@dataclass(frozen=True)
class Parameters(NoOtherKeys):
    n: int
    m: int | None = None
    shape: Shape = "dense"
    format: Format = "luogu"

    def __post_init__(self) -> None:
        check_range("n", self.n, 1, MAX_LENGTH - (self.format == "luogu"))
        if self.m is not None and self.format != "luogu":
            raise ValueError(f"the {self.format} format has no m")
        if self.m is not None and not 1 <= self.m <= self.n:
            raise ValueError(f"m must be from 1 to n = {self.n}, not {self.m}")


def describe(test: Parameters) -> Description:
    name, row = f"n{test.n}", f"n = {test.n}"
    if test.format != "luogu":
        name, row = f"lc{test.n}", f"N = {test.n}"
    m = None if test.m == test.n else test.m
    if m is not None:
        name, row = f"{name}_m{m}", f"{row}, m = {m}"
    if test.shape != "dense":
        name, row = f"{name}_{test.shape}", f"{row}, {test.shape.replace('_', ' ')}"
    return Description(name, row, test.n, f"{test.format} {test.shape} {m}")


def generate(test: Parameters, seed: str) -> bytes:
    key, extra = f"{describe(test).name} {seed}", test.format == "luogu"
    f = random_below(f"{key} f", test.n + extra, P - 1) + 1
    g = random_below(f"{key} g", (test.m or test.n) + extra, P - 1) + 1
    match test.shape:
        case "zero_constant":
            g[0] = 0
        case "zero_slope":
            g[1:2] = 0
        case "constant":
            g[1:] = 0
        case "zero":
            g[:] = 0
        case "high_valuation":
            g[: (len(g) + 2) // 3] = 0
        case "sparse":
            f[random_below(f"{key} f zeros", len(f), 4) > 0] = 0
            g[random_below(f"{key} g zeros", len(g), 4) > 0] = 0
        case "short_f":
            f[3:] = 0
        case "maximal":
            f[:] = g[:] = P - 1
        case "near_maximal":
            f, g = P - 1 - f % 16, P - 1 - g % 16
        case "edge_answer":
            f, whole_g = planted(edge_answer(key, len(f)), key, int(g[0]) * extra)
            g = whole_g[: len(g)]
    if test.format == "library-checker":
        g[0] = 0
    return Instance(f, g, test.format).written()


def parameters_like(instance: Instance) -> Parameters:
    """Return parameters that would generate an input of the same format and lengths."""
    f, g, format = instance
    if format != "luogu":
        return Parameters(len(f), format=format)
    return Parameters(len(f) - 1, len(g) - 1, "dense" if g[0] else "zero_constant")


def with_same_zeros(instance: Instance) -> Instance:
    """Return an input with new random coefficients, which is zero exactly where this one is."""
    f, g = (
        (random_below(f"sibling {name}", len(a), P - 1) + 1) * (a > 0)
        for name, a in zip("fg", instance[:2], strict=True)
    )
    return Instance(f, g, instance.format)


def _shrunk(test: Parameters, n: int) -> Parameters:
    n = min(n, test.n)
    return replace(test, n=n, m=test.m and min(test.m, n))


def warm_up(tests: Sequence[Parameters], built_in: bool) -> WarmUp:
    typical = max(tests, key=lambda t: (t.shape in ("dense", "zero_constant"), t.n, t.m or t.n))
    top = BUILT_IN_WARM_UP if built_in else max(test.n for test in tests)
    ladder = [Parameters(n, None, typical.shape, typical.format) for n in doublings_up_to(top)]
    corners = dict.fromkeys(_shrunk(test, n) for test in tests if test.n > 3 for n in (3, 70))
    kinds = {(c.n in (3, 70) and c.n, c.m == 1, c.shape, c.format): c for c in corners}
    return WarmUp(ladder, list(kinds.values()))


def stress_parameters(tests: Sequence[Parameters]) -> Iterator[Parameters]:
    largest = max(tests, key=lambda test: test.n)
    shapes = get_args(Shape)
    edges = {2**k + step for k in range(3, 22) for step in (-2, -1, 0, 1)}
    for n, shape in product(sorted({*range(1, 9), *edges, largest.n}), shapes):
        # Small sizes get every shape, and large ones only the shapes that reach the most code.
        if n <= largest.n and (n < 300 or shape in ("dense", "zero_constant", "near_maximal")):
            yield Parameters(n, None, shape, largest.format)
            if largest.format == "luogu" and 1 < n < 300 and shape == "dense":
                yield from (Parameters(n, m) for m in {1, n // 2})
    for round_number in count():
        scale, n, m, shape = random_below(f"stress {round_number}", 4, P).tolist()
        n = 1 + n % max(largest.n >> scale % largest.n.bit_length(), 1)
        m = 1 + m % n if largest.format == "luogu" else None
        yield Parameters(n, m, shapes[shape % len(shapes)], largest.format)
