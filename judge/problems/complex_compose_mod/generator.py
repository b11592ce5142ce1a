"""This module generates the tests, in which f and g have n coefficients and h has degree n."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import count, product
from typing import Literal, get_args

from judge.problems.complex_compose_mod.formats import Instance
from judge.problems.parameters import NoOtherKeys
from judge.problems.problem import Description, Layout, WarmUp
from judge.problems.randomness import random_below, random_integers
from solutions.modular.gaussian import ONE, ZERO, Gaussian, check_sizes

Shape = Literal["dense", "real", "large", "clustered"]

PRIME = 65537  # fractions over this never end in binary, so they fill any precision
GAP = Fraction(1, 2**100)  # the distance between clustered roots


@dataclass(frozen=True)
class Parameters(NoOtherKeys):
    n: int
    bits: int
    shape: Shape = "dense"

    def __post_init__(self) -> None:
        check_sizes(0, self.n, self.bits)


def describe(test: Parameters) -> Description:
    n, bits, extras = test.n, test.bits, [test.shape] * (test.shape != "dense")
    layout = Layout("".join(extras), (f"n = {n}", f"{bits} bits"))
    family = ", ".join([f"{bits} bits", *extras])
    return Description(
        "_".join([f"n{n}_b{bits}", *extras]), f"n = {n}, {family}", n, family, layout
    )


def _random(test: Parameters, key: str, length: int, divisor: int) -> list[Gaussian]:
    denominator = 1 if test.shape == "large" else PRIME * divisor
    parts = [Fraction(x, denominator) for x in random_integers(key, 2 * length, 16)]
    return [(x, y * (test.shape != "real")) for y, x in zip(parts[::2], parts[1::2], strict=True)]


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


def generate(test: Parameters, seed: str) -> bytes:
    key, n = f"{describe(test).name} {seed}", test.n
    cluster = min(n - 1, 3) if test.shape == "clustered" else 0
    h = _near_the_unit_circle(test, f"{key} h", n - cluster)
    for i in range(cluster):
        h = _times_linear(h, Fraction(1, 3) + i * GAP)
    # g is x plus small terms, so its values at the roots lie near the unit circle too.
    g = _random(test, f"{key} g", n, 2 * n)
    g[1:2] = [(x + 1, y) for x, y in g[1:2]]
    return Instance(_random(test, f"{key} f", n, 1), g, h, test.bits).written()


def warm_up(tests: Sequence[Parameters], built_in: bool) -> WarmUp:
    return WarmUp([Parameters(2, 8), Parameters(5, 600)], [])


def stress_parameters(tests: Sequence[Parameters]) -> Iterator[Parameters]:
    shapes = get_args(Shape)
    for n, bits, shape in product((1, 2, 3, 4, 8), (1, 30, 300), shapes):
        yield Parameters(n, bits, shape)
    degree, most_bits = min(max(t.n for t in tests), 24), min(max(t.bits for t in tests), 4096)
    for round_number in count():
        n, bits, shape = random_below(f"stress {round_number}", 3, 2**30).tolist()
        yield Parameters(1 + n % degree, 1 + bits % most_bits, shapes[shape % len(shapes)])
