"""A suite as it was at the baseline."""

import os
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from pathlib import Path

from judge.common.errors import JudgeError, UsageError
from judge.common.paths import absolute, is_within
from judge.execution.access import PACKAGE_ROOT
from judge.judging.plan import Plan, make_plan
from judge.submissions.commands import commands_for
from judge.submissions.languages import user_table
from judge.submissions.project import Project
from judge.submissions.solution import (
    BuiltInSolution,
    Choices,
    FileSolution,
    ProgramSolution,
    Solution,
    file_solution,
)
from judge.suites.entries import Stored
from judge.suites.suite import (
    Overrides,
    Suite,
    load_suite,
    solutions_and_includes,
    suite_of_problem,
)
from judge.suites.user_problems import icpc
from judge.suites.user_problems.bundles import Bundler, without_dos_ending
from judge.workflows.gate.baseline import Baseline
from judge.workflows.gate.lineage import Foreign, Key


def choices_at(baseline: Baseline, choices: Choices) -> Choices:
    """Return the choices with the language table of that time, if the repository holds it."""
    table = baseline.copy.of(absolute(user_table()))
    return replace(
        choices, own_languages=table if is_within(table, [baseline.copy.mirror]) else None
    )


def search_folders(solution: Solution) -> list[Path]:
    if not isinstance(solution, FileSolution):
        return []
    return commands_for(solution.path, solution.language, solution.project).search_folders


def key_of(name: str, suite: Suite, folder: Path | None = None) -> Key:
    """Return what identifies a suite's solution across commits."""
    folder = folder or suite.path.absolute().parent.resolve()
    return name if name in suite.problem.built_ins else absolute(folder / name)


class SuitePast:
    def __init__(
        self, suite: Suite, baseline: Baseline, choices: Choices, require_confinement: bool = False
    ) -> None:
        self._suite, self.baseline, self._require_confinement = suite, baseline, require_confinement
        self._folder, self._options = suite.path.absolute().parent.resolve(), choices.includes
        self._file = baseline.copy.of(baseline.earlier(suite.path.resolve()))
        names, includes = list[str](), list[Path]()
        if self._file.is_file():
            names, includes = solutions_and_includes(self._file, suite.problem)
        folder = baseline.copy.original(self._file.parent)
        self.listed = [key_of(name, suite, folder) for name in names]
        if not names and suite.own and suite.own.bundler:
            with suppress(UsageError):  # each of today's that needs it will say so
                self.listed = [*map(baseline.copy.original, self._package[1])]
        elif not names and suite.own and suite.own.folder and (package := self._own_suite):
            self.listed = [key_of(name, suite, folder) for name in package.solutions]
        old_includes = map(baseline.copy.original, includes)
        self._choices = replace(
            choices_at(baseline, choices),
            includes=(*choices.includes, *old_includes, *suite.includes),
        )

    def name_of(self, key: Key) -> str:
        return os.path.relpath(key, self._folder) if isinstance(key, Path) else key

    def is_rival(self, removed: Key, new: Solution) -> bool:
        return isinstance(removed, Path) or self.baseline.library != PACKAGE_ROOT

    def version(self, key: Key, heir: Solution) -> Solution | None:
        """A file that was there then is compared, whether or not the suite had it yet."""
        baseline, suite = self.baseline, self._suite
        if isinstance(key, str):
            if baseline.library == PACKAGE_ROOT:
                raise Foreign("it is not in this repository")
            if self._file.is_file() and key not in self.listed:
                return None
            return BuiltInSolution(
                f"{key}@{baseline.label}", key, Project(library=baseline.library)
            )
        if not os.path.lexists(baseline.copy.of(key)):
            return None
        name, path = self.name_of(key), baseline.copy.of(key)
        bundler = self._package[0] if suite.own and suite.own.bundler else None
        if bundler and (bundle := bundler.submission(name, path, self._choices)):
            return baseline.rooted(bundle, [])
        old = file_solution(name, path, suite.problem, self._choices)
        old = without_dos_ending(old) if isinstance(old, ProgramSolution) else old
        others, gathered = suite.files
        includes = (*old.project.includes, *suite.includes_of(key))
        project = replace(old.project, includes=includes, others=others, gathered=gathered)
        return baseline.rooted(replace(old, project=project), search_folders(heir))

    @cached_property
    def _package(self) -> tuple[Bundler, list[Path]]:
        """How the suite's package built its submissions then, and which it had."""
        assert self._suite.own and self._suite.own.folder
        mark = self.baseline.copy.of(self.baseline.earlier(self._suite.own.folder / icpc.MARK))
        return icpc.read_programs(mark.parent) if mark.is_file() else (Bundler(), [])

    @cached_property
    def _own_suite(self) -> Suite | None:
        suite, copy = self._suite, self.baseline.copy
        stored = (entry.path for entry in suite.tests if isinstance(entry, Stored))
        folder = suite.own.folder if suite.own else None
        for path in map(absolute, (*stored, *suite.includes, *filter(None, [folder]))):
            if not copy.replaces(path):
                self.baseline.link(path)
        overrides = Overrides(includes=tuple(map(copy.of, self._options)))
        try:
            if suite.path.is_file():
                return load_suite(str(self._file), overrides)
            return suite_of_problem(replace(overrides, problem=str(self._file.parent)))
        except UsageError:
            return None

    def own_plan(self, key: Key) -> Plan | None:
        return self._own_plan

    @cached_property
    def _own_plan(self) -> Plan | None:
        with suppress(UsageError, JudgeError):
            if suite := self._own_suite:
                return make_plan(suite, [], require_confinement=self._require_confinement)
        return None
