"""This module turns the name that a user gives into a built-in, a function or a program."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, TypeVar, cast

from judge.common.cache import cache_sources
from judge.common.errors import UsageError, suggestion
from judge.common.files import read_file
from judge.common.platforms import is_noexec
from judge.problems.base.problem import Problem
from judge.results import Run, Verdict
from judge.submissions import python_syntax
from judge.submissions.cargo import as_configured, is_cargo_program, with_pinned_toolchain
from judge.submissions.interpreters import active_python
from judge.submissions.kind import Kind
from judge.submissions.languages import (
    Language,
    built_in_languages,
    language_named,
    languages,
    of_suffix,
    user_table,
)
from judge.submissions.project import Project, project_of

FUNCTIONS = Language(suffixes=[".py"], run=["{python}"], path_variables=["PYTHONPATH"])
EXECUTABLES = Language(run=["{source}"])


@dataclass(frozen=True)
class BuiltInSolution:
    name: str
    method: str  # the name that the problem knows it by
    project: Project = field(default_factory=Project, compare=False)
    layout: int = 0  # each is prepared separately, and so lies at other addresses; 0 is the usual

    description = "a built-in"


@dataclass(frozen=True)
class FunctionSolution:
    name: str
    path: Path
    project: Project = field(default_factory=Project, compare=False)
    layout: int = 0
    keywords: frozenset[str] | None = None  # its parameters, if its text does not show them

    description = "a function"
    language = FUNCTIONS


@dataclass(frozen=True)
class ProgramSolution:
    name: str
    path: Path
    language: Language = field(compare=False)
    project: Project = field(default_factory=Project, compare=False)
    layout: int = 0

    description = "a program, which reads standard input"


@dataclass(frozen=True)
class BrokenSolution:
    """This stands for a suite's file that cannot be run, so that the others are still judged."""

    name: str
    verdict: Verdict
    description: str

    def run(self, test: str) -> Run:
        return Run(solution=self.name, test=test, verdict=self.verdict, message=self.description)


FileSolution = FunctionSolution | ProgramSolution
Solution = BuiltInSolution | FileSolution | BrokenSolution


Runnable = TypeVar("Runnable", bound=BuiltInSolution | FileSolution)


def with_parameters(solution: Runnable, values: Mapping[str, str]) -> Runnable:
    project = replace(solution.project, parameters={**solution.project.parameters, **values})
    return cast(Runnable, replace(cast(Any, solution), project=project))


@dataclass(frozen=True)
class BuildOptions:
    """These are the user's options on how the files to be judged are treated."""

    kind: Kind | None = None
    language: str | None = None
    includes: tuple[Path, ...] = ()
    own_languages: Path | None = None  # a language table to use in place of the user's
    environment: tuple[tuple[str, str], ...] = ()  # further variables for builds and runs

    def project(self, path: Path, language: Language) -> Project:
        found = project_of(path, language.path_variables, self.includes)
        return replace(found, environment=dict(self.environment))


class MissingTool(UsageError):
    """A solution's language is not installed, or its entry in the language table is wrong."""


def _python_kind(path: Path, problem: Problem) -> Kind:
    try:
        tree = python_syntax.parse(path)
    except SyntaxError:
        return Kind.PROGRAM  # either way, it gets CE
    is_function = python_syntax.is_function_solution(tree, problem.function)
    return Kind.FUNCTION if is_function else Kind.PROGRAM


def _language(path: Path, build_options: BuildOptions) -> Language | None:
    table = languages(build_options.own_languages)
    if build_options.language is not None:
        return language_named(table, build_options.language)
    language = of_suffix(table, path.suffix)
    # Cargo is not used if the user has their own entry for Rust, or has only rustc.
    is_cargos = language is built_in_languages()["rust"] and is_cargo_program(path)
    return table["cargo"] if is_cargos and not table["cargo"].missing_tool() else language


def _as_in_the_shell(language: Language, path: Path) -> Language:
    """Return a built-in language with the interpreter or toolchain that the user would get."""
    ours = built_in_languages()
    if language is ours["python"] and (python := active_python()):
        return language.model_copy(update={"run": [python, *language.run[1:]]})
    if language is ours["cargo"]:
        return with_pinned_toolchain(as_configured(language, path), path)
    return with_pinned_toolchain(language, path) if language is ours["rust"] else language


def _as_executable(name: str, path: Path) -> Language:
    if os.access(path, os.X_OK) or (is_noexec(path) and path.stat().st_mode & 0o100):
        return EXECUTABLES
    if read_file(path).startswith((b"\x7fELF", b"#!")):
        raise UsageError(f"{name} is not marked executable; run chmod +x on it")
    suffixes = ", ".join(dict.fromkeys(x for known in languages().values() for x in known.suffixes))
    raise UsageError(
        f"{name} is not executable, and its suffix is none of {suffixes}; "
        "name its language with --language"
    )


def file_solution(
    name: str, path: Path, problem: Problem, build_options: BuildOptions
) -> FileSolution:
    read_file(path)
    path = path.resolve()
    language, kind = _language(path, build_options), build_options.kind
    if kind is None and language is not None and language.is_python:
        kind = _python_kind(path, problem)
    if kind == Kind.FUNCTION:
        if not problem.function:
            raise UsageError(
                f"{name}: only a built-in problem takes a function solution; "
                "make it a program that reads standard input"
            )
        if language is not None and not language.is_python:
            raise UsageError(f"{name}: only a Python file can be a function solution")
        if language is not None and (build_options.language or "python").lower() != "python":
            raise UsageError(
                f"{name} is a function solution, which only the judge's own Python can run; "
                f"for --language {build_options.language}, make it read standard input"
            )
        return FunctionSolution(name, path, build_options.project(path, FUNCTIONS))
    language = language or _as_executable(name, path)
    if mistake := language.mistake():
        table = build_options.own_languages or user_table()
        raise MissingTool(f"{table}: the entry for the language of {name}: {mistake}")
    if lack := language.missing_tool():
        raise MissingTool(f"{name} {lack}")
    return ProgramSolution(
        name, path, _as_in_the_shell(language, path), build_options.project(path, language)
    )


def find_solution(
    name: str, problem: Problem, build_options: BuildOptions, folder: Path = Path()
) -> Solution:
    if name in problem.built_ins:
        return BuiltInSolution(name, name)
    if not (path := folder / name).exists():
        may_be_built_in = problem.built_ins and not path.suffix
        hint = f"; {suggestion(name, problem.built_ins)}" if may_be_built_in else ""
        raise UsageError(f"no built-in solution or file named {name}{hint}")
    return file_solution(name, path, problem, build_options)


def without_dos_ending(solution: ProgramSolution) -> ProgramSolution:
    """Return the solution, or a copy without the final DOS Ctrl-Z that compilers reject."""
    text, variables = read_file(solution.path), solution.language.path_variables
    if b"\x1a" not in text[-3:] or "{source}" in solution.language.run[0]:
        return solution
    folder = cache_sources({solution.path.name: text.rstrip(b"\r\n").rstrip(b"\x1a")})
    paths = dict(solution.project.variables)
    for variable in variables[:1]:  # the copy must still find the files beside the original
        paths[variable] = (solution.path.parent, *paths.get(variable, ()))
    project = replace(solution.project, variables=paths)
    return replace(solution, path=folder / solution.path.name, project=project)
