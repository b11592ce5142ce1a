"""This module judges a solution on a test of a user's own problem, in one pass or several."""

import shutil
import tempfile
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from judge.common.files import sha256_of
from judge.execution.messages import Launch, Limits
from judge.execution.sandbox import Execution, Sandbox
from judge.execution.verdicts import failure
from judge.formats import rulings, tokens
from judge.formats.package import Checkers
from judge.formats.rulings import Ruling
from judge.judging.helpers import MEMORY_BYTES, Helper
from judge.judging.interaction import Interaction
from judge.judging.prepared import Attempt, Prepared
from judge.submissions.solution import ProgramSolution
from judge.testsets import Test

INTERACTORS_OUTPUT = "output"


def _heaviest(earlier: Execution, last: Execution) -> Execution:
    """Return the last pass with the largest time and memory of any: the limits apply per pass."""
    names = "cpu_seconds", "wall_seconds", "memory_bytes"
    figures = {x: max(getattr(earlier.outcome, x), getattr(last.outcome, x)) for x in names}
    return replace(last, outcome=replace(last.outcome, **figures), notes=earlier.notes + last.notes)


class UserChecker:
    """This judges by a problem's own checkers or interactor, or else by comparing tokens."""

    def __init__(
        self, checkers: Checkers, seconds: float, start: Callable[[Launch], Sandbox]
    ) -> None:
        self._checkers, self._start = checkers, start
        self._limits = Limits(seconds, MEMORY_BYTES, 2**23)
        self._warm: dict[ProgramSolution, Helper] = {}
        self._shared: tempfile.TemporaryDirectory[str] | None = None
        # Rulings are kept by test and content, since a comparison of times repeats its runs.
        self._accepted: dict[tuple[Test, str], Ruling] = {}

    def close(self) -> None:
        while self._warm:
            self._warm.popitem()[1].close()
        if self._shared:
            self._shared.cleanup()
        self._shared = None

    def lost(self) -> list[Path]:
        return [path for checker in self._warm.values() for path in checker.lost()]

    def attempt(self, prepared: Prepared, test: Test, core: int | None) -> Attempt:
        """Run the solution on the test, with as many passes as the validator asks for."""
        self._empty_the_feedback()
        attempt = self._one_pass(prepared, test, core)
        convention, passes, most = self._checkers.convention, 1, self._checkers.passes
        while most > 1 and attempt.ruling:
            next_input = convention.next_input(self._feedback, attempt.ruling, passes, most)
            if next_input is None:
                break
            passes += 1
            given = next_input.replace(self._folder.parent / f"pass{passes}.in")
            later = self._one_pass(prepared, replace(test, input=given), core)
            attempt = later._replace(execution=_heaviest(attempt.execution, later.execution))
        return attempt

    def ruling_on(self, test: Test, output: Path) -> Ruling:
        """Judge an existing output file, without running a solution."""
        self._empty_the_feedback()
        return self._check_output(test, output)

    @property
    def _folder(self) -> Path:
        """Return the folder that the checkers may write to. Only the judge writes to its parent."""
        if self._shared is None:
            self._shared = tempfile.TemporaryDirectory(
                prefix="polyjudge-", ignore_cleanup_errors=True
            )
            Path(self._shared.name, "shared").mkdir()
        return Path(self._shared.name, "shared").resolve()

    @property
    def _feedback(self) -> Path:
        return self._folder / "feedback"

    def _empty_the_feedback(self) -> None:
        if self._checkers.programs:
            shutil.rmtree(self._feedback, ignore_errors=True)
            self._feedback.mkdir(parents=True)

    def _helper(self, program: ProgramSolution) -> Helper:
        if program not in self._warm:
            self._warm[program] = Helper(program, self._start, self._folder)
        return self._warm[program]

    def _one_pass(self, prepared: Prepared, test: Test, core: int | None) -> Attempt:
        if self._checkers.is_interactive:
            return self._interactive_pass(prepared, test, core)
        execution = prepared.run(test.input, test.limits, core, extras=test.extras)
        if failure(execution, test.limits, warm=False):
            return Attempt(execution)
        return Attempt(execution, self._check_output(test, execution.output_path))

    def _interactive_pass(self, prepared: Prepared, test: Test, core: int | None) -> Attempt:
        interactor = self._helper(self._checkers.programs[0])
        output = self._feedback / INTERACTORS_OUTPUT
        attempt = Interaction(
            prepared,
            test,
            core,
            interactor,
            self._arguments(interactor, test, str(output)),
            self._limits,
            self._folder,
            lambda execution: self._read_ruling(execution, test),
        ).attempt()
        if not (attempt.ruling and attempt.ruling.is_right and self._checkers.programs[1:]):
            return attempt
        if not rulings.written(self._feedback, INTERACTORS_OUTPUT):
            output.unlink(missing_ok=True)
            output.touch()
        checked = self._check_output(test, output)
        shares = [x.share for x in (attempt.ruling, checked) if x.share is not None]
        share = min(shares, default=None) if checked.is_right else checked.share
        return attempt._replace(ruling=checked._replace(share=share))

    def _check_output(self, test: Test, output: Path) -> Ruling:
        if self._checkers.accepts_any_output:
            return Ruling(True)
        if not self._checkers.programs:
            rules = tokens.Rules.of(test.checker_flags)
            return Ruling.of(tokens.first_difference(test.answer, output, rules))
        # A stress test reuses its files' names, so the content is part of the key.
        key = (
            replace(test, time_limit=0),
            "".join(map(sha256_of, (test.input, test.answer, output))),
        )
        if key in self._accepted:
            return self._accepted[key]
        ruling = Ruling(True)
        programs = self._checkers.programs
        for checker in map(
            self._helper, programs[1:] if self._checkers.is_interactive else programs
        ):
            if not (ruling := self._ruling_by(checker, test, output)).is_right:
                return ruling
        # With several passes it must run again, to write the next input.
        if self._checkers.passes == 1:
            self._accepted[key] = ruling
        return ruling

    def _ruling_by(self, checker: Helper, test: Test, output: Path) -> Ruling:
        is_piped = self._checkers.convention.pipes_the_output
        arguments = self._arguments(
            checker, test, "" if is_piped else checker.placed("output", output)
        )
        execution = checker.run(arguments, output if is_piped else None, self._limits)
        if (ruling := self._read_ruling(execution, test)) is None:
            raise checker.failure(execution, self._limits)
        return ruling

    def _arguments(self, checker: Helper, test: Test, output: str) -> list[str]:
        given, answer = checker.placed("input", test.input), checker.placed("answer", test.answer)
        convention = self._checkers.convention
        return convention.arguments(given, output, answer, self._feedback, test.checker_flags)

    def _read_ruling(self, execution: Execution, test: Test) -> Ruling | None:
        return self._checkers.convention.ruling(execution, self._feedback, test.marking is not None)
