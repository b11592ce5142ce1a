"""The input is the lengths of f, g and h, then their coefficients. The last of h is not 0."""

from typing import NamedTuple

import numpy as np

from judge.problems.series.formats import line_of
from judge.problems.source import Numbers, Source
from solutions.field import MAX_LENGTH, P


class Instance(NamedTuple):
    f: Numbers
    g: Numbers
    h: Numbers

    def written(self) -> bytes:
        return b"".join(map(line_of, (np.array([*map(len, self)]), *self)))


def parted(numbers: Numbers, lengths: list[int]) -> Instance:
    """Split one array of coefficients into f, g and h, which have these lengths."""
    return Instance(*np.split(numbers, np.cumsum(lengths[:2])))


def read_input(data: bytes, name: str) -> Instance:
    source = Source(data, name)
    lengths = {x: source.size(f"the length of {x}", MAX_LENGTH, 1 + (x == "h")) for x in "fgh"}
    instance = parted(numbers := source.remainders(lengths, P), list(lengths.values()))
    if not instance.h[-1]:
        raise source.error(source.word(len(numbers) + 2), "the last coefficient of h must not be 0")
    return instance
