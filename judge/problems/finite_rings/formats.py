"""The input is n and q, then the n coefficients of f, then the n of g."""

from typing import NamedTuple

from judge.problems.series.formats import line_of
from judge.problems.source import Numbers, Source
from solutions.field import MAX_LENGTH, MAX_MODULUS


class Instance(NamedTuple):
    f: Numbers
    g: Numbers
    q: int

    def written(self) -> bytes:
        return b"%d %d\n" % (len(self.f), self.q) + line_of(self.f) + line_of(self.g)


def read_input(data: bytes, name: str) -> Instance:
    source = Source(data, name)
    n, q = source.size("n", MAX_LENGTH), source.size("q", MAX_MODULUS, least=2)
    numbers = source.remainders({"f": n, "g": n}, q)
    return Instance(numbers[:n], numbers[n:], q)
