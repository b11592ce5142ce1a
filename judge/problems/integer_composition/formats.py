"""The input is the lengths of f and g, then the coefficients of f, then those of g."""

from typing import NamedTuple, Self

from judge.common.errors import UsageError
from judge.problems.integer_text import integers_of, line_of, parse
from judge.problems.source import Source
from solutions.integer.limits import (
    MOST_COMPOSITION_BITS,
    WORD,
    check_composition,
    composition_length,
)

MOST_LENGTH = MOST_COMPOSITION_BITS // WORD


class Instance(NamedTuple):
    f: list[int]
    g: list[int]

    @classmethod
    def of(cls, clean_input: bytes) -> Self:
        return cls(*map(integers_of, clean_input.splitlines()[1:]))

    @property
    def answer_length(self) -> int:
        return composition_length(len(self.f), len(self.g))

    def written(self) -> bytes:
        return b"%d %d\n" % (len(self.f), len(self.g)) + line_of(self.f) + line_of(self.g)


def read_input(data: bytes, name: str) -> Instance:
    source = Source(data, name)
    lengths = {x: source.size(f"the length of {x}", MOST_LENGTH) for x in "fg"}
    f, g = (source.polynomial(x, length, parse) for x, length in lengths.items())
    source.end(f"the {len(g)} coefficients of g")
    try:
        check_composition(f, g)
    except ValueError as error:
        raise UsageError(f"{name}: {error}") from None
    return Instance(f, g)
