"""A testlib checker is called as `checker INPUT OUTPUT ANSWER`."""

import re
from collections.abc import Sequence
from pathlib import Path

from judge.execution.sandbox import Execution
from judge.formats.rulings import Convention, Ruling, exit_status, said_by

_RIGHT = 0
_WRONG, _SCORED = (1, 2, 4, 8), 7  # 4 and 8: too much output, and too little
_TESTSYS_BASE = 50  # what one build of testlib adds to the status of `_pc`
_POINTS = re.compile(r"(?m)^points (\d+\.?\d*(?:e-?\d+)?)(?!\S)")
_PERCENT = re.compile(r"(?m)^partially correct \((\d+)\)")
# Python and Java end with status 1 on an exception, and Go with 2, as a checker does for WA.
_CRASH = re.compile(
    r"""(?m)^(Traceback \(most recent call last\):|Exception in thread "|goroutine \d+ \[|"""
    r"""Error: (Could not|Unable to|LinkageError)|Error occurred during initialization)"""
)


class _Testlib(Convention):
    name = "TESTLIB"

    def arguments(
        self, given: str, output: str, answer: str, feedback: Path, flags: Sequence[str]
    ) -> list[str]:
        return [given, output, answer]

    def ruling(self, execution: Execution, feedback: Path, is_scored: bool) -> Ruling | None:
        """Read the message as well as the exit status: `_pc(0)` gives no marks, and exits 0."""
        status, said = exit_status(execution), said_by(execution)
        if status is None or status < 0:
            return None
        for percent in map(int, _PERCENT.findall(said)):
            if status in (_RIGHT, percent, percent + _TESTSYS_BASE):
                return Ruling(percent > 0, said, percent / 100) if percent <= 100 else None
        if status == _SCORED and (match := _POINTS.search(said)):
            points = float(match[1])
            share = points if points <= 1 else points / 100
            return Ruling(points > 0, said, share) if share <= 1 else None
        if status in _WRONG and not _CRASH.search(execution.errors):
            return Ruling(False, said or f"the checker rejects it, with exit status {status}")
        return Ruling(True, said) if status == _RIGHT else None


TESTLIB = _Testlib()
