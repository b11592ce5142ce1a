"""The problem `extension-fields` asks for the composition of two power series over F_p[t]/(h).

The input is p and k, the k + 1 coefficients of h, n and m, then n rows of f and m rows of g. A row
is one coefficient of a series: a polynomial in t, as k numbers. The answer is n rows.
"""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from importlib import import_module
from itertools import product, zip_longest
from random import Random
from types import MappingProxyType
from typing import Literal, NamedTuple, get_args

import numpy as np

from judge.common.files import sha256
from judge.problems.base.generating import (
    NoOtherKeys,
    check_range,
    doublings_up_to,
    random_below,
    size_up_to,
)
from judge.problems.base.problem import (
    BuiltIn,
    Description,
    Function,
    Layout,
    WarmUp,
)
from judge.problems.base.residues import (
    LineWriter,
    ResidueProblem,
    Take,
    line_of,
    shown,
    written,
)
from judge.problems.base.shrinking import (
    shorter_lengths,
    smaller_arrays,
)
from judge.problems.base.source import Numbers, Source
from solutions.extension import MAX_DEGREE, MAX_NUMBERS
from solutions.field import MAX_MODULUS
from solutions.moduli import least_prime_factor
from solutions.runtime.optional_flint import require_flint

Shape = Literal["dense", "zero_constant", "short_g", "maximal"]
SHAPES = get_args(Shape)

MOST_NUMBERS_BY_DEFINITION = 160  # in f; Horner's rule then takes under 100 ms
LONGEST_STRESSED = 1000  # an answer above this takes too long to confirm
MOST_TERMS_SHOWN = 6  # of h in a table; one with more is shown by its hash

# The smallest ring, one with nilpotents, and one whose products overflow a careless sum.
_EDGE_RINGS = ((2, "0 1"), (3, "0 0 0 1"), (MAX_MODULUS, f"5 {MAX_MODULUS - 1} 0 1"))


class Instance(NamedTuple):
    f: Numbers
    g: Numbers
    p: int
    h: Numbers

    def written(self) -> bytes:
        f, g, p, h = self
        header = b"%d %d\n%b%d %d\n" % (p, len(h) - 1, line_of(h), len(f), len(g))
        return header + _lines_of(f) + _lines_of(g)


@dataclass(frozen=True)
class Parameters(NoOtherKeys):
    n: int
    p: int
    h: str  # as its line of the input; in a suite, a list would stand for several tests
    shape: Shape = "dense"

    def __post_init__(self) -> None:
        check_range("p", self.p, 2, MAX_MODULUS)
        if fault := _prime_fault(self.p):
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


def _folded(line: bytes | memoryview, k: int) -> bytes:
    """Return the line with a line break in place of every k-th space."""
    text = np.frombuffer(line, np.uint8).copy()
    text[np.flatnonzero(text == ord(" "))[k - 1 :: k]] = ord("\n")
    return text.tobytes()


def _lines_of(rows: Numbers) -> bytes:
    return _folded(line_of(rows.ravel()), rows.shape[1])


def _prime_fault(p: int) -> str | None:
    """Return a message that says why p is not a prime, or None if it is one."""
    factor = least_prime_factor(p)
    return None if factor == p else f"p must be a prime, and {p} is a multiple of {factor}"


def _read_rows(source: Source, lengths: dict[str, int], k: int, p: int) -> Numbers:
    """Read the rest of the file as one matrix. `lengths` has each series' name and its rows."""
    counts = {f"{name} ({rows} by {k})": rows * k for name, rows in lengths.items()}
    return source.remainders(counts, p).reshape(-1, k)


def _term(coefficient: int, degree: int) -> str:
    power = {0: "", 1: "t"}.get(degree, f"t^{degree}")
    return power if power and coefficient == 1 else f"{coefficient}{power}"


def _rings(tests: Sequence[Parameters]) -> list[tuple[int, str]]:
    return list(dict.fromkeys((test.p, test.h) for test in tests))


def _by_definition(f: Numbers, g: Numbers, p: int, h: Numbers) -> Numbers:
    """Return f(g) mod x^len(f), by Horner's rule with the product by g as a matrix over F_p."""
    n, k = f.shape
    times_g, multiple = np.zeros((n, k, n, k), np.int64), g
    for j in range(k):  # times_g[i, j] is x^i t^j g
        for i in range(n):
            times_g[i, j, i : i + len(g)] = multiple[: n - i]
        multiple = (np.pad(multiple, ((0, 0), (1, 0))) - multiple[:, -1:] * h)[:, :k] % p
    total = np.zeros((n, k), np.int64)
    for coefficient in f[::-1]:
        total = (total[:, :, None, None] * times_g % p).sum(axis=(0, 1))
        total[0] += coefficient
        total %= p
    return total


def _by_flint(f: Numbers, g: Numbers, p: int, h: Numbers) -> Numbers:
    """Return f(g) mod x^len(f), by FLINT's composition over `fq_nmod`.

    That type is meant for fields, but a remainder mod x^n inverts only 1, so h may be reducible.
    """
    require_flint()
    flint = import_module("flint")
    modulus = flint.fmpz_mod_poly_ctx(p)(h.tolist())
    ring = flint.fq_default_ctx(modulus=modulus, fq_type="FQ_NMOD", check_modulus=False)
    series = flint.fq_default_poly_ctx(ring)
    outer, inner = (series([ring(row) for row in a.tolist()]) for a in (f, g))
    out = np.zeros_like(f)
    for degree, element in enumerate(outer.compose_mod(inner, series.gen() ** len(f)).coeffs()):
        out[degree] = list(map(int, element.to_list()))
    return out


class ExtensionFields(ResidueProblem[Instance, Parameters]):
    name, parameters, header_lines = "extension-fields", Parameters, 3
    built_ins = MappingProxyType(
        {
            "horner": BuiltIn("composition over F_p[t]/(h)", "Horner", 2.0),
            "bernstein": BuiltIn("composition over F_p[t]/(h)", "Bernstein", 1.0),
            "kinoshita_li": BuiltIn("composition over F_p[t]/(h)", "Kinoshita-Li", 1.0),
        }
    )
    references = ("kinoshita_li", "bernstein")
    warm_up_size = 100
    by_definition, by_flint = staticmethod(_by_definition), staticmethod(_by_flint)

    def read(self, source: Source) -> Instance:
        p = source.size("p", MAX_MODULUS, least=2)
        if fault := _prime_fault(p):
            raise source.error(source.last, fault)
        k = source.size("k", MAX_DEGREE)
        h = [source.size(f"the coefficient of t^{i} in h", p - 1, least=0) for i in range(k + 1)]
        if h[-1] != 1:
            cause = f"h must be monic: the last of its {k + 1} coefficients must be 1, not {h[-1]}"
            raise source.error(source.last, cause)
        n = source.size("n, the length of f,", MAX_NUMBERS // k)
        m = source.size("m, the length of g,", n)
        rows = _read_rows(source, {"f": n, "g": m}, k, p)
        return Instance(rows[:n], rows[n:], p, np.array(h, np.int64))

    def unpack(self, header: list[int], take: Take) -> Instance:
        p, k, *h, n, m = header
        rows = take((n + m) * k).reshape(n + m, k)
        return Instance(rows[:n], rows[n:], p, np.array(h, np.int64))

    def answer_length(self, instance: Instance) -> int:
        return len(instance.f)

    def read_answer(self, source: Source, instance: Instance) -> bytes:
        n, k = instance.f.shape
        return _lines_of(_read_rows(source, {"the answer": n}, k, instance.p))

    def call(self, function: Function, instance: Instance, write: LineWriter) -> bytes:
        k, result = len(instance.h) - 1, function(*instance)
        with suppress(ValueError):  # it is ragged, and the checker will say that it has no numbers
            result = np.ravel(result) if np.ndim(result) == 2 else result
        return _folded(written(result, write), k)

    def check(self, clean_input: bytes, answer: bytes, output: bytes) -> str | None:
        if output == answer:
            return None
        k = int(clean_input.split(maxsplit=2)[1])
        for index, words in enumerate(zip_longest(answer.split(), output.split())):
            if words[0] != words[1]:
                right, got = (shown(x) if x else "the end of the output" for x in words)
                return f"coefficient of x^{index // k} t^{index % k}: expected {right}, got {got}"
        return None

    def is_small(self, instance: Instance) -> bool:
        return instance.f.size <= MOST_NUMBERS_BY_DEFINITION

    def parameters_like(self, instance: Instance) -> Parameters:
        return Parameters(len(instance.f), instance.p, " ".join(map(str, instance.h.tolist())))

    def describe(self, test: Parameters) -> Description:
        digest = sha256(str(test.divisor).encode())[:8]
        terms = [_term(c, degree) for degree, c in enumerate(test.divisor) if c][::-1]
        divisor = (
            " + ".join(terms) if len(terms) <= MOST_TERMS_SHOWN else f"{terms[0]} + ... ({digest})"
        )
        family = ring = f"p = {test.p}, h = {divisor}"
        name = f"p{test.p}_k{test.k}_{digest}_n{test.n}"
        if test.shape != "dense":
            name, family = f"{name}_{test.shape}", f"{family}, {test.shape.replace('_', ' ')}"
        return Description(name, f"n = {test.n}, {family}", test.n, family, Layout(ring))

    def draw(self, test: Parameters, key: str) -> Instance:
        k = test.k
        f, g = (random_below(f"{key} {name}", test.n * k, test.p).reshape(-1, k) for name in "fg")
        g[:2, -1] = g[:2, -1].clip(min=1)  # otherwise a small ring would often give an easier shape
        match test.shape:
            case "zero_constant":
                g[0] = 0
            case "short_g":
                g = g[:3]
            case "maximal":
                f[:] = g[:] = test.p - 1
        return Instance(f, g, test.p, np.array(test.divisor, np.int64))

    def warm_up_tests(self, tests: Sequence[Parameters], top: int) -> WarmUp:
        largest = max(tests, key=lambda test: (test.n, -test.p))
        ladder = [replace(largest, n=n, shape="dense") for n in doublings_up_to(top)]
        return WarmUp(ladder, [Parameters(min(70, top), p, h) for p, h in _rings(tests)[:20]])

    def edge_cases(self, tests: Sequence[Parameters]) -> Iterator[Parameters]:
        longest = max(test.n for test in tests)
        rings = dict.fromkeys([*_rings(tests), *_EDGE_RINGS])
        for n, (p, h), shape in product((1, 2, 3, 8, 33, 65), rings, SHAPES):
            yield Parameters(min(n, longest), p, h, shape)

    def random_case(self, tests: Sequence[Parameters], random: Random) -> Parameters:
        n = size_up_to(min(max(test.n for test in tests), LONGEST_STRESSED), random)
        p, h = random.choice([*_rings(tests), *_EDGE_RINGS])
        return Parameters(n, p, h, random.choice(SHAPES))

    def simpler(self, instance: Instance) -> Iterator[Instance]:
        f, g, _, h = instance
        for length in shorter_lengths(len(f), 1):
            yield instance._replace(f=f[:length], g=g[:length])
        for k in shorter_lengths(len(h) - 1, 1):  # h keeps its leading 1
            yield instance._replace(f=f[:, :k], g=g[:, :k], h=h[-k - 1 :])
        for length in shorter_lengths(len(g), 1):
            yield instance._replace(g=g[:length])
        for smaller in smaller_arrays(f.ravel()):
            yield instance._replace(f=smaller.reshape(f.shape))
        for smaller in smaller_arrays(g.ravel()):
            yield instance._replace(g=smaller.reshape(g.shape))
        yield from (instance._replace(h=x) for x in smaller_arrays(h) if x[-1])
