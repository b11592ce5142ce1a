"""Whether an output is right, for a user's own problem."""

import re
from collections.abc import Callable
from pathlib import Path

from judge.common.files import sha256_of
from judge.common.text import both_ends
from judge.execution.messages import Launch, Limits
from judge.execution.sandbox import Execution, Sandbox
from judge.judging.helpers import MEMORY_BYTES, Helper
from judge.problems import tokens
from judge.submissions.solution import ProgramSolution
from judge.suites.own import Checkers, Convention
from judge.testsets import Test

MESSAGE_LINES = 4  # of each end

_STATUSES = {Convention.TESTLIB: (0, (1, 2)), Convention.ICPC: (42, (43,))}  # right, and wrong
_FEEDBACK = "cat judgemessage.txt teammessage.txt judgeerror.txt 2>/dev/null"
# Python and Java end with status 1 on an exception, and Go with 2, as a checker does for WA.
_CRASH = re.compile(
    r"""(?m)^(Traceback \(most recent call last\):|Exception in thread "|goroutine \d+ \[|"""
    r"""Error: (Could not|Unable to|LinkageError)|Error occurred during initialization)"""
)


class OwnChecker:
    def __init__(
        self, checkers: Checkers, seconds: float, start: Callable[[Launch], Sandbox]
    ) -> None:
        self._checkers, self._start = checkers, start
        self._limits = Limits(seconds, MEMORY_BYTES, 2**23)
        self._warm: dict[ProgramSolution, Helper] = {}
        self._accepted: set[tuple[Test, str]] = set()  # a comparison repeats its runs

    def close(self) -> None:
        while self._warm:
            self._warm.popitem()[1].close()

    def lost(self) -> list[Path]:
        return [path for checker in self._warm.values() for path in checker.lost()]

    def mistake(self, test: Test, output: Path) -> str | None:
        if self._checkers.convention == Convention.NONE:
            return None
        if not self._checkers.programs:
            return tokens.first_difference(test.answer, output, tokens.Rules.of(test.checker_flags))
        # A stress test reuses its files' names, so the content is part of the key.
        key = test, "".join(map(sha256_of, (test.input, test.answer, output)))
        for program in () if key in self._accepted else self._checkers.programs:
            if program not in self._warm:
                self._warm[program] = Helper(program, self._start)
            if mistake := self._mistake_by(self._warm[program], test, output):
                return mistake
        self._accepted.add(key)
        return None

    def _call(self, checker: Helper, test: Test, output: Path) -> Execution:
        given, answer = checker.placed("input", test.input), checker.placed("answer", test.answer)
        if self._checkers.convention == Convention.ICPC:
            return checker.run(
                [given, answer, "./", *test.checker_flags], output, self._limits, _FEEDBACK
            )
        return checker.run([given, checker.placed("output", output), answer], None, self._limits)

    def _mistake_by(self, checker: Helper, test: Test, output: Path) -> str | None:
        execution, (right, wrong) = (
            self._call(checker, test, output),
            _STATUSES[self._checkers.convention],
        )
        status = None if execution.outcome.exceeded else execution.outcome.exit_code
        if status == right:
            return None
        if status not in wrong or _CRASH.search(execution.errors):
            raise checker.failure(execution, self._limits)
        said = f"{execution.output.decode(errors='backslashreplace')}\n{execution.errors}".strip()
        return (
            both_ends(said, MESSAGE_LINES)
            or f"{checker.name} rejects it, with exit status {status}"
        )
