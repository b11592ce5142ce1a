"""The solutions that a suite lists."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from judge.common.errors import UsageError, suggestion
from judge.common.paths import absolute
from judge.results import Verdict
from judge.submissions.solution import (
    BrokenSolution,
    Choices,
    FileSolution,
    MissingTool,
    ProgramSolution,
    Solution,
    find_solution,
)
from judge.suites.expectations import matches
from judge.suites.suite import Suite
from judge.suites.user_problems.bundles import without_dos_ending


def with_suite(choices: Choices, suite: Suite) -> Choices:
    return replace(choices, includes=(*choices.includes, *suite.includes))


def _bundled(name: str, path: Path, suite: Suite, choices: Choices) -> Solution | None:
    """Return it as the suite's package would build it, if that is not just as it is."""
    bundler = suite.own and suite.own.bundler
    try:
        return (
            bundler.submission(name, absolute(path), choices) if bundler and path.exists() else None
        )
    except UsageError as error:
        raise type(error)(f"{name}: {error}") from None


def _found(name: str, suite: Suite, choices: Choices, folder: Path) -> Solution:
    solution = _bundled(name, folder.resolve() / name, suite, choices)
    solution = solution or _among(find_solution(name, suite.problem, choices, folder), suite)
    return without_dos_ending(solution) if isinstance(solution, ProgramSolution) else solution


def named_solution(name: str, suite: Suite, choices: Choices) -> Solution:
    """One that the command names, from the current folder."""
    return _found(name, suite, with_suite(choices, suite), Path())


def _among(solution: Solution, suite: Suite) -> Solution:
    if not isinstance(solution, FileSolution):
        return solution
    others, gathered = suite.files
    includes = (*solution.project.includes, *suite.includes_of(solution.path))
    project = replace(solution.project, others=others, gathered=gathered, includes=includes)
    return replace(solution, project=project)


def _listed(name: str, suite: Suite, choices: Choices) -> Solution:
    try:
        return _found(name, suite, choices, suite.path.parent)
    except UsageError as error:
        if name not in suite.gathered and not suite.validation:
            raise
        verdict = Verdict.JE if isinstance(error, MissingTool) else Verdict.CE
        return BrokenSolution(name, verdict, str(error))


def suite_solutions(suite: Suite, only: Sequence[str], choices: Choices) -> list[Solution]:
    """All of them, or those that one of `only` names in whole, in part or by a pattern."""
    if not suite.solutions and not suite.left_out:
        raise UsageError(
            f"suite {suite.name} lists no solutions, and its problem has none built in; "
            "list some under `solutions` in a suite file"
        )
    for choice in only:
        if not any(matches(name, choice) for name in suite.solutions):
            parts = dict.fromkeys(part for name in suite.solutions for part in name.split("/"))
            hint = suggestion(choice, [*parts, *suite.solutions])
            raise UsageError(f"--only: suite {suite.name} has no solution {choice}; {hint}")
    names = (x for x in suite.solutions if not only or any(matches(x, c) for c in only))
    return [_listed(name, suite, with_suite(choices, suite)) for name in names]
