"""The mathematics of polyjudge. The library is what `dir(solutions)` lists; all else is internal.

A series is a sequence of integers, lowest degree first, which are reduced first. An empty one is
zero. Each function takes any modulus from 2 to 2^31 - 1, and returns an int64 array. It raises
TypeError for what is no such sequence, and ValueError for a series longer than MAX_LENGTH, or where
the mathematics has no answer.
"""

from importlib import import_module
from types import ModuleType

from solutions.api.arithmetic import exp, inverse, log, multiply, power, taylor_shift
from solutions.api.composition import compose, compose_mod, iterate, power_projection, revert
from solutions.api.transforms import intt, ntt
from solutions.field import MAX_LENGTH

__all__ = [
    "MAX_LENGTH",
    "compose",
    "compose_mod",
    "exp",
    "intt",
    "inverse",
    "iterate",
    "log",
    "multiply",
    "ntt",
    "power",
    "power_projection",
    "revert",
    "taylor_shift",
]
_PACKAGES = ("extension", "integer", "modular")


def __getattr__(name: str) -> ModuleType:
    if name not in _PACKAGES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return import_module(f"{__name__}.{name}")


def __dir__() -> list[str]:
    return [*__all__, *_PACKAGES]
