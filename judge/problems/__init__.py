"""This package holds the built-in problems.

Each is a subclass of `BuiltInProblem`, in a module of its own, and has one line in `PROBLEMS`.
"""

from functools import cache
from pkgutil import resolve_name
from typing import Any

from judge.problems.base.problem import BuiltInProblem, Problem

ANY = Problem.name

# The classes are given by name, so that a command imports only the problem that it needs.
PROBLEMS = {
    "series": "series.problem:Series",
    "reversion": "reversion:Reversion",
    "compose-mod": "compose_mod:ComposeMod",
    "integer-composition": "integer_composition:IntegerComposition",
    "integer-division": "integer_division:IntegerDivision",
    "finite-rings": "finite_rings:FiniteRings",
    "extension-fields": "extension_fields:ExtensionFields",
    "modular-composition": "modular_composition.problem:ModularComposition",
}


@cache
def built_in_problem(name: str) -> BuiltInProblem[Any, Any]:
    problem: BuiltInProblem[Any, Any] = resolve_name(f"{__name__}.{PROBLEMS[name]}")()
    return problem


def problem_named(name: str) -> Problem:
    return Problem() if name == ANY else built_in_problem(name)
