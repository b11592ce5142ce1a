"""The judge reaches every built-in solution through `built_in`, and through nothing else.

To time an old commit, today's judge calls that commit's `built_in`. So this module's name, that
function's arguments and the names of the built-ins must stay, wherever the mathematics moves.

Nothing is imported before it is asked for, so that no built-in loads the kernels of another.
"""

from collections.abc import Callable
from functools import cache, partial
from importlib import import_module
from typing import Any, NamedTuple

import numpy as np

import solutions
from solutions.field import Words
from solutions.runtime.kernel_check import checked_call

Function = Callable[..., Any]
# (f, g, n) -> f(g) mod x^n, for contiguous, reduced f and g; no length is 0 or over MAX_LENGTH.
SeriesMethod = Callable[[Words, Words, int], Words]
RingMethod = Callable[[Words, Words, int, int], Words]  # the same, with the modulus last


def built_in(problem: str, name: str | None = None) -> Function:
    """Return a built-in, with the arguments of a user's function solution of that problem.

    Without a name, it is the library's own choice of method.
    """
    return _BY_PROBLEM[problem](name)


@cache
def series_method(name: str, **parameters: int) -> SeriesMethod:
    """Return the method of a name such as "chunking/v2". Version 4 has its new kernels checked."""
    load = partial(unchecked_series_method, name, **parameters)
    if not name.endswith("/v4"):
        return load()
    return lambda f, g, n: checked_call(load, "compose", {"f": f, "g": g, "n": n})


class Recipe(NamedTuple):
    """Each built-in but kinoshita_li/v4 is `module.function(f, g, n, ring(arithmetic))`."""

    module: str
    function: str
    ring: str  # a class of `solutions.arithmetic.ring`
    arithmetic: str  # a module


def recipe_of(name: str) -> Recipe:
    algorithm, version = name.split("/")
    is_tuned = version == "v4" and algorithm != "naive"  # which has nothing to tune
    module = f"composition.{algorithm}_v4" if is_tuned else f"survey.{algorithm}"
    function, ring = "compose", "Ring" if version == "v1" else "SpectralRing"
    if algorithm == "kinoshita_li":
        function, ring = "compose_sealed" if version == "v1" else "compose_spectral", "Ring"
    arithmetic = f"solutions.arithmetic.{_ARITHMETICS[version]}"
    return Recipe(f"solutions.{module}", function, ring, arithmetic)


def unchecked_series_method(name: str, **parameters: int) -> SeriesMethod:
    if name == "kinoshita_li/v4":
        from solutions.composition import kinoshita_li_v4

        return kinoshita_li_v4.compose
    recipe = recipe_of(name)
    compose = getattr(import_module(recipe.module), recipe.function)
    ring = getattr(import_module("solutions.arithmetic.ring"), recipe.ring)
    arithmetic = import_module(recipe.arithmetic)
    return lambda f, g, n: compose(f, g, n, ring(arithmetic), **parameters)


def ring_method(name: str) -> RingMethod:
    """Return a method of composition over Z/q, such as "bernstein"."""
    module = f"{name}_mod_q" if name in ("chunking", "kinoshita_li") else name
    compose: RingMethod = import_module(f"solutions.composition.{module}").compose
    return compose


def _words(coefficients: Any) -> Words:
    return np.asarray(coefficients, np.uint32)


def _series(name: str | None) -> Function:
    if name is None:
        return solutions.compose
    compose = series_method(name)

    def solve(f: Any, g: Any, **parameters: int) -> Words:
        method = series_method(name, **parameters) if parameters else compose
        return method(_words(f), _words(g), len(f))

    return solve


def _reversion(name: str | None) -> Function:
    if name is None:
        return solutions.revert
    from solutions.series import reversion

    revert = {
        "lagrange": reversion.by_lagrange,
        "baby_giant": reversion.by_baby_and_giant_steps,
        "newton": reversion.by_newton,
        "power_projection": reversion.revert,
    }[name]
    return lambda f: revert(_words(f), len(f))


def _compose_mod(name: str | None) -> Function:
    if name is None:
        return solutions.compose_mod
    from solutions.mod_h import brent_kung, kedlaya_umans

    methods: dict[str, Function] = {
        "horner": brent_kung.horner,
        "brent_kung": brent_kung.compose_mod,
        "kedlaya_umans": kedlaya_umans.compose_mod,
    }
    return lambda f, g, h: methods[name](_words(f), _words(g), _words(h))


def _finite_rings(name: str | None) -> Function:
    if name is None:
        return lambda f, g, q: solutions.compose(f, g, modulus=q)
    compose = ring_method(name)
    return lambda f, g, q: compose(_words(f), _words(g), len(f), q)


def _extension_fields(name: str | None) -> Function:
    from solutions import extension

    if name is None:
        return extension.compose
    compose = import_module(f"solutions.extension.{name}").compose
    return lambda f, g, p, h: compose(_words(f), _words(g), len(f), p, tuple(h.tolist()))


def _integer_composition(name: str | None) -> Function:
    from solutions.integer.methods import composition_method

    return composition_method(name or "balanced")


def _integer_division(name: str | None) -> Function:
    from solutions.integer.methods import quotient_method

    return quotient_method(name or "short")


def _modular_composition(name: str | None) -> Function:
    from solutions import modular

    return partial(modular.compose, method=name or "baby_giant")


_ARITHMETICS = {"v1": "direct", "v2": "direct", "v3": "lazy", "v4": "vector"}
_BY_PROBLEM = {
    "series": _series,
    "reversion": _reversion,
    "compose-mod": _compose_mod,
    "finite-rings": _finite_rings,
    "extension-fields": _extension_fields,
    "integer-composition": _integer_composition,
    "integer-division": _integer_division,
    "modular-composition": _modular_composition,
}
