"""This is the base of the problems over integers of any size, in decimal or in hex after 0x.

The clean form is hexadecimal, since converting to decimal can take as long as the work itself.
"""

import operator
import re
from collections.abc import Iterable, Iterator
from typing import Any

from judge.common.errors import excerpt
from judge.problems.base.problem import BuiltInProblem, Instance, Parameters

_INTEGER = re.compile("[-+]?(?:(0[xX][0-9a-fA-F]+)|[0-9]+)")
SHOWN_BITS = 100


class IntegerProblem(BuiltInProblem[Instance, Parameters]):
    """An answer is lines of integers, which are compared by value. One built-in is `flint`."""

    needs_flint = True

    def peer_answer(self, clean_input: bytes) -> bytes:
        return self.output_of(self.load("flint"), self.parse(clean_input))

    def solve(self, data: bytes, name: str, built_in: str | None) -> bytes:
        return _in_the_base_of(data, super().solve(data, name, built_in))

    def check(self, clean_input: bytes, answer: bytes, output: bytes) -> str | None:
        return _first_difference(answer, output)


def parse(word: str) -> int:
    if not (match := _INTEGER.fullmatch(word)):
        raise ValueError("an integer")
    if match[1]:
        return int(word, 16)
    from flint import fmpz  # Python refuses over 4300 digits, as it would take quadratic time

    return int(fmpz(word.removeprefix("+")))


def line_of(integers: Iterable[int]) -> bytes:
    return " ".join(map(hex, integers)).encode() + b"\n"


def integers_of(clean_line: bytes) -> list[int]:
    return [int(word, 16) for word in clean_line.split()]


def written(result: Any, length: int) -> bytes:
    """Return a function solution's result as a line, with trailing zeros added or cut to `length`.

    Any other mistake in it is kept, so that the checker can describe it.
    """
    try:
        integers = [*map(operator.index, result)]
    except TypeError:
        return b"<not-a-list-of-integers>\n"
    while len(integers) > length and not integers[-1]:
        integers.pop()
    return line_of(integers + [0] * (length - len(integers)))


def _in_the_base_of(data: bytes, answer: bytes) -> bytes:
    """Return the clean answer in decimal, unless the user's input `data` used hexadecimal."""
    if b"x" in data.lower():
        return answer
    from flint import fmpz

    lines = (" ".join(str(fmpz(c)) for c in integers_of(line)) for line in answer.splitlines())
    return "".join(f"{line}\n" for line in lines).encode()


def _shown(value: int) -> str:
    """Return an integer as a message shows it: whole if it is short, or else only its two ends."""
    if value.bit_length() <= SHOWN_BITS:
        return str(value)
    text = hex(value)
    return f"{text[:12]}...{text[-10:]} ({value.bit_length()} bits)"


def _places(answer: bytes) -> Iterator[tuple[str, bytes]]:
    """Yield each word of the answer, after a description of where it stands."""
    lines = answer.splitlines()
    for number, line in enumerate(lines, 1):
        for degree, word in enumerate(line.split()):
            place = f"coefficient of x^{degree}"
            yield f"line {number}, {place}" if len(lines) > 1 else place, word


def _first_difference(answer: bytes, output: bytes) -> str | None:
    """Return the first difference in value between output and answer, or None. Layout is free."""
    if output == answer:
        return None
    words = iter(output.split())
    for place, right in _places(answer):
        if (word := next(words, None)) == right:
            continue
        got, text = "nothing", (word or b"").decode(errors="backslashreplace")
        if word is not None:
            value = parse(text) if _INTEGER.fullmatch(text) else None
            if value == int(right, 16):
                continue
            got = excerpt(text) if value is None else _shown(value)
        return f"{place}: expected {_shown(int(right, 16))}, got {got}"
    extra = sum(1 for _ in words)
    return f"the numbers are right, but {extra} more follow them" if extra else None
