"""Before the gate times anything, it builds the solutions and finds the unchanged, on all cores."""

from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

from judge.common import console
from judge.common.errors import JudgeError
from judge.judging import causes
from judge.judging.sandboxes import Sandboxes, on_all_cores
from judge.results import Verdict
from judge.submissions.build import CompileError, built
from judge.submissions.contents import Contents
from judge.submissions.solution import BrokenSolution, BuiltInSolution, FileSolution
from judge.testsets.store import Store
from judge.workflows.gate import completeness
from judge.workflows.gate.baseline import Baseline
from judge.workflows.gate.lineage import Lineage
from judge.workflows.gate.sameness import Sameness, is_same_built_in


class ChangeFinder:
    """This builds solutions, and marks those that are the same as at the baseline.

    With `builds_all`, even the unchanged are built, since they are going to be run.
    """

    def __init__(
        self,
        baseline: Baseline | None,
        hidden: Sequence[Path],
        require_confinement: bool,
        builds_all: bool,
    ) -> None:
        self._baseline, self._builds_all = baseline, builds_all
        self._hidden = [Store().folder, *hidden]
        self._sandboxes = Sandboxes(require_confinement, console.notice_once)
        self._sameness = baseline and Sameness(baseline)

    def run(self, lineages: Sequence[Lineage]) -> None:
        """Mark the unchanged lineages. A solution that fails to build becomes a BrokenSolution."""
        title = "building, and looking for changes" if self._baseline else "building"
        with (
            console.progress(title, len(lineages), lines=False) as step,
            closing(on_all_cores(self._look_at, lineages, self._sandboxes)) as names,
        ):
            for name in names:
                step(name)

    def contents(self, solution: FileSolution) -> Contents:
        return Contents(solution, self._hidden, self._sandboxes.start)

    def is_unchanged_by_its_runs(self, lineage: Lineage, today: Contents) -> bool:
        """Tell whether a Python solution is unchanged, by the files that its runs have loaded."""
        old = lineage.own_past
        if not (self._sameness and today.language.is_python and isinstance(old, FileSolution)):
            return False
        return self._sameness.by_files(today, self.contents(old), today.loaded)

    def _look_at(self, lineage: Lineage) -> str:
        solution, old = lineage.solution, lineage.own_past
        if isinstance(solution, BuiltInSolution) and isinstance(old, BuiltInSolution):
            lineage.is_unchanged = is_same_built_in(solution, old)
        if not isinstance(solution, FileSolution):
            return solution.name
        today = self.contents(solution)
        try:
            if self._builds_all:
                _build(today)
            if isinstance(old, FileSolution):
                self._compare(lineage, today, self.contents(old))
            if not lineage.is_unchanged:
                _build(today)
        except CompileError as error:
            message = f"{error}\n{causes.refusal(today, str(error), None) or ''}".strip()
            lineage.solution = BrokenSolution(solution.name, Verdict.CE, message)
        except JudgeError as error:
            lineage.solution = BrokenSolution(solution.name, Verdict.JE, str(error))
        return solution.name

    def _compare(self, lineage: Lineage, today: Contents, then: Contents) -> None:
        baseline, sameness = self._baseline, self._sameness
        assert baseline and sameness
        if sameness.by_record(today, then):
            lineage.is_unchanged = True
        elif not completeness.has_installed_copies(today, baseline):
            lineage.outside = completeness.link_outside_files(today, baseline)
            lineage.is_unchanged = sameness.by_files(today, then, today.loaded) or (
                sameness.by_build(today, then)
            )


def _build(contents: Contents) -> None:
    if contents.language.build:
        built(contents)
