"""Composition of power series over Z/q, for any 2 <= q < 2^31.

Nothing is imported before it is asked for, so that the judge can list the names without numba.
"""

from collections.abc import Callable
from importlib import import_module

from solutions.field import Words

# (f, g, n, q) -> f(g) mod x^n, for contiguous, reduced f and g; no length is 0 or over MAX_LENGTH.
Method = Callable[[Words, Words, int, int], Words]


def method(name: str) -> Method:
    compose: Method = import_module(f"solutions.rings.{name}").compose
    return compose
