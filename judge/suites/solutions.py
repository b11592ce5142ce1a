"""This module turns the names of solutions, from a suite or a command, into `Solution`s."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from judge.common.errors import UsageError, suggestion
from judge.common.paths import absolute
from judge.expectations.settings import matches
from judge.results import Verdict
from judge.submissions.solution import (
    BrokenSolution,
    BuildOptions,
    FileSolution,
    MissingTool,
    ProgramSolution,
    Solution,
    find_solution,
    with_parameters,
    without_dos_ending,
)
from judge.suites.suite import Suite

Named = str | Callable[..., Any]  # a built-in, a path, or a function of this process


def _with_suite_includes(build_options: BuildOptions, suite: Suite) -> BuildOptions:
    return replace(build_options, includes=(*build_options.includes, *suite.includes))


def _bundled(name: str, path: Path, suite: Suite, build_options: BuildOptions) -> Solution | None:
    """Return the solution as the suite's package builds it, or None if that changes nothing."""
    bundler = suite.user_problem and suite.user_problem.bundler
    try:
        return (
            bundler.submission(name, absolute(path), build_options)
            if bundler and path.exists()
            else None
        )
    except UsageError as error:
        raise type(error)(f"{name}: {error}") from None


def _solution_at(name: str, suite: Suite, build_options: BuildOptions, folder: Path) -> Solution:
    """Return the built-in with this name, or the solution at this path from `folder`."""
    solution = _bundled(name, folder.resolve() / name, suite, build_options)
    solution = solution or _with_suite_files(
        find_solution(name, suite.problem, build_options, folder), suite
    )
    return without_dos_ending(solution) if isinstance(solution, ProgramSolution) else solution


def named_solution(name: Named, suite: Suite, build_options: BuildOptions) -> Solution:
    """Return the solution that a command or a call names. A path starts at the current folder."""
    build_options = _with_suite_includes(build_options, suite)
    if isinstance(name, str):
        return _solution_at(name, suite, build_options, Path())
    from judge.submissions.pickled import pickled_solution

    return pickled_solution(name, suite.problem, build_options)


def _with_suite_files(solution: Solution, suite: Suite) -> Solution:
    """Add the problem's headers, and the suite's other solutions, which the sandbox then hides."""
    if not isinstance(solution, FileSolution):
        return solution
    others, gathered = suite.files
    includes = (*solution.project.includes, *suite.includes_of(solution.path))
    project = replace(solution.project, others=others, gathered=gathered, includes=includes)
    return replace(solution, project=project)


def _listed_solution(name: str, suite: Suite, build_options: BuildOptions) -> Solution:
    """Return one of the suite's solutions.

    If it cannot be loaded, that is an error when the suite names it outright. When it came from a
    folder, a pattern or a package, it gets CE or JE, so that the others are still judged.
    """
    column = suite.solutions[name]
    try:
        found = _solution_at(column.source, suite, build_options, suite.path.parent)
        assert not isinstance(found, BrokenSolution)
        return replace(with_parameters(found, column.parameters), name=name)
    except UsageError as error:
        if name not in suite.gathered and not suite.validation:
            raise
        verdict = Verdict.JE if isinstance(error, MissingTool) else Verdict.CE
        return BrokenSolution(name, verdict, str(error))


def suite_solutions(
    suite: Suite, only: Sequence[str], build_options: BuildOptions
) -> list[Solution]:
    """Return the suite's solutions: all, or those that match a name or a pattern in `only`."""
    if not suite.solutions and not suite.left_out:
        raise UsageError(
            f"suite {suite.name} lists no solutions, and its problem has none built in; "
            "list some under `solutions` in a suite file"
        )

    def fits(name: str, choice: str) -> bool:
        return matches(name, choice) or matches(suite.solutions[name].source, choice)

    for choice in only:
        if not any(fits(name, choice) for name in suite.solutions):
            parts = dict.fromkeys(part for name in suite.solutions for part in name.split("/"))
            hint = suggestion(choice, [*parts, *suite.solutions])
            raise UsageError(f"--only: suite {suite.name} has no solution {choice}; {hint}")
    names = (x for x in suite.solutions if not only or any(fits(x, c) for c in only))
    return [
        _listed_solution(name, suite, _with_suite_includes(build_options, suite)) for name in names
    ]
