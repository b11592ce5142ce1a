"""The input is the number of divisions, and for each the lengths and coefficients of f and g."""

from collections.abc import Iterator
from typing import NamedTuple

from judge.problems.integer_text import integers_of, line_of, parse
from judge.problems.source import Source
from solutions.integer.limits import check_division

MOST_DIVISIONS, MOST_LENGTH = 10**5, 2**20


class Division(NamedTuple):
    f: list[int]
    g: list[int]

    @property
    def answer_length(self) -> int:
        return max(len(self.f) - len(self.g) + 1, 1)


def written(divisions: list[Division]) -> bytes:
    parts = (b"%d %d\n" % (len(f), len(g)) + line_of(f) + line_of(g) for f, g in divisions)
    return b"%d\n" % len(divisions) + b"".join(parts)


def divisions_of(clean_input: bytes) -> Iterator[Division]:
    lines = clean_input.splitlines()
    return map(Division, map(integers_of, lines[2::3]), map(integers_of, lines[3::3]))


def _division(source: Source) -> Division:
    lengths = {x: source.size(f"the length of {x}", MOST_LENGTH) for x in "fg"}
    f, g = (source.polynomial(x, length, parse) for x, length in lengths.items())
    if not g[-1]:
        cause = "the last coefficient of g is 0" if any(g) else "division by the zero polynomial"
        raise source.error(source.last, cause)
    try:
        check_division(f, g)
    except ValueError as error:
        raise source.error(source.last, str(error)) from None
    return Division(f, g)


def read_input(data: bytes, name: str) -> list[Division]:
    source = Source(data, name)
    count = source.size("the number of divisions", MOST_DIVISIONS)
    divisions = [_division(source) for _ in range(count)]
    source.end(f"division {count}, the last")
    return divisions
