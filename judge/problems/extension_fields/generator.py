"""This module generates the tests, and chooses the inputs for warm-up and for `stress`."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count, product
from typing import Literal, get_args

import numpy as np

from judge.common.files import sha256
from judge.problems.extension_fields.formats import Instance, prime_fault
from judge.problems.parameters import NoOtherKeys, check_range, doublings_up_to
from judge.problems.problem import Description, Layout, WarmUp
from judge.problems.randomness import random_below
from solutions.extension import MAX_DEGREE, MAX_NUMBERS
from solutions.field import MAX_MODULUS

Shape = Literal["dense", "zero_constant", "short_g", "maximal"]

BUILT_IN_WARM_UP = 100  # a built-in has run all its kernels by this size
LONGEST_STRESSED = 1000  # an answer above this takes too long to confirm
MOST_TERMS_SHOWN = 6  # of h in a table; one with more is shown by its hash

# The smallest ring, one with nilpotents, and one whose products overflow a careless sum.
_EDGE_RINGS = ((2, "0 1"), (3, "0 0 0 1"), (MAX_MODULUS, f"5 {MAX_MODULUS - 1} 0 1"))


@dataclass(frozen=True)
class Parameters(NoOtherKeys):
    n: int
    p: int
    h: str  # as its line of the input; in a suite, a list would stand for several tests
    shape: Shape = "dense"

    def __post_init__(self) -> None:
        check_range("p", self.p, 2, MAX_MODULUS)
        if fault := prime_fault(self.p):
            raise ValueError(fault)
        if not re.fullmatch("([0-9]{1,10} +)+1", self.h):
            raise ValueError(
                'h must list its coefficients, lowest degree first and ending in 1, such as "2 0 1"'
            )
        check_range("each coefficient of h", max(self.divisor), 0, self.p - 1)
        check_range("the degree of h", self.k, 1, MAX_DEGREE)
        check_range("n", self.n, 1, MAX_NUMBERS // self.k)

    @property
    def divisor(self) -> list[int]:
        return list(map(int, self.h.split()))

    @property
    def k(self) -> int:
        return len(self.divisor) - 1


def _term(coefficient: int, degree: int) -> str:
    power = {0: "", 1: "t"}.get(degree, f"t^{degree}")
    return power if power and coefficient == 1 else f"{coefficient}{power}"


def describe(test: Parameters) -> Description:
    digest = sha256(str(test.divisor).encode())[:8]
    terms = [_term(c, degree) for degree, c in enumerate(test.divisor) if c][::-1]
    shown = " + ".join(terms) if len(terms) <= MOST_TERMS_SHOWN else f"{terms[0]} + ... ({digest})"
    family = ring = f"p = {test.p}, h = {shown}"
    name = f"p{test.p}_k{test.k}_{digest}_n{test.n}"
    if test.shape != "dense":
        name, family = f"{name}_{test.shape}", f"{family}, {test.shape.replace('_', ' ')}"
    return Description(name, f"n = {test.n}, {family}", test.n, family, Layout(ring))


def generate(test: Parameters, seed: str) -> bytes:
    key, k = f"{describe(test).name} {seed}", test.k
    f, g = (random_below(f"{key} {name}", test.n * k, test.p).reshape(-1, k) for name in "fg")
    g[:2, -1] = g[:2, -1].clip(min=1)  # otherwise a small ring would often give an easier shape
    match test.shape:
        case "zero_constant":
            g[0] = 0
        case "short_g":
            g = g[:3]
        case "maximal":
            f[:] = g[:] = test.p - 1
    return Instance(f, g, test.p, np.array(test.divisor, np.int64)).written()


def _rings(tests: Sequence[Parameters]) -> list[tuple[int, str]]:
    return list(dict.fromkeys((test.p, test.h) for test in tests))


def warm_up(tests: Sequence[Parameters], built_in: bool) -> WarmUp:
    largest = max(tests, key=lambda test: (test.n, -test.p))
    top = BUILT_IN_WARM_UP if built_in else largest.n
    ladder = [replace(largest, n=n, shape="dense") for n in doublings_up_to(top)]
    return WarmUp(ladder, [Parameters(min(70, top), p, h) for p, h in _rings(tests)[:20]])


def stress_parameters(tests: Sequence[Parameters]) -> Iterator[Parameters]:
    shapes, longest = get_args(Shape), min(max(test.n for test in tests), LONGEST_STRESSED)
    rings = list(dict.fromkeys([*_rings(tests), *_EDGE_RINGS]))
    for n, (p, h), shape in product((1, 2, 3, 8, 33, 65), rings, shapes):
        yield Parameters(min(n, longest), p, h, shape)
    for round_number in count():
        scale, n, ring, shape = random_below(f"stress {round_number}", 4, 2**30).tolist()
        n = 1 + n % max(longest >> scale % longest.bit_length(), 1)
        p, h = rings[ring % len(rings)]
        yield Parameters(n, p, h, shapes[shape % len(shapes)])
