"""The harness parses an input, calls a solution's `compose_mod(f, g, h)`, and writes the result."""

from collections.abc import Callable
from typing import Any

import numpy as np

from judge.problems.prime_field_compose_mod.formats import parted
from judge.problems.series import codec
from judge.problems.series.harness import written
from judge.problems.source import Numbers, Text
from solutions.mod_h import brent_kung, kedlaya_umans

ComposeMod = Callable[[Numbers, Numbers, Numbers], Any]

_METHODS = {
    "horner": brent_kung.horner,
    "brent_kung": brent_kung.compose_mod,
    "kedlaya_umans": kedlaya_umans.compose_mod,
}


def built_in(name: str) -> ComposeMod:
    return lambda *polynomials: _METHODS[name](*(a.astype(np.uint32) for a in polynomials))


def run(compose_mod: ComposeMod, clean_input: Text) -> bytes | memoryview:
    start = clean_input.find(b"\n") + 1
    lengths = list(map(int, clean_input[:start].split()))
    return written(compose_mod(*parted(codec.parse(clean_input, start, sum(lengths)), lengths)))
