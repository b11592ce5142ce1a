"""From a suite's keys to its own problem, if it has one."""

import os
from dataclasses import dataclass, replace
from pathlib import Path

from judge.common.errors import UsageError, suggestion
from judge.common.paths import absolute
from judge.common.yaml_file import YamlFile
from judge.problems import ANY, PROBLEMS, tokens
from judge.submissions.solution import ProgramSolution
from judge.suites.file import SuiteKeys
from judge.suites.user_problems import (
    CHECKED_OUTPUT_BYTES,
    Checkers,
    OwnProblem,
    Package,
    icpc,
    library_checker,
    program,
)

_OWN_KEYS = ("generator", "reference", "checker", "interactor", "tolerance")


def is_package(folder: Path) -> bool:
    return any(os.path.isfile(folder / reader.MARK) for reader in (library_checker, icpc))


def package_in(name: str, folder: Path, includes: tuple[Path, ...]) -> Package | None:
    """None if `name` is `any` or a built-in problem."""
    if name.lower() in (ANY, *PROBLEMS):
        return None
    path = absolute(folder / Path(name).expanduser())
    if not path.is_dir():
        hint = suggestion(name, [*PROBLEMS, ANY])
        raise UsageError(f"there is no built-in problem or folder of this name; {hint}")
    for reader in (library_checker, icpc):
        if (path / reader.MARK).is_file():
            package: Package = reader.read_package(path.resolve(), includes)
            return package
    raise UsageError(
        f"{path} has no info.toml or problem.yaml; for a folder of tests, use --problem any --tests"
    )


@dataclass(frozen=True)
class Reader:
    file: YamlFile
    keys: SuiteKeys
    folder: Path
    includes: tuple[Path, ...]

    def program(self, role: str) -> ProgramSolution | None:
        if (name := getattr(self.keys, role)) is None:
            return None
        try:
            return program(role, self.folder / name, self.includes)
        except UsageError as error:
            raise self.file.error([role], str(error)) from None

    def problem(self, package: Package | None) -> OwnProblem | None:
        keys = self.keys
        if package or keys.problem != ANY:
            for key in (key for key in _OWN_KEYS if getattr(keys, key) is not None):
                raise self.file.error([key], f"the key {key} goes only with the problem `any`")
            return package.problem if package else None
        problem = OwnProblem(reference=self.program("reference"))
        interactor = self.program("interactor")
        if not (programs := tuple(filter(None, [interactor, self.program("checker")]))):
            return replace(problem, checker_flags=tokens.flags_for(keys.tolerance))
        if keys.tolerance is not None:
            role = "an interactor" if interactor else "a checker"
            raise self.file.error(["tolerance"], f"it has no effect with {role}; remove it")
        checkers = Checkers(programs, is_interactive=interactor is not None)
        return replace(problem, checkers=checkers, output_limit=CHECKED_OUTPUT_BYTES)
