"""Runs a `compose(f, g)` on the bytes of an input, and gives the bytes of its output."""

import operator
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

from judge.problems.series import codec
from judge.problems.source import Numbers, Text
from solutions.built_ins import series_method
from solutions.field import Words

Compose = Callable[[Numbers, Numbers], Any]


class _BuiltIn:
    """A built-in method, for which the input is read straight into the words that it takes."""

    def __init__(self, name: str) -> None:
        self._compose = series_method(name)

    def __call__(self, f: Numbers, g: Numbers) -> Words:
        return self._compose(np.asarray(f, np.uint32), np.asarray(g, np.uint32), len(f))


def built_in(name: str) -> Compose:
    return _BuiltIn(name)


def written(result: Any) -> bytes | memoryview:
    """Return the text of whatever a solution gave, so that the checker can say what is wrong."""
    with suppress(ValueError):  # it is ragged, or empty
        array = np.asarray(result)
        if array.ndim == 1 and array.dtype.kind in "iu" and 0 <= array.min() <= array.max() < 2**32:
            return codec.line_of(np.require(array, np.uint32, ["C", "W", "A"]))
    if isinstance(result, str | bytes) or not hasattr(result, "__iter__"):
        return f"<{type(result).__name__}>".encode()
    words = (
        str(operator.index(item)) if np.ndim(item) == 0 and hasattr(item, "__index__") else None
        for item in result
    )
    return " ".join(word or "<not-an-integer>" for word in words).encode()


def run(compose: Compose, clean_input: Text) -> bytes | memoryview:
    start = clean_input.find(b"\n") + 1
    sizes = [int(word) for word in clean_input[:start].split()]
    f_length, g_length = (sizes[0] + 1, sizes[1] + 1) if len(sizes) == 2 else sizes * 2
    kind = np.uint32 if isinstance(compose, _BuiltIn) else np.int64
    numbers = codec.parse(clean_input, start, f_length + g_length, kind)
    del clean_input  # a program that streams its input never holds it either
    return written(compose(numbers[:f_length], numbers[f_length:]))


run(lambda f, _: f, b"1\n0\n0\n")  # compiles the codec before any time is taken
