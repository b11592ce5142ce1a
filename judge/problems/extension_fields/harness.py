"""The harness parses an input, calls a solution's `compose(f, g, p, h)`, and writes the result."""

from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from typing import Any

import numpy as np

from judge.problems.extension_fields.formats import folded, header_of
from judge.problems.series import codec
from judge.problems.series.harness import written
from judge.problems.source import Numbers, Text

Compose = Callable[[Numbers, Numbers, int, Numbers], Any]


def built_in(name: str) -> Compose:
    compose = import_module(f"solutions.extension.{name}").compose
    return lambda f, g, p, h: compose(
        f.astype(np.uint32), g.astype(np.uint32), len(f), p, tuple(h.tolist())
    )


def run(compose: Compose, clean_input: Text) -> bytes:
    p, h, n, m, start = header = header_of(clean_input)
    rows = codec.parse(clean_input, start, (n + m) * header.k).reshape(n + m, -1)
    result = compose(rows[:n], rows[n:], p, h)
    with suppress(ValueError):  # it is ragged, and the checker will say that it has no numbers
        result = np.ravel(result) if np.ndim(result) == 2 else result
    return folded(written(result), header.k)
