"""Composition of power series: four algorithms in four versions, found by name.

Nothing is imported before it is asked for, so that the judge can list the names without numba.
"""

from collections.abc import Callable
from functools import cache
from importlib import import_module

from solutions.field import Words
from solutions.kernel_check import checked_call

ARITHMETIC_OF = {"v1": "direct", "v2": "direct", "v3": "lazy", "v4": "vector"}

# (f, g, n) -> f(g) mod x^n, for contiguous, reduced f and g; no length is 0 or over MAX_LENGTH.
Method = Callable[[Words, Words, int], Words]


@cache
def method(name: str) -> Method:
    """Return the method of a name such as "chunking/v2". Version 4 has its new kernels checked."""
    if not name.endswith("/v4"):
        return _unchecked_method(name)

    def load() -> Method:  # by name, as a failed check has this package imported again
        found: Method = import_module(__name__)._unchecked_method(name)
        return found

    return lambda f, g, n: checked_call(load, "compose", {"f": f, "g": g, "n": n})


def _unchecked_method(name: str) -> Method:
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
