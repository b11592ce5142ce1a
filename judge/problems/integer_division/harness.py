"""The harness calls a solution's `quotient(f, g)` on each division, and writes the results."""

from collections.abc import Callable
from typing import Any

from judge.problems.integer_division.formats import divisions_of
from judge.problems.integer_text import written
from judge.problems.source import Text

Quotient = Callable[[list[int], list[int]], Any]


def built_in(name: str) -> Quotient:
    from solutions.integer.methods import quotient_method

    return quotient_method(name)


def run(quotient: Quotient, clean_input: Text) -> bytes:
    clean_input = bytes(clean_input)  # which lets go of a mapped file
    lines = []
    for division in divisions_of(clean_input):
        length = division.answer_length  # before the function can change its arguments
        lines.append(written(quotient(*division), length))
    return b"".join(lines)
