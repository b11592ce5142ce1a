"""This module reads a suite as it was at the baseline."""

import os
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from pathlib import Path

from judge.common.errors import JudgeError, UsageError
from judge.common.paths import absolute, is_within
from judge.execution.access import PACKAGE_ROOT
from judge.formats.icpc.bundles import Bundler
from judge.formats.icpc.metadata import MARK
from judge.formats.icpc.reading import read_programs
from judge.judging.plan import Plan, make_plan
from judge.revisions.baseline import Baseline
from judge.revisions.matching import Key, NotInRepository
from judge.submissions.commands import commands_for
from judge.submissions.languages import user_table
from judge.submissions.project import Project
from judge.submissions.solution import (
    BrokenSolution,
    BuildOptions,
    BuiltInSolution,
    FileSolution,
    ProgramSolution,
    Solution,
    file_solution,
    with_parameters,
    without_dos_ending,
)
from judge.suites.columns import Column
from judge.suites.entries import Stored
from judge.suites.suite import (
    Overrides,
    Suite,
    load_suite,
    solutions_and_includes,
    suite_of_problem,
)
from judge.workflows.session import Session


def build_options_at(baseline: Baseline, build_options: BuildOptions) -> BuildOptions:
    """Return the options with the baseline's language table, if the repository holds the table."""
    table = baseline.copy.of(absolute(user_table()))
    return replace(
        build_options, own_languages=table if is_within(table, [baseline.copy.mirror]) else None
    )


def search_folders(solution: Solution) -> list[Path]:
    if not isinstance(solution, FileSolution):
        return []
    return commands_for(solution.path, solution.language, solution.project).search_folders


def key_of(name: str, suite: Suite, folder: Path | None = None) -> Key:
    """Return what identifies a suite's solution across commits."""
    folder = folder or suite.path.absolute().parent.resolve()
    name = suite.solutions[name].source if name in suite.solutions else name
    return name if name in suite.problem.built_ins else absolute(folder / name)


class SuiteAtBaseline:
    """This is the `BaselineCatalog` of a suite: the solutions and tests that it had then."""

    def __init__(self, suite: Suite, session: Session, baseline: Baseline) -> None:
        self._suite, self._session, self.baseline = suite, session, baseline
        self._folder, build_options = suite.path.absolute().parent.resolve(), session.build_options
        self._file = baseline.copy.of(baseline.earlier(suite.path.resolve()))
        self._columns, includes = dict[str, Column](), list[Path]()
        if self._file.is_file():
            self._columns, includes = solutions_and_includes(self._file, suite.problem)
        names = dict.fromkeys(column.source for column in self._columns.values())
        folder = baseline.copy.original(self._file.parent)
        self.listed = [key_of(name, suite, folder) for name in names]
        if not names and suite.user_problem and suite.user_problem.bundler:
            with suppress(UsageError):  # `version` raises it again for each solution
                self.listed = [*map(baseline.copy.original, self._package[1])]
        elif (
            not names
            and suite.user_problem
            and suite.user_problem.folder
            and (package := self._suite_then)
        ):
            self.listed = [key_of(name, suite, folder) for name in package.solutions]
        old_includes = map(baseline.copy.original, includes)
        self._build_options = replace(
            build_options_at(baseline, build_options),
            includes=(*build_options.includes, *old_includes, *suite.includes),
        )

    def name_of(self, key: Key) -> str:
        return os.path.relpath(key, self._folder) if isinstance(key, Path) else key

    def is_rival(self, removed: Key, new: Solution) -> bool:
        return isinstance(removed, Path) or self.baseline.library != PACKAGE_ROOT

    def why_dropped(self, removed: Key) -> None:
        return None  # a suite names its solutions, so leaving one out is a choice

    def version(self, key: Key, successor: Solution) -> Solution | None:
        """Return the old solution, or None. A file counts even if the suite did not list it yet.

        It has the parameters that its column had then, or else today's.
        """
        old, column = self._version(key, successor), self._columns.get(successor.name)
        if old is None or isinstance(old, BrokenSolution) or isinstance(successor, BrokenSolution):
            return old
        if key_of(successor.name, self._suite) != key and key not in self.baseline.renames.values():
            return old  # it is another solution, which the successor may have replaced
        parameters = column.parameters if column else successor.project.parameters
        name = f"{successor.name}@{self.baseline.label}" if parameters else old.name
        return replace(with_parameters(old, parameters), name=name)

    def _version(self, key: Key, successor: Solution) -> Solution | None:
        baseline, suite = self.baseline, self._suite
        if isinstance(key, str):
            if baseline.library == PACKAGE_ROOT:
                raise NotInRepository("it is not in this repository")
            if self._file.is_file() and key not in self.listed:
                return None
            return BuiltInSolution(
                f"{key}@{baseline.label}", key, Project(library=baseline.library)
            )
        if not os.path.lexists(baseline.copy.of(key)):
            return None
        name, path = self.name_of(key), baseline.copy.of(key)
        bundler = self._package[0] if suite.user_problem and suite.user_problem.bundler else None
        if bundler and (bundle := bundler.submission(name, path, self._build_options)):
            return baseline.rooted(bundle, [])
        old = file_solution(name, path, suite.problem, self._build_options)
        old = without_dos_ending(old) if isinstance(old, ProgramSolution) else old
        others, gathered = suite.files
        includes = (*old.project.includes, *suite.includes_of(key))
        project = replace(old.project, includes=includes, others=others, gathered=gathered)
        return baseline.rooted(replace(old, project=project), search_folders(successor))

    @cached_property
    def _package(self) -> tuple[Bundler, list[Path]]:
        """These are the bundler and the submissions of the suite's ICPC package at the baseline."""
        assert self._suite.user_problem and self._suite.user_problem.folder
        mark = self.baseline.copy.of(self.baseline.earlier(self._suite.user_problem.folder / MARK))
        return read_programs(mark.parent) if mark.is_file() else (Bundler(), [])

    @cached_property
    def _suite_then(self) -> Suite | None:
        """This is the suite as the baseline's files define it, or None if it cannot be loaded."""
        suite, copy = self._suite, self.baseline.copy
        stored = (entry.path for entry in suite.tests if isinstance(entry, Stored))
        folder = suite.user_problem.folder if suite.user_problem else None
        for path in map(absolute, (*stored, *suite.includes, *filter(None, [folder]))):
            if not copy.replaces(path):
                self.baseline.link(path)
        overrides = Overrides(includes=tuple(map(copy.of, self._session.build_options.includes)))
        try:
            if suite.path.is_file():
                return load_suite(str(self._file), overrides)
            return suite_of_problem(replace(overrides, problem=str(self._file.parent)))
        except UsageError:
            return None

    def own_plan(self, key: Key) -> Plan | None:
        return self._plan_then

    @cached_property
    def _plan_then(self) -> Plan | None:
        with suppress(UsageError, JudgeError):
            if suite := self._suite_then:
                return make_plan(suite, [], sandboxes=self._session.sandboxes)
        return None
