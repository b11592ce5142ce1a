"""The harness parses an input, calls a solution's `revert(f)`, and writes the result."""

from collections.abc import Callable
from typing import Any

import numpy as np

from judge.problems.series import codec
from judge.problems.series.harness import written
from judge.problems.source import Numbers, Text
from solutions.series import reversion

Revert = Callable[[Numbers], Any]

_METHODS = {
    "lagrange": reversion.by_lagrange,
    "baby_giant": reversion.by_baby_and_giant_steps,
    "newton": reversion.by_newton,
    "power_projection": reversion.revert,
}


def built_in(name: str) -> Revert:
    return lambda f: _METHODS[name](f.astype(np.uint32), len(f))


def run(revert: Revert, clean_input: Text) -> bytes | memoryview:
    start = clean_input.find(b"\n") + 1
    return written(revert(codec.parse(clean_input, start, int(clean_input[:start]))))
