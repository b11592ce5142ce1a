"""This module makes one solution for each value of --param, and sees that each is obeyed."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from judge.common.errors import UsageError
from judge.problems.base.problem import Problem
from judge.submissions.build import CompileError, built
from judge.submissions.commands import is_like_gcc
from judge.submissions.parameters import (
    Choices,
    combinations_of,
    is_mentioned,
    keywords_of,
    parse_choices,
    variant_name,
)
from judge.submissions.python_syntax import imported_beside
from judge.submissions.solution import (
    BrokenSolution,
    BuiltInSolution,
    FunctionSolution,
    ProgramSolution,
    Solution,
    with_parameters,
)
from judge.workflows.session import Session


def _takes(solution: Solution, name: str, problem: Problem, session: Session) -> bool:
    if isinstance(solution, BrokenSolution):
        return False
    if isinstance(solution, BuiltInSolution):
        return name in problem.built_ins[solution.method].parameters
    if isinstance(solution, FunctionSolution):
        keywords = solution.keywords or keywords_of(solution.path, problem.function)
        return keywords is None or name in keywords
    files = session.files_of(solution)
    if solution.language.is_python:
        return is_mentioned(name, imported_beside(solution.path))
    own = (x for x in files.listed() or [solution.path] if not files.is_the_systems(x))
    return is_mentioned(name, own)


def _variants(solution: Solution, choices: Choices) -> Iterator[Solution]:
    if isinstance(solution, BrokenSolution) or not choices:
        yield solution
        return
    stem, kept = solution.name, solution.project.parameters
    if "[" in stem and kept:  # the suite has given it parameters, of which its name shows some
        stem, _, shown = stem.rpartition("[")
        kept = {x: value for x, value in kept.items() if f",{x}=" in f",{shown}"}
    else:
        kept = {}
    for values in combinations_of(choices):
        yield replace(with_parameters(solution, values), name=variant_name(stem, kept | values))


def _builds_alike(variants: Iterable[ProgramSolution], session: Session) -> bool:
    try:
        return len({built(session.files_of(x)).name for x in variants}) == 1
    except CompileError:
        return False


def _changes_nothing(name: str, variants: Sequence[ProgramSolution], session: Session) -> bool:
    """Tell whether a macro leaves the program the same, whatever the other macros are."""
    groups: dict[str, dict[str, ProgramSolution]] = {}
    for variant in variants:
        values = variant.project.parameters
        others = {x: value for x, value in values.items() if x != name}
        groups.setdefault(str(others), {})[values[name]] = variant
    for group in groups.values():
        compared = list(group.values())
        if len(compared) == 1:
            # A lone value is compared with none, and with one that fails wherever it is used.
            [lone] = compared
            others = {x: value for x, value in lone.project.parameters.items() if x != name}
            for probe in others | {name: "@"}, others:
                compared.append(replace(lone, project=replace(lone.project, parameters=probe)))
        if not _builds_alike(compared, session):
            return False
    return True


def _require_different_builds(solutions: Sequence[Solution], session: Session) -> None:
    """Refuse a macro that changes nothing, as when the source defines it again."""
    takers: dict[tuple[Path, str], list[ProgramSolution]] = {}
    for solution in solutions:
        if isinstance(solution, ProgramSolution) and is_like_gcc(solution.language.build):
            for name in solution.project.parameters:
                takers.setdefault((solution.path, name), []).append(solution)
    for (path, name), variants in takers.items():
        if _changes_nothing(name, variants, session):
            raise UsageError(
                f"{path.name} builds to the same program for every value of {name}; "
                "if it has a #define of it, put that inside #ifndef"
            )


def with_variants(
    solutions: Sequence[Solution], problem: Problem, session: Session
) -> list[list[Solution]]:
    """Return the variants of each solution. One that takes no parameter of --param stays alone."""
    choices = parse_choices(session.options.param or ())
    taken = [
        {x: y for x, y in choices.items() if _takes(s, x, problem, session)} for s in solutions
    ]
    for name in choices.keys() - {name for own in taken for name in own}:
        raise UsageError(
            f"--param {name}: no solution here takes it. A function needs a keyword argument of "
            "that name, C and C++ a macro, and any other program a variable of its environment"
        )
    families = [list(_variants(x, own)) for x, own in zip(solutions, taken, strict=True)]
    require_obeyed([solution for family in families for solution in family], problem, session)
    return families


def require_obeyed(solutions: Sequence[Solution], problem: Problem, session: Session) -> None:
    """Raise UsageError if a solution has a parameter that would have no effect, or is illegal."""
    for solution in (x for x in solutions if not isinstance(x, BrokenSolution)):
        for name, value in solution.project.parameters.items():
            if not _takes(solution, name, problem, session):
                raise UsageError(f"{solution.name} takes no parameter {name}")
            if name in solution.project.environment:
                raise UsageError(f"{solution.name}: {name} is both a parameter and set by --env")
            if isinstance(solution, BuiltInSolution) and not (value.isdecimal() and int(value)):
                raise UsageError(f"{solution.name}: {name} must be a whole number, from 1 up")
    _require_different_builds(solutions, session)
