"""This module reads a checker's decision, by testlib's convention or that of problem packages."""

import re
from math import isfinite
from pathlib import Path
from typing import NamedTuple

from judge.common.errors import JudgeError
from judge.common.files import start_of
from judge.execution.sandbox import Execution
from judge.results.scores import Marked, Marking

MOST_FEEDBACK_BYTES = 2**16
TESTLIB_RIGHT, PACKAGE_RIGHT, PACKAGE_WRONG = 0, 42, 43
_TESTLIB_WRONG, _TESTLIB_POINTS = (1, 2, 4, 8), 7  # 4 and 8: too much output, and too little
_TESTSYS_BASE = 50  # what one build of testlib adds to the status of `_pc`
_POINTS = re.compile(r"(?m)^points (\d+\.?\d*(?:e-?\d+)?)(?!\S)")
_PERCENT = re.compile(r"(?m)^partially correct \((\d+)\)")
# Python and Java end with status 1 on an exception, and Go with 2, as a checker does for WA.
_CRASH = re.compile(
    r"""(?m)^(Traceback \(most recent call last\):|Exception in thread "|goroutine \d+ \[|"""
    r"""Error: (Could not|Unable to|LinkageError)|Error occurred during initialization)"""
)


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


class Attempt(NamedTuple):
    """An attempt is a solution's run with the checker's ruling, or None if the run failed."""

    execution: Execution
    ruling: Ruling | None = None
    remark: str = ""


def _said(execution: Execution) -> str:
    return f"{execution.output.decode(errors='backslashreplace')}\n{execution.errors}".strip()


def _exit_status(execution: Execution) -> int | None:
    return None if execution.outcome.exceeded else execution.outcome.exit_code


def by_testlib(execution: Execution) -> Ruling | None:
    """Return a testlib checker's ruling, or None if the checker itself has failed.

    Its message counts as well as its exit status, since `_pc(0)`, which gives no marks, exits with
    0.
    """
    status, said = _exit_status(execution), _said(execution)
    if status is None or status < 0:
        return None
    for percent in map(int, _PERCENT.findall(said)):
        if status in (TESTLIB_RIGHT, percent, percent + _TESTSYS_BASE):
            return Ruling(percent > 0, said, percent / 100) if percent <= 100 else None
    if status == _TESTLIB_POINTS and (match := _POINTS.search(said)):
        points = float(match[1])
        share = points if points <= 1 else points / 100
        return Ruling(points > 0, said, share) if share <= 1 else None
    if status in _TESTLIB_WRONG and not _CRASH.search(execution.errors):
        return Ruling(False, said or f"the checker rejects it, with exit status {status}")
    return Ruling(True, said) if status == TESTLIB_RIGHT else None


def written(folder: Path, name: str) -> Path | None:
    """Return the path of a file that a checker has written, or None if it is missing or a link.

    A link could lead to a file that the checker may not read.
    """
    path = folder / name
    return path if path.is_file() and not path.is_symlink() else None


def _text(feedback: Path, name: str) -> str | None:
    if (path := written(feedback, name)) is None:
        return None
    return start_of(path, MOST_FEEDBACK_BYTES).decode(errors="backslashreplace").strip()


def _number(feedback: Path, name: str) -> float | None:
    if (text := _text(feedback, name)) is None:
        return None
    try:
        if isfinite(number := float(text)) and abs(number) < 1e100:
            return number
    except ValueError:
        pass
    raise JudgeError(f"the validator's {name} holds no number: {text!r:.40}")


def by_package(execution: Execution, feedback: Path, is_scored: bool) -> Ruling | None:
    """Return the ruling of a problem package's validator, or None if that itself has failed."""
    if (status := _exit_status(execution)) not in (PACKAGE_RIGHT, PACKAGE_WRONG):
        return None
    notes = (_text(feedback, f"{x}.txt") for x in ("judgemessage", "teammessage", "judgeerror"))
    said = "\n".join(filter(None, [*notes, _said(execution)]))
    if status == PACKAGE_WRONG:
        return Ruling(False, said or "the validator rejects it")
    if not is_scored:
        return Ruling(True, said)
    share, points = (_number(feedback, name) for name in ("score_multiplier.txt", "score.txt"))
    if share is not None and (points is not None or not 0 <= share <= 1):
        raise JudgeError("score_multiplier.txt must be from 0 to 1, and not come with score.txt")
    return Ruling(True, said, share, points)
