"""This module computes answers for the built-in problems.

No answer rests on one solution alone: it follows from the definition, or matches its pinned hash,
or a second solution confirms it.
"""

import tempfile
from functools import partial
from pathlib import Path

from judge.common import platforms
from judge.common.errors import JudgeError
from judge.common.files import sha256
from judge.execution.messages import Limits
from judge.execution.verdicts import failure
from judge.judging.runner import Runner
from judge.judging.settings import RunSettings
from judge.problems import built_in_problem
from judge.submissions.solution import BuiltInSolution

LIMITS = Limits(cpu_seconds=900, memory_bytes=16 * 2**30, output_bytes=2**29)
DISAGREEMENT = "they disagree with each other, or with the test's pinned hash"


class References(Runner):
    """This runs reference solutions in sandboxes, so a broken one cannot crash the judge."""

    def __init__(self, problem_name: str) -> None:
        super().__init__(RunSettings(problem_name))
        self._trouble = DISAGREEMENT  # why the latest answer may not be confirmed

    def answer(self, data: bytes, name: str, pinned: str | None = None) -> bytes:
        """Return the confirmed answer to the input `data`, or raise JudgeError.

        `name` is the test's name for that error, and `pinned` is the answer's SHA-256 if it is
        known.
        """
        problem = built_in_problem(self.settings.problem_name)
        is_alone = pinned is None and len(problem.references) < 2
        self._trouble = "there is no second reference to confirm it" if is_alone else DISAGREEMENT
        answer = problem.answer_by_definition(data)
        if answer is not None and pinned in (None, sha256(answer)):
            return answer
        for reference in problem.references:
            answer = self._solve(reference, data)
            others = (partial(self._solve, x) for x in problem.references if x != reference)
            if pinned is not None and sha256(answer) == pinned:
                return answer
            if pinned is None and answer and any(problem.confirms(data, answer, x) for x in others):
                return answer
        references = ", ".join(problem.references)
        raise JudgeError(f"no confirmed answer to {name} from {references}: {self._trouble}")

    def _solve(self, reference: str, data: bytes) -> bytes:
        if not platforms.can_judge():
            return built_in_problem(self.settings.problem_name).solve(data, "input", reference)
        with tempfile.NamedTemporaryFile(dir=self.store.folder.parent) as file:
            file.write(data)
            file.flush()
            execution = self.execute(BuiltInSolution(reference, reference), Path(file.name), LIMITS)
        if failed := failure(execution, LIMITS, warm=True):
            self._trouble = f"{reference}: {failed[1]}"
        return execution.output
