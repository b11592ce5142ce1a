"""This is the default checker of users' problems: it compares two files token by token.

It needs bounded memory, however long a file or a token is. Its flags are those of the Kattis
package format's default output validator, and our own `exact_integers`.
"""

import hashlib
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal, localcontext
from itertools import islice
from math import isfinite, ulp
from pathlib import Path
from typing import NamedTuple, Self

from judge.common.errors import excerpt

CHUNK = 2**18

_DECIMAL = re.compile(rb"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")
_SWITCHES = ("case_sensitive", "space_change_sensitive", "exact_integers")
_TOLERANCES = {
    "float_absolute_tolerance": ["absolute"],
    "float_relative_tolerance": ["relative"],
    "float_tolerance": ["absolute", "relative"],
}


def flags_for(tolerance: float | None) -> tuple[str, ...]:
    """Return the flags for a suite's `tolerance`. Case counts, and two integers must be equal."""
    decimals = () if tolerance is None else ("exact_integers", "float_tolerance", repr(tolerance))
    return "case_sensitive", *decimals


@dataclass(frozen=True)
class Rules:
    """The rules say when two tokens count as equal. The two numbers are tolerances."""

    switches: frozenset[str]
    absolute: float | None = None
    relative: float | None = None

    @classmethod
    def of(cls, flags: Sequence[str]) -> Self:
        """Parse a validator's flags. An unknown flag or a missing number raises ValueError."""
        switches, tolerances, words = set(), dict[str, float](), iter(flags)
        for flag in words:
            if flag in _SWITCHES:
                switches.add(flag)
            elif flag not in _TOLERANCES:
                raise ValueError(f"the default validator has no flag {flag}")
            elif _DECIMAL.fullmatch((value := next(words, "")).encode()):
                tolerances |= dict.fromkeys(_TOLERANCES[flag], float(value))
            else:
                raise ValueError(f"the flag {flag} needs a number after it")
        return cls(frozenset(switches), **tolerances)

    def cased(self, word: bytes) -> bytes:
        """Return the word as it is compared: in lower case, unless case counts."""
        return word if "case_sensitive" in self.switches else word.lower()

    def accepts(self, expected: bytes, got: bytes) -> bool:
        if self.cased(expected) == self.cased(got):
            return True
        are_whole = all(word.lstrip(b"+-").isdigit() for word in (expected, got))
        is_exact = "exact_integers" in self.switches and are_whole
        if is_exact or self.absolute is self.relative is None:
            return False
        if not (_DECIMAL.fullmatch(expected) and _DECIMAL.fullmatch(got)):
            return False
        right, error = float(expected), abs(float(got) - float(expected))
        allowed = max(self.absolute or 0, (self.relative or 0) * abs(right))
        is_near_the_bound = abs(error - allowed) <= 4 * ulp(abs(right) + allowed)
        if isfinite(error) and is_near_the_bound:
            with suppress(ArithmeticError):  # an exponent of over 18 digits
                return self._accepts_exactly(Decimal(expected.decode()), Decimal(got.decode()))
        return isfinite(error) and error <= allowed

    def _accepts_exactly(self, right: Decimal, got: Decimal) -> bool:
        """Apply the tolerance in decimal, where binary rounding could change the verdict."""
        absolute, relative = (Decimal(repr(x or 0)) for x in (self.absolute, self.relative))
        with localcontext(prec=100):
            return abs(got - right) <= max(absolute, relative * abs(right))


class _Batch(NamedTuple):
    """A batch is the tokens of one chunk of a file, with what is needed to locate them."""

    words: list[bytes]
    text: bytes  # it starts with the first of the words, or with blanks before it
    line: int  # the number of the line in which the text starts
    words_before: int  # how many words that line has before the text


class _Reader:
    """A reader yields a file's tokens a chunk at a time. Blanks are tokens too, if they count."""

    def __init__(self, path: Path, rules: Rules) -> None:
        self._rules, self._with_blanks = rules, "space_change_sensitive" in rules.switches
        self._pattern = re.compile(rb"\s+|\S+" if self._with_blanks else rb"\S+")
        self._batches = self._read(path)
        self._batch, self._taken = _Batch([], b"", 1, 0), 0

    def _shortened(self, word: bytes) -> bytes:
        """Return the word, with most of it replaced by a hash if it is longer than a chunk.

        The result does not depend on where the chunks happened to cut the word.
        """
        while len(word) > CHUNK:
            digest = hashlib.sha256(self._rules.cased(word[:CHUNK])).hexdigest().encode()
            if word[:1].isspace():
                digest = bytes(b" \t"[byte >> bit & 1] for byte in digest for bit in range(7))
            else:
                digest = b"#" + digest
            word = word[:40] + digest + word[CHUNK:]
        return word

    def _read(self, path: Path) -> Iterator[_Batch]:
        carry, line, before, chunk = b"", 1, 0, b"start"
        with path.open("rb") as file:
            while chunk:
                text = carry + (chunk := file.read(CHUNK))
                words = self._pattern.findall(text) if self._with_blanks else text.split()
                is_cut = chunk and (self._with_blanks or not text[-1:].isspace())
                carry = words.pop() if is_cut else b""
                text, carry = text[: len(text) - len(carry)], self._shortened(carry)
                words[:1] = map(self._shortened, words[:1])
                yield _Batch(words, text, line, before)
                _, has_break, last_line = text.rpartition(b"\n")
                line, before = line + text.count(b"\n"), 0 if has_break else before
                before += len(last_line.split()) if has_break or self._with_blanks else len(words)

    def peek(self) -> list[bytes]:
        """Return the next tokens without consuming them. The list is empty only at the end."""
        while self._taken == len(self._batch.words) and (batch := next(self._batches, None)):
            self._batch, self._taken = batch, 0
        return self._batch.words[self._taken :]

    def skip(self, count: int) -> None:
        self._taken += count

    @property
    def place(self) -> str:
        """Return the line and the number of the next token, as a message gives them."""
        _, text, line, before = self._batch
        start = next(islice(self._pattern.finditer(text), self._taken, None)).start()
        _, has_break, same_line = text[:start].rpartition(b"\n")
        line += text.count(b"\n", 0, start)
        if has_break:
            before = 0
        return f"line {line}, token {before + len(same_line.split()) + 1}"


def _shown(word: bytes) -> str:
    text = word[:60].decode(errors="backslashreplace")
    return text if len(word) < 40 and _DECIMAL.fullmatch(word) else excerpt(text)


def _are_identical(a: Path, b: Path) -> bool:
    """Compare two files' bytes. `filecmp` would not do: it caches by size and modification time."""
    with a.open("rb") as first, b.open("rb") as second:
        while (chunk := first.read(CHUNK)) == second.read(CHUNK):
            if not chunk:
                return True
    return False


def first_difference(answer: Path, output: Path, rules: Rules) -> str | None:
    """Describe the first token of the output that the rules reject, or return None."""
    if _are_identical(answer, output):
        return None
    right, given = _Reader(answer, rules), _Reader(output, rules)
    while count := min(len(expected := right.peek()), len(got := given.peek())):
        if expected[:count] != got[:count]:
            for index, (wanted, word) in enumerate(zip(expected, got, strict=False)):
                if wanted != word and not rules.accepts(wanted, word):
                    given.skip(index)
                    return f"{given.place}: expected {_shown(wanted)}, got {_shown(word)}"
        right.skip(count)
        given.skip(count)
    if expected:
        return f"{right.place} of the answer: expected {_shown(expected[0])}, but the output ends"
    return f"{given.place}: expected the end of the output, got {_shown(got[0])}" if got else None
