"""This module reads a Kattis (ICPC) problem package, in the legacy format or a later one.

The tests must already be there: a package's generators are not run.
"""

from dataclasses import replace
from functools import partial
from pathlib import Path

from judge.common import console
from judge.common.errors import UsageError
from judge.common.files import read_file
from judge.common.yaml_file import YamlFile
from judge.expectations.expectation import Expectation
from judge.formats.icpc import marking
from judge.formats.icpc.bundles import Bundler
from judge.formats.icpc.data import Data, beside, files_beside
from judge.formats.icpc.expectation import PackageExpectation
from judge.formats.icpc.metadata import MARK, Metadata, domjudges_time_limit, entries, read_metadata
from judge.formats.icpc.output_validator import OUTPUT_VALIDATOR
from judge.formats.icpc.rules import Timing
from judge.formats.icpc.submissions import read_submissions
from judge.formats.icpc.validation import read_validation
from judge.formats.package import Checkers, Package, UserProblem, UserTest
from judge.formats.tokens import Rules


def _checkers(
    folder: Path, metadata: Metadata, bundler: Bundler, includes: tuple[Path, ...]
) -> Checkers:
    """Return the package's output validators, and raise if problem.yaml disagrees with them."""
    validation, kinds = metadata.validation, metadata.kinds
    paths = [x for x in [folder / "output_validator"] if x.is_file() or entries(x)]
    paths += entries(folder / "output_validators")
    is_custom = "custom" in validation if validation else bool(paths)
    if is_custom != bool(paths) or (metadata.is_legacy and is_custom and not validation):
        cause = "there is an output validator" if paths else "there is no output validator"
        raise UsageError(f"{folder / MARK}: validation is {validation or 'default'}, but {cause}")
    for kind in {"interactive", "multi-pass"}.intersection(kinds) if len(paths) != 1 else ():
        raise UsageError(
            f"{folder / MARK}: the problem is {kind}, so it needs one output validator, "
            f"but it has {len(paths)}"
        )
    programs = []
    for path in paths:
        try:
            programs.append(bundler.helper("validator", path, includes))
        except UsageError as error:
            raise UsageError(f"{path}: {error}") from None
    passes = metadata.limits.validation_passes if "multi-pass" in kinds else 1
    return Checkers(tuple(programs), OUTPUT_VALIDATOR, "interactive" in kinds, passes)


def _tests(metadata: Metadata, data: Data, inputs: list[Path]) -> list[UserTest]:
    tests = [
        UserTest(
            data.name_of(path),
            path,
            answer=beside(path, ".ans"),
            checker_flags=data.settings(path).checker_flags,
            solutions_arguments=tuple(data.settings(path).args),
            files=files_beside(path),
        )
        for path in inputs
    ]
    if "scoring" not in metadata.kinds:
        return tests
    markings = marking.markings(metadata, data, inputs)
    return [replace(test, marking=x) for test, x in zip(tests, markings, strict=True)]


def _timing(metadata: Metadata, is_stated: bool) -> Timing:
    limits, factors = metadata.limits, metadata.limits.time_multipliers
    if metadata.is_legacy:
        return Timing(limits.time_multiplier, 1, 1, is_stated, is_binding=False)
    margins = factors.ac_to_time_limit, factors.time_limit_to_tle
    return Timing(*margins, limits.time_resolution, is_stated, is_binding=True)


def _has_secret_recipes(folder: Path) -> bool:
    """Tell whether generators.yaml lists secret tests for BAPCtools to generate."""
    if not (path := folder / "generators/generators.yaml").is_file():
        return False
    recipes = YamlFile(read_file(path), str(path)).as_written
    return any(place[:2] == ("data", "secret") and text for place, text in recipes.items())


def read_programs(folder: Path) -> tuple[Bundler, list[Path]]:
    """Return the package's bundler and its submissions' paths. This works without its tests."""
    metadata = read_metadata(folder)
    submitted = read_submissions(folder / "submissions", metadata, has_legacy_grading=True)
    return Bundler(metadata.constants, folder / "include", submitted.hints), [*submitted.rules]


def read_package(folder: Path, includes: tuple[Path, ...]) -> Package:
    metadata = read_metadata(folder)
    bundler = Bundler(metadata.constants, folder / "include")
    data, limits = Data(folder / "data", bundler), metadata.limits
    inputs = data.inputs("sample") + data.inputs("secret")
    if not data.inputs("secret"):
        lack = f"{data.folder / 'secret'} has no tests"
        if not inputs or _has_secret_recipes(folder):
            raise UsageError(f"{lack}; generate the package's tests first")
        console.notice_once(f"{lack}, so only the samples are judged")
    checkers, tests = _checkers(folder, metadata, bundler, includes), _tests(metadata, data, inputs)
    flags = tuple(metadata.validator_flags.split())
    for test in () if checkers.programs else tests:
        try:
            Rules.of(flags + test.checker_flags)
        except ValueError as error:
            raise UsageError(f"{folder}: test {test.name}: {error}") from None
    is_graded = "scoring" in metadata.kinds and marking.has_legacy_grading(metadata, data, inputs)
    submitted = read_submissions(folder / "submissions", metadata, is_graded)
    problem = UserProblem(
        checkers,
        flags,
        limits.output * 2**20,
        hidden=(data.folder,),
        folder=folder,
        bundler=replace(bundler, hints=submitted.hints),
        settings_files=(folder / MARK, folder / "include", folder / "submissions/submissions.yaml"),
    )
    time_limit = limits.time_limit or domjudges_time_limit(folder)
    if time_limit is None:
        console.notice_once(f"{folder} states no time limit")
    timing = _timing(metadata, is_stated=time_limit is not None)
    solutions: dict[Path, Expectation] = {
        path: PackageExpectation(rules=rules, timing=timing)
        for path, rules in submitted.rules.items()
    }
    return Package(
        *(problem, tests, solutions, time_limit, limits.memory * 2**20, submitted.left_out),
        preparation_limit=limits.validation_time,
        validation=partial(
            read_validation,
            folder,
            data,
            bundler,
            includes,
            not checkers.is_interactive and checkers.passes == 1,
        ),
    )
