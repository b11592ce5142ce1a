"""This module reads a user's input or answer file, with errors that give a line and a column."""

import re
from collections.abc import Callable
from itertools import islice
from mmap import mmap
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from judge.common.errors import UsageError, excerpt
from judge.common.text import decode

Value = TypeVar("Value")
Numbers = NDArray[np.int64]
Text = bytes | mmap  # a run gets its input as a mapped file

_FULL_WIDTH_DIGITS = {0xFF10 + digit: str(digit) for digit in range(10)}
_WORD = re.compile(r"[^ \t\n\f\v]+")


class Source:
    """A source reads the whitespace-separated words of a file, in order."""

    def __init__(self, data: bytes, name: str) -> None:
        self.name, self.text = name, decode(data, name)
        if not self.text.isascii():
            self.text = self.text.translate(_FULL_WIDTH_DIGITS)
        self._unread, self._read = _WORD.finditer(self.text), 0
        self.last: re.Match[str] | None = None  # the word that was read last

    def word(self, index: int) -> re.Match[str] | None:
        """Return the word at this index from the file's start, or None if there are too few."""
        return next(islice(_WORD.finditer(self.text), index, None), None)

    def error(self, word: re.Match[str] | None, cause: str) -> UsageError:
        """Return an error that points at the word, or at the file's last line if `word` is None."""
        if word is None:
            return UsageError(f"{self.name}: line {self.text.rstrip().count(chr(10)) + 1}: {cause}")
        line = self.text.count("\n", 0, word.start()) + 1
        column = word.start() - self.text.rfind("\n", 0, word.start())
        return UsageError(f"{self.name}: line {line}, column {column}: {cause}")

    def _next(self) -> re.Match[str] | None:
        self.last, self._read = next(self._unread, None), self._read + 1
        return self.last

    def size(self, name: str, most: int, least: int = 1) -> int:
        """Read the next word as a whole number from `least` to `most`. Errors call it `name`."""
        word = self._next()
        if word is None:
            raise self.error(None, f"the file ends where {name} should be")
        if not re.fullmatch("[0-9]{1,99}", word[0]) or not least <= int(word[0]) <= most:
            cause = f"{name} must be a whole number from {least} to {most}, not {excerpt(word[0])}"
            raise self.error(word, cause)
        return int(word[0])

    def polynomial(self, name: str, count: int, parse: Callable[[str], Value]) -> list[Value]:
        """Read the next `count` words as the coefficients of the polynomial `name`.

        For a bad word, `parse` raises ValueError with what it should be, such as "an integer".
        """
        values: list[Value] = []
        while len(values) < count:
            if (word := self._next()) is None:
                cause = f"the file ends after {len(values)} of the {count} coefficients of {name}"
                raise self.error(None, cause)
            try:
                values.append(parse(word[0]))
            except ValueError as error:
                raise self.error(word, f"{excerpt(word[0])} is not {error}") from None
        return values

    def end(self, after: str) -> None:
        """Raise if any word is left. `after` names what should have ended the file."""
        if word := self._next():
            raise self.error(word, f"more numbers follow {after}")

    def remainders(self, counts: dict[str, int], modulus: int) -> Numbers:
        """Read the rest of the file at once, as numbers from 0 to `modulus` - 1.

        `counts` has each polynomial's name and length. They are returned as one array, in order.
        """
        first = self._read
        plain = not self.text.encode().translate(None, b"0123456789 \t\n\f\v")
        text = self.text.strip()
        # A number too large for 64 bits is read as the largest that fits, which is out of range.
        numbers = np.fromstring(text, np.int64, sep=" ")[first:] if plain and text else None
        if numbers is None or (numbers >= modulus).any():
            for word in self._unread:
                if not re.fullmatch("-?[0-9]+", word[0]):
                    raise self.error(word, f"{excerpt(word[0])} is not a number")
                if word[0][0] == "-" or int(word[0].lstrip("0")[:11] or 0) >= modulus:
                    raise self.error(word, f"{excerpt(word[0])} is outside 0 to {modulus - 1}")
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
