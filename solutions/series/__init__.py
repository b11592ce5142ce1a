"""Composition of power series: four algorithms in four versions, found by name.

Nothing is imported before it is asked for, so that the judge can list the names without numba.
"""

from collections.abc import Callable
from importlib import import_module

from solutions.field import Words

ARITHMETIC_OF = {"v1": "direct", "v2": "direct", "v3": "lazy", "v4": "vector"}

# (f, g, n) -> f(g) mod x^n, for contiguous, reduced f and g; no length is 0 or over MAX_LENGTH.
Method = Callable[[Words, Words, int], Words]


def method(name: str) -> Method:
    from solutions.arithmetic.ring import Ring, SpectralRing

    algorithm, version = name.split("/")
    if name == "kinoshita_li/v4":
        from solutions.series.kinoshita_li_vector import compose

        return compose
    arithmetic = import_module(f"solutions.arithmetic.{ARITHMETIC_OF[version]}")
    is_tuned = version == "v4" and algorithm != "naive"  # which has nothing to tune
    module = import_module(f"solutions.series.{'' if is_tuned else 'survey.'}{algorithm}")
    if name == "kinoshita_li/v1":
        return lambda f, g, n: module.compose_sealed(f, g, n, Ring(arithmetic))
    if algorithm == "kinoshita_li":
        return lambda f, g, n: module.compose_spectral(f, g, n, arithmetic)
    ring = Ring if version == "v1" else SpectralRing
    return lambda f, g, n: module.compose(f, g, n, ring(arithmetic))
