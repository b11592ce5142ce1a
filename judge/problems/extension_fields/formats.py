"""The input is p and k, the k + 1 coefficients of h, n and m, then n rows of f and m rows of g.

A row is one coefficient of a series: a polynomial in t, as k numbers. The answer is n rows.
"""

from typing import NamedTuple

import numpy as np

from judge.problems.series.formats import line_of
from judge.problems.source import Numbers, Source, Text
from solutions.extension import MAX_DEGREE, MAX_NUMBERS
from solutions.field import MAX_MODULUS
from solutions.moduli import least_prime_factor


class Instance(NamedTuple):
    f: Numbers
    g: Numbers
    p: int
    h: Numbers

    def written(self) -> bytes:
        f, g, p, h = self
        header = b"%d %d\n%b%d %d\n" % (p, len(h) - 1, line_of(h), len(f), len(g))
        return header + lines_of(f) + lines_of(g)


class Header(NamedTuple):
    p: int
    h: Numbers
    n: int
    m: int
    end: int  # the offset of the first row

    @property
    def k(self) -> int:
        return len(self.h) - 1


def header_of(clean_input: Text) -> Header:
    end = 0
    for _ in range(3):
        end = clean_input.find(b"\n", end) + 1
    p, _, *h, n, m = map(int, clean_input[:end].split())
    return Header(p, np.array(h, np.int64), n, m, end)


def folded(line: bytes | memoryview, k: int) -> bytes:
    """Return the line with a line break in place of every k-th space."""
    text = np.frombuffer(line, np.uint8).copy()
    text[np.flatnonzero(text == ord(" "))[k - 1 :: k]] = ord("\n")
    return text.tobytes()


def lines_of(rows: Numbers) -> bytes:
    return folded(line_of(rows.ravel()), rows.shape[1])


def prime_fault(p: int) -> str | None:
    """Return a message that says why p is not a prime, or None if it is one."""
    factor = least_prime_factor(p)
    return None if factor == p else f"p must be a prime, and {p} is a multiple of {factor}"


def read_rows(source: Source, lengths: dict[str, int], k: int, p: int) -> Numbers:
    """Read the rest of the file as one matrix. `lengths` has each series' name and its rows."""
    counts = {f"{name} ({rows} by {k})": rows * k for name, rows in lengths.items()}
    return source.remainders(counts, p).reshape(-1, k)


def read_input(data: bytes, name: str) -> Instance:
    source = Source(data, name)
    p = source.size("p", MAX_MODULUS, least=2)
    if fault := prime_fault(p):
        raise source.error(source.last, fault)
    k = source.size("k", MAX_DEGREE)
    h = [source.size(f"the coefficient of t^{i} in h", p - 1, least=0) for i in range(k + 1)]
    if h[-1] != 1:
        cause = f"h must be monic: the last of its {k + 1} coefficients must be 1, not {h[-1]}"
        raise source.error(source.last, cause)
    n = source.size("n, the length of f,", MAX_NUMBERS // k)
    m = source.size("m, the length of g,", n)
    rows = read_rows(source, {"f": n, "g": m}, k, p)
    return Instance(rows[:n], rows[n:], p, np.array(h, np.int64))
