"""This module generates the tests. By default f has 2n - 1 coefficients and g has n.

That is the shape of Hart and Novocin's tests.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count, product
from typing import Literal, get_args

from judge.problems.integer_division.formats import MOST_DIVISIONS, Division, written
from judge.problems.parameters import NoOtherKeys, check_range
from judge.problems.problem import Description, Layout, WarmUp
from judge.problems.randomness import random_below, random_integers

Shape = Literal["inexact", "exact", "monic", "small"]

MOST_LENGTH, MOST_BITS = 4096, 2**26  # MOST_BITS bounds all the divisors of a test together
# A test of quick divisions has so many that together they take some tens of milliseconds. They all
# differ, so remembering an answer does not help.
BATCH_BITS = 2**21
LEAST_WIDTH = 128  # a narrower coefficient takes about as long


@dataclass(frozen=True)
class Parameters(NoOtherKeys):
    n: int  # the length of g
    bits: int
    shape: Shape = "inexact"
    quotient_length: int | None = None  # by default n
    divisions: int | None = None

    def __post_init__(self) -> None:
        check_range("n", self.n, 1, MOST_LENGTH)
        check_range("quotient_length", self.quotient_length, 1, MOST_LENGTH)
        check_range("bits", self.bits, 1, MOST_BITS)
        check_range("divisions", self.divisions, 1, MOST_DIVISIONS)
        if self.cases * self._bits_of_one > MOST_BITS:
            raise ValueError(
                f"the test would have over {MOST_BITS} bits; lower n, quotient_length, bits or "
                "divisions"
            )

    @property
    def _length(self) -> int:
        return max(self.n, self.quotient_length or 0)

    @property
    def _bits_of_one(self) -> int:
        """Return one division's size in bits. With a monic g, the quotient's coefficients grow."""
        return self.bits * (self._length**2 if self.shape == "monic" else self._length)

    @property
    def cases(self) -> int:
        """Return the number of divisions in the test: as given, or else enough to fill a batch."""
        width = max(self._bits_of_one, self._length * LEAST_WIDTH)
        return self.divisions or max(BATCH_BITS // width, 1)


def parameters_like(divisions: list[Division]) -> Parameters:
    g = max((g for _, g in divisions), key=len)
    n = min(len(g), MOST_LENGTH)
    return Parameters(n, min(g[-1].bit_length(), MOST_BITS // n), divisions=1)


def describe(test: Parameters) -> Description:
    group: str = test.shape
    name = f"{test.shape}_n{test.n}_b{test.bits}"
    if test.quotient_length is not None:
        name += f"_q{test.quotient_length}"
        group += f", quotient of {test.quotient_length}"
    if test.divisions is not None:
        name, group = f"{name}_x{test.divisions}", f"{group}, {test.divisions} in a test"
    layout = Layout(group, (f"{test.bits} bits", f"n = {test.n}"), test.cases)
    family = f"{test.bits} bits, {group}"
    return Description(name, f"n = {test.n}, {family}", test.n, family, layout)


def _division(test: Parameters, key: str) -> Division:
    from flint import fmpz_poly

    length, g = test.quotient_length or test.n, random_integers(f"{key} g", test.n, test.bits)
    if test.shape == "exact":
        f = fmpz_poly(random_integers(f"{key} q", length, test.bits)) * fmpz_poly(g)
        return Division([*map(int, f.coeffs())], g)
    if test.shape == "monic":
        g[-1] = 1
    bits = test.bits + 1 if test.shape == "small" else 2 * test.bits
    return Division(random_integers(f"{key} f", length + test.n - 1, bits), g)


def generate(test: Parameters, seed: str) -> bytes:
    key = f"{describe(test).name} {seed}"
    return written([_division(test, f"{key} {case}") for case in range(test.cases)])


def warm_up(tests: Sequence[Parameters], built_in: bool) -> WarmUp:
    return WarmUp([Parameters(n, 8, "exact", divisions=2) for n in (2, 20, 80)], [])


def stress_parameters(tests: Sequence[Parameters]) -> Iterator[Parameters]:
    shapes = get_args(Shape)
    for n, length, bits, shape in product((1, 2, 3, 17), (1, 2, 7, 18), (2, 64), shapes):
        yield Parameters(n, bits, shape, length, 3)
    longest, widest = max(t.n for t in tests), min(max(t.bits for t in tests), 200)
    for round_number in count():
        n, length, bits, shape = random_below(f"stress {round_number}", 4, 2**30).tolist()
        n, length = (1 + x % min(longest, 256) for x in (n, length))
        yield Parameters(n, 1 + bits % widest, shapes[shape % len(shapes)], length, 1)
