"""The harness parses an input, calls a solution's `compose(f, g)`, and writes the result."""

from collections.abc import Callable
from typing import Any

from judge.problems.integer_composition.formats import Instance
from judge.problems.integer_text import written
from judge.problems.source import Text

Compose = Callable[[list[int], list[int]], Any]


def built_in(name: str) -> Compose:
    from solutions.integer.methods import composition_method

    return composition_method(name)


def run(compose: Compose, clean_input: Text) -> bytes:
    clean_input = bytes(clean_input)  # which lets go of a mapped file
    instance = Instance.of(clean_input)
    length = instance.answer_length  # before the function can change its arguments
    return written(compose(*instance), length)
