"""The harness parses an input, calls a solution's `compose(f, g, q)`, and writes the result."""

from collections.abc import Callable
from typing import Any

import numpy as np

from judge.problems.series import codec
from judge.problems.series.harness import written
from judge.problems.source import Numbers, Text
from solutions.built_ins import ring_method

Compose = Callable[[Numbers, Numbers, int], Any]


def built_in(name: str) -> Compose:
    compose = ring_method(name)
    return lambda f, g, q: compose(f.astype(np.uint32), g.astype(np.uint32), len(f), q)


def run(compose: Compose, clean_input: Text) -> bytes | memoryview:
    start = clean_input.find(b"\n") + 1
    n, q = map(int, clean_input[:start].split())
    numbers = codec.parse(clean_input, start, 2 * n)
    return written(compose(numbers[:n], numbers[n:], q))
