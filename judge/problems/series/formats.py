"""The two input formats, and the answer's.

luogu            n m, then the n + 1 coefficients of F, then the m + 1 of G; 1 <= m <= n
library-checker  N, then N coefficients of F, then N of G; G(0) = 0
"""

import re
from itertools import islice
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from judge.errors import UsageError, excerpt
from judge.text import decode
from solutions.field import MAX_LENGTH, P

Format = Literal["luogu", "library-checker"]
Numbers = NDArray[np.int64]

_FULL_WIDTH_DIGITS = {0xFF10 + digit: str(digit) for digit in range(10)}
_WORD = re.compile(r"[^ \t\n\f\v]+")


class Instance(NamedTuple):
    f: Numbers
    g: Numbers
    format: Format

    def written(self) -> bytes:
        f, g = self.f, self.g
        header = [len(f) - 1, len(g) - 1] if self.format == "luogu" else [len(f)]
        return line_of(np.array(header)) + line_of(f) + line_of(g)


def line_of(numbers: Numbers) -> bytes:
    return " ".join(map(str, numbers.tolist())).encode() + b"\n"


def format_of(clean_input: bytes) -> Format:
    return "luogu" if b" " in clean_input[: clean_input.index(b"\n")] else "library-checker"


def length_of(clean_input: bytes) -> int:
    """How many coefficients the answer has."""
    return int(clean_input[:20].split()[0]) + (format_of(clean_input) == "luogu")


class _Source:
    """A user's file of numbers, which can say where each of them stands."""

    def __init__(self, data: bytes, name: str) -> None:
        self._name, self.text = name, decode(data, name)
        if not self.text.isascii():
            self.text = self.text.translate(_FULL_WIDTH_DIGITS)

    def word(self, index: int) -> re.Match[str] | None:
        return next(islice(_WORD.finditer(self.text), index, None), None)

    def error(self, word: re.Match[str] | None, cause: str) -> UsageError:
        if word is None:
            return UsageError(
                f"{self._name}: line {self.text.rstrip().count(chr(10)) + 1}: {cause}"
            )
        line = self.text.count("\n", 0, word.start()) + 1
        column = word.start() - self.text.rfind("\n", 0, word.start())
        return UsageError(f"{self._name}: line {line}, column {column}: {cause}")

    def size(self, index: int, name: str, most: int) -> int:
        word = self.word(index)
        if word is None:
            raise self.error(None, f"the file ends where {name} should be")
        if not re.fullmatch("0*[0-9]{1,9}", word[0][:99]) or not 1 <= int(word[0][:99]) <= most:
            cause = f"{name} must be a whole number from 1 to {most}, not {excerpt(word[0])}"
            raise self.error(word, cause)
        return int(word[0])

    def coefficients(self, first: int, counts: dict[str, int]) -> Numbers:
        """The words from `first` on: as many as each named polynomial has, and no more."""
        plain = not self.text.encode().translate(None, b"0123456789 \t\n\f\v")
        text = self.text.strip()
        # A number too large for 64 bits is read as the largest that fits, which is out of range.
        numbers = np.fromstring(text, np.int64, sep=" ")[first:] if plain and text else None
        if numbers is None or (numbers >= P).any():
            for word in islice(_WORD.finditer(self.text), first, None):
                if not re.fullmatch("-?[0-9]+", word[0]):
                    raise self.error(word, f"{excerpt(word[0])} is not a number")
                if word[0][0] == "-" or int(word[0].lstrip("0")[:10] or 0) >= P:
                    raise self.error(word, f"{excerpt(word[0])} is outside 0 to {P - 1}")
            raise self.error(None, "the file is empty")
        left = len(numbers)
        for name, count in counts.items():
            if left < count:
                cause = f"the file ends after {left} of the {count} coefficients of {name}"
                raise self.error(None, cause)
            left -= count
        if left:
            extra = self.word(first + len(numbers) - left)
            raise self.error(extra, f"more numbers follow the {count} coefficients of {name}")
        return numbers


def _detect_format(source: _Source) -> Format:
    """By the first line, unless the line breaks were lost and only the other format adds up."""
    first, second, third = (source.word(index) for index in range(3))
    if first is None or second is None or third is None:
        return "luogu"
    alone = "\n" in source.text[first.end() : second.start()]
    pair = not alone and "\n" in source.text[second.end() : third.start()]
    if not pair and all(re.fullmatch("[0-9]{1,7}", word[0]) for word in (first, second)):
        n, m, count = int(first[0]), int(second[0]), len(source.text.split())
        as_luogu, as_library_checker = count == n + m + 4 and 1 <= m <= n, count == 2 * n + 1
        if as_luogu != as_library_checker:
            return "luogu" if as_luogu else "library-checker"
    return "library-checker" if alone else "luogu"


def read_input(data: bytes, name: str) -> Instance:
    source = _Source(data, name)
    if _detect_format(source) == "luogu":
        n = source.size(0, "n", MAX_LENGTH - 1)
        m = source.size(1, "m, which is at most n,", n)
        numbers = source.coefficients(2, {"F": n + 1, "G": m + 1})
        return Instance(numbers[: n + 1], numbers[n + 1 :], "luogu")
    count = source.size(0, "N", MAX_LENGTH)
    numbers = source.coefficients(1, {"F": count, "G": count})
    if numbers[count]:
        cause = "G(0) must be 0 in Library Checker's format (one number on the first line)"
        raise source.error(source.word(1 + count), cause)
    return Instance(numbers[:count], numbers[count:], "library-checker")


def read_answer(data: bytes, name: str, length: int) -> Numbers:
    return _Source(data, name).coefficients(0, {"the answer": length})
