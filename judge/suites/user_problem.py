"""This module finds the user's problem that a suite's keys describe, if they describe one."""

from dataclasses import dataclass, replace
from pathlib import Path

from judge.common.errors import UsageError, suggestion
from judge.common.paths import absolute
from judge.common.yaml_file import YamlFile
from judge.formats import tokens
from judge.formats.folders import read_package
from judge.formats.package import CHECKED_OUTPUT_BYTES, Checkers, Package, UserProblem, program
from judge.problems import ANY, PROBLEMS
from judge.submissions.solution import ProgramSolution
from judge.suites.file import SuiteKeys

_KEYS_OF_ANY = ("generator", "reference", "checker", "interactor", "tolerance")


def package_in(name: str, folder: Path, includes: tuple[Path, ...]) -> Package | None:
    """Read the problem at the path `name` from `folder`. Return None for `any` or a built-in."""
    if name.lower() in (ANY, *PROBLEMS):
        return None
    path = absolute(folder / Path(name).expanduser())
    if not path.is_dir():
        hint = suggestion(name, [*PROBLEMS, ANY])
        raise UsageError(f"there is no built-in problem or folder of this name; {hint}")
    if package := read_package(path, includes):
        return package
    raise UsageError(
        f"{path} has no info.toml or problem.yaml; for a folder of tests, use --problem any --tests"
    )


@dataclass(frozen=True)
class Reader:
    """A reader loads the programs that a suite file names. Its errors give the file's line."""

    file: YamlFile
    keys: SuiteKeys
    folder: Path
    includes: tuple[Path, ...]

    def program(self, role: str) -> ProgramSolution | None:
        """Return the program under the key `role`, such as `checker`, or None if there is none."""
        if (name := getattr(self.keys, role)) is None:
            return None
        try:
            return program(role, self.folder / name, self.includes)
        except UsageError as error:
            raise self.file.error([role], str(error)) from None

    def problem(self, package: Package | None) -> UserProblem | None:
        """Return the package's problem, or the one that the keys give, or None for a built-in."""
        keys = self.keys
        if package or keys.problem != ANY:
            for key in (key for key in _KEYS_OF_ANY if getattr(keys, key) is not None):
                raise self.file.error([key], f"the key {key} goes only with the problem `any`")
            return package.problem if package else None
        problem = UserProblem(reference=self.program("reference"))
        interactor = self.program("interactor")
        if not (programs := tuple(filter(None, [interactor, self.program("checker")]))):
            return replace(problem, checker_flags=tokens.flags_for(keys.tolerance))
        if keys.tolerance is not None:
            role = "an interactor" if interactor else "a checker"
            raise self.file.error(["tolerance"], f"it has no effect with {role}; remove it")
        checkers = Checkers(programs, is_interactive=interactor is not None)
        return replace(problem, checkers=checkers, output_limit=CHECKED_OUTPUT_BYTES)
