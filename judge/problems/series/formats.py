"""This module reads and writes the input, in either of its two formats.

luogu            n m, then the n + 1 coefficients of F, then the m + 1 of G; 1 <= m <= n
library-checker  N, then N coefficients of F, then N of G; G(0) = 0
"""

import re
from typing import Literal, NamedTuple

import numpy as np

from judge.problems.base.residues import line_of
from judge.problems.base.source import Numbers, Source
from solutions.field import MAX_LENGTH, P

Format = Literal["luogu", "library-checker"]


class Instance(NamedTuple):
    f: Numbers
    g: Numbers
    format: Format

    def written(self) -> bytes:
        f, g = self.f, self.g
        header = [len(f) - 1, len(g) - 1] if self.format == "luogu" else [len(f)]
        return line_of(np.array(header)) + line_of(f) + line_of(g)


def format_of(clean_input: bytes) -> Format:
    return "luogu" if b" " in clean_input[: clean_input.index(b"\n")] else "library-checker"


def _detect_format(source: Source) -> Format:
    """Tell an input's format by whether its first line has one number or two.

    If the line breaks seem lost, and the count of numbers fits only one format, that one is taken.
    """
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


def read_input(source: Source) -> Instance:
    if _detect_format(source) == "luogu":
        n = source.size("n", MAX_LENGTH - 1)
        m = source.size("m, which is at most n,", n)
        numbers = source.remainders({"F": n + 1, "G": m + 1}, P)
        return Instance(numbers[: n + 1], numbers[n + 1 :], "luogu")
    count = source.size("N", MAX_LENGTH)
    numbers = source.remainders({"F": count, "G": count}, P)
    if numbers[count]:
        cause = "G(0) must be 0 in Library Checker's format (one number on the first line)"
        raise source.error(source.word(1 + count), cause)
    return Instance(numbers[:count], numbers[count:], "library-checker")
