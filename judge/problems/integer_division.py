"""The problem `integer-division` asks for quotients of polynomials with integer coefficients.

The input is the number of divisions, and for each the lengths and coefficients of f and g. By
default f has 2n - 1 coefficients and g has n, as in Hart and Novocin's tests.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from random import Random
from types import MappingProxyType
from typing import Literal, NamedTuple, get_args

from judge.problems.base import integers
from judge.problems.base.generating import NoOtherKeys, check_range, random_integers
from judge.problems.base.integers import IntegerProblem, integers_of, line_of
from judge.problems.base.problem import BuiltIn, Description, Function, Harness, Layout, WarmUp
from judge.problems.base.shrinking import simpler_lists, smaller_integers
from judge.problems.base.source import Source
from solutions.integer.limits import check_division

Shape = Literal["inexact", "exact", "monic", "small"]
SHAPES = get_args(Shape)

MOST_DIVISIONS, LONGEST_READ = 10**5, 2**20
MOST_BYTES_BY_DEFINITION = 4096
MOST_LENGTH, MOST_BITS = 4096, 2**26  # MOST_BITS bounds all the divisors of a test together
# A test of quick divisions has so many that together they take some tens of milliseconds. They all
# differ, so remembering an answer does not help.
BATCH_BITS = 2**21
LEAST_WIDTH = 128  # a narrower coefficient takes about as long


class Division(NamedTuple):
    f: list[int]
    g: list[int]

    @property
    def answer_length(self) -> int:
        return max(len(self.f) - len(self.g) + 1, 1)


class Instance(NamedTuple):
    divisions: list[Division]

    def written(self) -> bytes:
        parts = (b"%d %d\n" % (len(f), len(g)) + line_of(f) + line_of(g) for f, g in self.divisions)
        return b"%d\n" % len(self.divisions) + b"".join(parts)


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


def _read_division(source: Source) -> Division:
    lengths = {x: source.size(f"the length of {x}", LONGEST_READ) for x in "fg"}
    f, g = (source.polynomial(x, length, integers.parse) for x, length in lengths.items())
    if not g[-1]:
        cause = "the last coefficient of g is 0" if any(g) else "division by the zero polynomial"
        raise source.error(source.last, cause)
    try:
        check_division(f, g)
    except ValueError as error:
        raise source.error(source.last, str(error)) from None
    return Division(f, g)


def _divisions_of(clean_input: bytes) -> Iterator[Division]:
    lines = clean_input.splitlines()
    return map(Division, map(integers_of, lines[2::3]), map(integers_of, lines[3::3]))


def _quotients(function: Function, divisions: Iterable[Division]) -> bytes:
    lines = []
    for division in divisions:
        length = division.answer_length  # before the function can change its arguments
        lines.append(integers.written(function(*division), length))
    return b"".join(lines)


def _random_division(test: Parameters, key: str) -> Division:
    from flint import fmpz_poly

    length, g = test.quotient_length or test.n, random_integers(f"{key} g", test.n, test.bits)
    if test.shape == "exact":
        f = fmpz_poly(random_integers(f"{key} q", length, test.bits)) * fmpz_poly(g)
        return Division([*map(int, f.coeffs())], g)
    if test.shape == "monic":
        g[-1] = 1
    bits = test.bits + 1 if test.shape == "small" else 2 * test.bits
    return Division(random_integers(f"{key} f", length + test.n - 1, bits), g)


def _long_division(f: list[int], g: list[int]) -> list[int]:
    quotient = [0] * Division(f, g).answer_length
    for i in reversed(range(len(f) - len(g) + 1)):
        top = f[i + len(g) - 1]
        quotient[i] = top // g[-1] if abs(top) >= abs(g[-1]) else 0
        for j, coefficient in enumerate(g):
            f[i + j] -= quotient[i] * coefficient
    return quotient


class IntegerDivision(IntegerProblem[Instance, Parameters]):
    name, function, parameters = "integer-division", "quotient", Parameters
    built_ins = MappingProxyType(
        {
            "schoolbook": BuiltIn("division in Z[x]", "Schoolbook", 2.0),
            "divide_and_conquer": BuiltIn("division in Z[x]", "Divide and conquer", 1.0),
            "half_full": BuiltIn("division in Z[x]", "Half-full", 1.0),
            "short": BuiltIn("division in Z[x]", "Short", 1.0),
            "improved_even": BuiltIn("division in Z[x]", "Improved, k = 0", 1.0),
            "improved_short": BuiltIn("division in Z[x]", "Improved short", 1.0),
            "flint": BuiltIn("division in Z[x]", "FLINT", 1.0),
        }
    )
    references = ("improved_short", "flint", "schoolbook")
    by_definition = staticmethod(_long_division)

    def read(self, source: Source) -> Instance:
        count = source.size("the number of divisions", MOST_DIVISIONS)
        divisions = [_read_division(source) for _ in range(count)]
        source.end(f"division {count}, the last")
        return Instance(divisions)

    def parse(self, clean_input: bytes) -> Instance:
        return Instance(list(_divisions_of(clean_input)))

    def read_answer(self, source: Source, instance: Instance) -> bytes:
        quotients = [
            source.polynomial(f"quotient {number}", division.answer_length, integers.parse)
            for number, division in enumerate(instance.divisions, 1)
        ]
        source.end("the last quotient")
        return b"".join(map(line_of, quotients))

    def output_of(self, function: Function, instance: Instance) -> bytes:
        return _quotients(function, instance.divisions)

    def harness(self, is_built_in: bool) -> Harness:
        """Parse one division at a time, as a program would."""
        return Harness(bytes, lambda function, data: _quotients(function, _divisions_of(data)))

    def is_small(self, instance: Instance) -> bool:
        return len(instance.written()) <= MOST_BYTES_BY_DEFINITION

    def parameters_like(self, instance: Instance) -> Parameters:
        g = max((g for _, g in instance.divisions), key=len)
        n = min(len(g), MOST_LENGTH)
        return Parameters(n, min(g[-1].bit_length(), MOST_BITS // n), divisions=1)

    def describe(self, test: Parameters) -> Description:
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

    def draw(self, test: Parameters, key: str) -> Instance:
        return Instance([_random_division(test, f"{key} {case}") for case in range(test.cases)])

    def warm_up_tests(self, tests: Sequence[Parameters], top: int) -> WarmUp:
        return WarmUp([Parameters(n, 8, "exact", divisions=2) for n in (2, 20, 80)], [])

    def edge_cases(self, tests: Sequence[Parameters]) -> Iterator[Parameters]:
        for n, length, bits, shape in product((1, 2, 3, 17), (1, 2, 7, 18), (2, 64), SHAPES):
            yield Parameters(n, bits, shape, length, 3)

    def random_case(self, tests: Sequence[Parameters], random: Random) -> Parameters:
        longest = min(max(test.n for test in tests), 256)
        n, length = random.randint(1, longest), random.randint(1, longest)
        bits = random.randint(1, min(max(test.bits for test in tests), 200))
        return Parameters(n, bits, random.choice(SHAPES), length, 1)

    def simpler(self, instance: Instance) -> Iterator[Instance]:
        divisions = instance.divisions
        if half := len(divisions) // 2:
            yield from (Instance(divisions[:half]), Instance(divisions[half:]))
            return
        [(f, g)] = divisions
        if min(len(f), len(g)) > 1:
            yield Instance([Division(f[1:], g[1:])])  # the quotient keeps its length
        for dividend in simpler_lists(f, 0, smaller_integers):
            yield Instance([Division(dividend, g)])
        for divisor in simpler_lists(g, 0, smaller_integers):
            if divisor[-1]:
                yield Instance([Division(f, divisor)])
