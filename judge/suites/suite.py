"""This module loads a `Suite` from a suite file, a problem's folder and a command's options."""

import glob
import os
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from judge.common.errors import UsageError, suggestion
from judge.common.files import CONFIGS, read_file
from judge.common.paths import absolute
from judge.common.yaml_file import YamlFile
from judge.expectations.settings import CheckSettings, matches
from judge.formats.package import Package, UserProblem, Validation
from judge.problems import ANY, problem_named
from judge.problems.base.problem import Problem
from judge.results import Published
from judge.suites.columns import Column, columns_of
from judge.suites.entries import Entry
from judge.suites.file import SolutionKeys, SuiteKeys, as_list
from judge.suites.listed_tests import listed_tests, smaller_half
from judge.suites.user_problem import Reader, package_in
from solutions.runtime.optional_flint import require_flint

SUITES = CONFIGS / "suites"


@dataclass(frozen=True)
class Overrides:
    """These options of a command replace a suite file's keys, or add to its `include`."""

    problem: str | None = None
    tolerance: float | None = None
    includes: tuple[Path, ...] = ()


@dataclass(frozen=True)
class Suite:
    """A suite says which solutions run on which tests, and under which limits."""

    name: str
    path: Path
    description: str
    problem_name: str
    time_limit: float
    memory_limit: int
    preparation_limit: float
    solutions: dict[str, Column]  # by their names
    includes: tuple[Path, ...]
    published: Published | None
    check: CheckSettings
    tests: list[Entry]
    quick_tests: list[Entry]
    user_problem: UserProblem | None = None  # None if the problem is built in
    # The package's solutions that are not judged, each with the reason.
    left_out: Mapping[str, str] = field(default_factory=dict)
    # It reads what the package's validators must do, if the package is judged as a whole.
    validation: Callable[[], Validation] | None = None

    @property
    def gathered(self) -> frozenset[str]:
        """These are the solutions that came from a folder or a pattern."""
        return frozenset(name for name, column in self.solutions.items() if column.is_gathered)

    @cached_property
    def files(self) -> tuple[frozenset[Path], frozenset[Path]]:
        """Return the real paths of all the solution files, and those of the `gathered` ones."""
        built_ins = problem_named(self.problem_name).built_ins
        sources = {x: y.source for x, y in self.solutions.items() if y.source not in built_ins}
        paths = {x: Path(os.path.realpath(self.path.parent / y)) for x, y in sources.items()}
        return frozenset(paths.values()), frozenset(paths[name] for name in self.gathered)

    def includes_of(self, solution: Path) -> tuple[Path, ...]:
        """Return the problem's header folders if the solution is in the problem's folder."""
        is_inside = self.user_problem and self.user_problem.folder in solution.resolve().parents
        return self.user_problem.includes if self.user_problem and is_inside else ()

    @property
    def is_interactive(self) -> bool:
        return self.user_problem is not None and self.user_problem.checkers.is_interactive

    @property
    def problem(self) -> Problem:
        problem = problem_named(self.problem_name)
        try:
            if problem.needs_flint:
                require_flint()
        except ModuleNotFoundError as error:
            raise UsageError(f"suite {self.name}: {error}") from None
        return problem


def built_in_suites() -> list[str]:
    return sorted(path.stem for path in SUITES.glob("*.yaml"))


def load_suite(name: str, overrides: Overrides = Overrides()) -> Suite:
    """Load a built-in suite by its name, or a suite file by its path."""
    path = SUITES / f"{name}.yaml" if name in built_in_suites() else Path(name)
    if not path.exists() and not path.suffix:
        raise UsageError(f"no suite or file named {name}; {suggestion(name, built_in_suites())}")
    return _build_suite(YamlFile(read_file(path), str(path)), path, path.stem, overrides)


def suite_of_problem(overrides: Overrides) -> Suite:
    """Return the suite for `--problem` with no suite file. Only a problem's folder brings tests."""
    folder = Path(overrides.problem or "").expanduser()
    path = (folder if folder.is_dir() else Path()) / ".no-suite-file"
    return _build_suite(YamlFile(b"", "the options"), path, absolute(folder).name, overrides)


def _package(file: YamlFile, keys: SuiteKeys, folder: Path, overrides: Overrides) -> Package | None:
    """Read the problem's folder that `--problem` or the key `problem` names, if it names one."""
    try:
        if overrides.problem is not None:
            return package_in(overrides.problem, Path(), overrides.includes)
        return package_in(keys.problem, folder, overrides.includes)
    except UsageError as error:
        if overrides.problem is not None:
            raise UsageError(f"--problem {overrides.problem}: {error}") from None
        raise file.error(["problem"], str(error)) from None


def _with_defaults(keys: SuiteKeys, package: Package, folder: Path) -> SuiteKeys:
    """Return the keys with the package's limits and solutions wherever the suite gives none."""
    expect = {os.path.relpath(path, folder.resolve()): x for path, x in package.solutions.items()}
    defaults = {"time_limit": package.time_limit, "memory_limit": package.memory_limit}
    defaults["preparation_limit"] = package.preparation_limit
    if "time_limit" in keys.model_fields_set:
        expect = {name: x.with_stated_limit() for name, x in expect.items()}
    update = {x: value for x, value in defaults.items() if value and x not in keys.model_fields_set}
    keys = keys.model_copy(update={"problem": ANY, **update})
    if keys.solutions is not None or not expect:
        return keys
    check = keys.check.model_copy(update={"expect": expect | keys.check.expect})
    return keys.model_copy(
        update={"solutions": [SolutionKeys(file=x) for x in expect], "check": check}
    )


def _columns(
    file: YamlFile, keys: SuiteKeys, folder: Path, are_from_package: bool
) -> dict[str, Column]:
    """Return the solutions by their names. Raise if one, or a key of `expect`, matches nothing.

    A folder stands for the files in it, except that a package's folder is a single program.
    """
    problem = problem_named(keys.problem)
    solutions = {} if keys.solutions else {name: Column(name) for name in problem.built_ins}
    for index, entry in enumerate(keys.solutions or ()):
        name = entry.file
        columns = (
            [(name, Column(name))] if are_from_package else [*columns_of(entry, folder, problem)]
        )
        if not columns:
            hint = f"no built-in or file named {name}; {suggestion(name, problem.built_ins)}"
            is_many = (folder / name).is_dir() or glob.has_magic(name)
            raise file.error(["solutions", index], f"{name} has no files" if is_many else hint)
        for name, column in columns:
            known = solutions.setdefault(name, column)
            if replace(known, is_gathered=False) != replace(column, is_gathered=False):
                raise file.error(["solutions", index], f"two solutions would be named {name}")
            solutions[name] = replace(known, is_gathered=known.is_gathered and column.is_gathered)
    for choice in keys.check.expect:
        if not any(matches(solution, choice) for solution in solutions):
            raise file.error(
                ["check", "expect", choice],
                "the suite has no such solution; name one of its `solutions`",
            )
    return solutions


def _build_suite(file: YamlFile, path: Path, name: str, overrides: Overrides) -> Suite:
    folder, known = (
        path.parent,
        [*SuiteKeys.model_fields, *CheckSettings.model_fields, *SolutionKeys.model_fields],
    )
    keys = file.validate(SuiteKeys, file.content, keys=known)
    includes = tuple(_include_folder(path, name) for name in keys.include)
    for index, include in enumerate(includes):
        if not include.is_dir():
            raise file.error(["include", index], f"{folder / keys.include[index]} is not a folder")
    overrides = replace(overrides, includes=(*overrides.includes, *includes))
    package = _package(file, keys, folder, overrides)
    tolerance = keys.tolerance if overrides.tolerance is None else overrides.tolerance
    update = {"problem": (overrides.problem or keys.problem).lower(), "tolerance": tolerance}
    keys = keys.model_copy(update=update)
    # A suite that lists no solutions judges the package as a whole: its solutions and validators.
    judged_package = package if keys.solutions is None else None
    left_out = judged_package.left_out if judged_package else {}
    keys = _with_defaults(keys, package, folder) if package else keys

    reader = Reader(file, keys, folder, overrides.includes)
    user_problem, generator = reader.problem(package), reader.program("generator")
    if keys.tests is None and package is None and path.exists():
        raise file.error([], "the key tests is missing; list at least one test under `tests`")
    limits = keys.time_limit, keys.memory_limit
    tests = listed_tests(file, "tests", keys, folder, generator) or [
        replace(test, time_limit=limits[0], memory_limit=limits[1])
        for test in (package.tests if package else ())
    ]
    solutions = _columns(file, keys, folder, are_from_package=judged_package is not None)
    return Suite(
        name=name,
        path=path,
        description=keys.description,
        problem_name=keys.problem,
        time_limit=keys.time_limit,
        memory_limit=keys.memory_limit,
        preparation_limit=keys.preparation_limit,
        solutions=solutions,
        includes=includes,
        published=_read_published(folder / keys.published) if keys.published else None,
        check=keys.check,
        tests=tests,
        quick_tests=listed_tests(file, "quick", keys, folder, generator) or smaller_half(tests),
        user_problem=user_problem,
        left_out={os.path.relpath(x, folder.resolve()): why for x, why in left_out.items()},
        validation=judged_package.validation if judged_package else None,
    )


def _include_folder(suite_file: Path, name: str) -> Path:
    return absolute(suite_file.parent / Path(name).expanduser())


def solutions_and_includes(path: Path, problem: Problem) -> tuple[dict[str, Column], list[Path]]:
    """Return a suite file's solutions and include folders, even if its other keys are invalid."""
    content = YamlFile(read_file(path), str(path)).content
    keys = content if isinstance(content, dict) else {}
    items, folders = as_list(keys.get("solutions") or []), as_list(keys.get("include") or [])
    columns = {} if items else {name: Column(name) for name in problem.built_ins}
    for item in items:
        with suppress(ValueError):
            columns |= columns_of(SolutionKeys.model_validate(item), path.parent, problem)
    return columns, [_include_folder(path, str(name)) for name in folders]


def _read_published(path: Path) -> Published:
    file = YamlFile(read_file(path), str(path))
    return file.validate(Published, file.content)
