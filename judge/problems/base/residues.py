"""This is the base of the problems whose input and answer are numbers mod q."""

import operator
from abc import abstractmethod
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from judge.common.errors import excerpt
from judge.problems.base.problem import BuiltInProblem, Function, Harness, Instance, Parameters
from judge.problems.base.source import Numbers, Source, Text
from solutions.field import P

LONGEST_BY_DEFINITION = 130  # `horner` takes about 50 ms at this length

Take = Callable[[int], Numbers]  # it returns all the numbers after the header, given their count
LineWriter = Callable[[Any], bytes | memoryview]


class ResidueProblem(BuiltInProblem[Instance, Parameters]):
    """An input is a header and then remainders. The instance's fields are a function's arguments.

    A timed run reads and writes them with `codec`, as fast as a contest program would.
    """

    header_lines = 1

    @abstractmethod
    def unpack(self, header: list[int], take: Take) -> Instance:
        """Return the instance of a clean input. It calls `take` once, and checks nothing."""

    @abstractmethod
    def answer_length(self, instance: Instance) -> int:
        """Return the number of coefficients in the answer."""

    def modulus(self, instance: Instance) -> int:
        return P

    def read_answer(self, source: Source, instance: Instance) -> bytes:
        counts = {"the answer": self.answer_length(instance)}
        return line_of(source.remainders(counts, self.modulus(instance)))

    def check(self, clean_input: bytes, answer: bytes, output: bytes) -> str | None:
        return first_difference(answer, output)

    def call(self, function: Function, instance: Any, write: LineWriter) -> bytes | memoryview:
        """Call a function solution, and return its result as text."""
        return written(function(*instance), write)

    def output_of(self, function: Function, instance: Instance) -> bytes:
        return bytes(self.call(function, instance, line_of))

    def harness(self, is_built_in: bool) -> Harness:
        from judge.problems.base import codec  # it imports numba

        kind = np.uint32 if is_built_in else np.int64  # a built-in would convert to words
        for each in np.int64, kind:  # this compiles the codec before any time is taken
            codec.line_of(codec.parse(b"0\n", 0, 1, each).astype(np.uint32))

        def parse(clean_input: Text) -> Instance:
            start = 0
            for _ in range(self.header_lines):
                start = clean_input.find(b"\n", start) + 1
            header = [int(word) for word in clean_input[:start].split()]
            return self.unpack(header, partial(codec.parse, clean_input, start, kind=kind))

        return Harness(parse, partial(self.call, write=codec.line_of))


def line_of(numbers: Numbers) -> bytes:
    return " ".join(map(str, numbers.tolist())).encode() + b"\n"


def written(result: Any, write: LineWriter) -> bytes | memoryview:
    """Return the text of whatever a solution gave, so that the checker can say what is wrong."""
    with suppress(ValueError):  # it is ragged, or empty
        array = np.asarray(result)
        if array.ndim == 1 and array.dtype.kind in "iu" and 0 <= array.min() <= array.max() < 2**32:
            return write(np.require(array, np.uint32, ["C", "W", "A"]))
    if isinstance(result, str | bytes) or not hasattr(result, "__iter__"):
        return f"<{type(result).__name__}>".encode()
    words = (
        str(operator.index(item)) if np.ndim(item) == 0 and hasattr(item, "__index__") else None
        for item in result
    )
    return " ".join(word or "<not-an-integer>" for word in words).encode()


def shown(word: bytes) -> str:
    """Return a word of an output as a message shows it: quoted, unless it is a short number."""
    text = word[:30].decode(errors="backslashreplace")
    return text if word.removeprefix(b"-").isdigit() and len(word) < 30 else excerpt(text)


def first_difference(answer: bytes, output: bytes) -> str | None:
    """Describe the first coefficient that is wrong, missing or extra, or return None."""
    if output == answer:
        return None
    expected, got = answer.split(), output.split()
    for degree, (right, word) in enumerate(zip(expected, got, strict=False)):
        if word != right:
            return f"coefficient of x^{degree}: expected {right.decode()}, got {shown(word)}"
    if len(got) < len(expected):
        return (
            f"coefficient of x^{len(got)}: expected {expected[len(got)].decode()}, got nothing: "
            f"the output has {len(got)} of the {len(expected)} numbers"
        )
    if len(got) > len(expected):
        return f"the first {len(expected)} numbers are right, but the output has {len(got)}"
    return None


def multiplier(g: Numbers, n: int) -> Numbers:
    """Return the n by n matrix that multiplies a series by g, mod x^n."""
    lag = np.subtract.outer(np.arange(n), np.arange(n))
    return np.where((lag >= 0) & (lag < len(g)), g[lag % len(g)], 0)


def horner(f: Numbers, g: Numbers, modulus: int = P) -> Numbers:
    """Return f(g) mod x^len(f), by Horner's rule in cubic time."""
    times_g, total = multiplier(g, len(f)), np.zeros(len(f), np.int64)
    for coefficient in f[::-1]:
        total = (times_g * total % modulus).sum(axis=1) % modulus
        total[0] = (total[0] + coefficient) % modulus
    return total
