"""Before the gate times anything, it builds the solutions and classifies them, on all cores."""

from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from judge.common import console
from judge.common.errors import JudgeError
from judge.judging import causes
from judge.judging.sandboxes import on_all_cores
from judge.results import Verdict
from judge.revisions.baseline import Baseline
from judge.revisions.changes import classify
from judge.revisions.inputs import Inputs
from judge.revisions.matching import BaselineMatch
from judge.submissions.build import CompileError, built
from judge.submissions.solution import BrokenSolution, FileSolution, Solution
from judge.submissions.solution_files import SolutionFiles
from judge.workflows.session import Session

Item = TypeVar("Item")


class Builder:
    """This builds solutions, which may not read the `hidden` places."""

    def __init__(
        self, session: Session, baseline: Baseline | None, hidden: Sequence[Path] = ()
    ) -> None:
        self._session, self.baseline, self._hidden = session, baseline, hidden

    def solution_files(self, solution: FileSolution) -> SolutionFiles:
        return self._session.files_of(solution, self._hidden)

    def _side(self, solution: Solution) -> SolutionFiles | Solution:
        return self.solution_files(solution) if isinstance(solution, FileSolution) else solution

    def on_all_cores(
        self, title: str, work: Callable[[Item], Item], items: Sequence[Item]
    ) -> list[Item]:
        """Return what `work` makes of each item."""
        done = []
        with (
            console.progress(title, len(items), lines=False) as step,
            closing(on_all_cores(work, items, self._session.sandboxes)) as results,
        ):
            for result in results:
                done.append(result)
                step("")
        return done

    def classified(
        self,
        match: BaselineMatch,
        today: SolutionFiles | None,
        inputs: Inputs | None = None,
        may_build: bool = True,
    ) -> BaselineMatch:
        """Return the match, with how its solution differs from its own version at the baseline."""
        if not (self.baseline and (old := match.own_past)):
            return match
        sides = today or match.solution, self._side(old)
        return replace(match, change=classify(*sides, self.baseline, inputs, may_build))

    def built(self, match: BaselineMatch, today: SolutionFiles | None = None) -> BaselineMatch:
        """Build and classify the solution. If it does not build, it becomes a BrokenSolution."""
        solution = match.solution
        today = today or (
            self.solution_files(solution) if isinstance(solution, FileSolution) else None
        )
        try:
            if today and today.language.build:
                built(today)
            return self.classified(match, today)
        except CompileError as error:
            cause = today and causes.refusal(today, str(error), None)
            broken = BrokenSolution(solution.name, Verdict.CE, f"{error}\n{cause or ''}".strip())
        except JudgeError as error:
            broken = BrokenSolution(solution.name, Verdict.JE, str(error))
        return replace(match, solution=broken)
