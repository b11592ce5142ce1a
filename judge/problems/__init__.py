"""This package holds the built-in problems.

Each is a subpackage with one `BuiltInProblem`, and has one line in `PROBLEMS`.
"""

from functools import cache
from pkgutil import resolve_name

from judge.problems.problem import BuiltInProblem, Problem

ANY = "any"

# The classes are given by name, so that a command imports only the problem that it needs.
PROBLEMS = {
    "series": "series.problem:Series",
    "reversion": "reversion.problem:Reversion",
    "compose-mod": "prime_field_compose_mod.problem:ComposeMod",
    "integer-composition": "integer_composition.problem:IntegerComposition",
    "integer-division": "integer_division.problem:IntegerDivision",
    "finite-rings": "finite_rings.problem:FiniteRings",
    "extension-fields": "extension_fields.problem:ExtensionFields",
    "modular-composition": "complex_compose_mod.problem:ModularComposition",
}


@cache
def built_in_problem(name: str) -> BuiltInProblem:
    problem: BuiltInProblem = resolve_name(f"{__name__}.{PROBLEMS[name]}")()
    return problem


def problem_named(name: str) -> Problem:
    return Problem() if name == ANY else built_in_problem(name)
