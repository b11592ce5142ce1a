"""This module says how a checker is called, and what it may decide."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from judge.common.errors import JudgeError
from judge.execution.sandbox import Execution
from judge.results.scores import Marked, Marking


class Ruling(NamedTuple):
    """A ruling is a checker's decision on one output."""

    is_right: bool  # the output is right, wholly or in part
    said: str = ""  # the checker's message
    share: float | None = None  # the fraction of the test's full marks, if the checker gives one
    points: float | None = None  # the score itself, if the checker gives one

    @classmethod
    def of(cls, mistake: str | None) -> "Ruling":
        return cls(mistake is None, mistake or "")

    def score(self, marking: Marking | None) -> float | None:
        """Return the test's score, or None if the problem has none."""
        if marking is None:
            return self.share
        if not self.is_right:
            return marking.rejected
        score = marking.accepted if self.points is None else self.points
        if self.share is not None:
            score = None if marking.most is None else self.share * marking.most
        if score is None:
            raise JudgeError("this test has no full marks, so its validator must write score.txt")
        if Marked(marking, True, score).total.is_over:
            raise JudgeError(f"the validator gives {score:g} on a test worth {marking.most:g}")
        return score

    def is_partial(self, marking: Marking | None) -> bool:
        """Tell whether the output is accepted, but with less than full marks."""
        total = Marked(marking or Marking(), True, self.score(marking)).total
        return self.is_right and (total.is_short or (self.share is not None and self.share < 1))


class Convention(ABC):
    """A convention is the way in which a checker is called, and in which it answers.

    `feedback` is a folder that the checker may write to.
    """

    name: str  # it is part of a run's key in a journal
    pipes_the_output = False  # the checker gets the output as its standard input, not as a file

    @abstractmethod
    def arguments(
        self, given: str, output: str, answer: str, feedback: Path, flags: Sequence[str]
    ) -> list[str]:
        """Return the checker's arguments, from the paths of the input, output and answer."""

    @abstractmethod
    def ruling(self, execution: Execution, feedback: Path, is_scored: bool) -> Ruling | None:
        """Return the checker's ruling, or None if the checker itself has failed."""

    def next_input(self, feedback: Path, ruling: Ruling, passes: int, most: int) -> Path | None:
        """Return the input of another pass, if the checker asks for one after so many."""
        return None


def said_by(execution: Execution) -> str:
    return f"{execution.output.decode(errors='backslashreplace')}\n{execution.errors}".strip()


def exit_status(execution: Execution) -> int | None:
    return None if execution.outcome.exceeded else execution.outcome.exit_code


def written(folder: Path, name: str) -> Path | None:
    """Return the path of a file that a checker has written, or None if it is missing or a link.

    A link could lead to a file that the checker may not read.
    """
    path = folder / name
    return path if path.is_file() and not path.is_symlink() else None
