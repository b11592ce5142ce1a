"""The input is the lengths of f, g and h, the precision in bits, and then the coefficients.

A coefficient is written like `a/b`, or like `a/b,c/d` if it has an imaginary part.
"""

import re
from fractions import Fraction
from typing import NamedTuple

from judge.problems.base.source import Source
from solutions.modular.gaussian import MOST_BITS, MOST_DEGREE, MOST_LENGTH, ONE, Gaussian

_RATIONAL = r"[-+]?[0-9]{1,4000}(?:/(?!0+\b)[0-9]{1,4000})?"  # Python reads 4300 digits
_GAUSSIAN = re.compile(f"({_RATIONAL})(?:,({_RATIONAL}))?")


class Instance(NamedTuple):
    f: list[Gaussian]
    g: list[Gaussian]
    h: list[Gaussian]
    bits: int

    @property
    def degree(self) -> int:
        return len(self.h) - 1

    def written(self) -> bytes:
        f, g, h, bits = self
        lines = (" ".join(f"{a},{b}" if b else str(a) for a, b in poly) for poly in (f, g, h))
        return "\n".join([f"{len(f)} {len(g)} {len(h)} {bits}", *lines, ""]).encode()


def _gaussian(word: str) -> Gaussian:
    if not (match := _GAUSSIAN.fullmatch(word)):
        raise ValueError("a number like 3, -1/2 or 1/2,-3, with at most 4000 digits in a row")
    return Fraction(match[1]), Fraction(match[2] or 0)


def read_input(source: Source) -> Instance:
    lengths = {x: source.size(f"the length of {x}", MOST_LENGTH) for x in "fg"}
    lengths["h"] = source.size("the length of h", MOST_DEGREE + 1, least=2)
    bits = source.size("bits", MOST_BITS // (lengths["h"] - 1))
    f, g, h = (source.polynomial(x, length, _gaussian) for x, length in lengths.items())
    if h[-1] != ONE:
        raise source.error(source.last, "h must be monic, so its last coefficient must be 1")
    source.end(f"the {len(h)} coefficients of h")
    return Instance(f, g, h, bits)
