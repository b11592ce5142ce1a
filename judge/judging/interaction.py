"""This module runs a solution against an interactor, and decides the verdict by these rules.

1. If the interactor rejects the solution before the solution has closed its output, it is WA.
2. Otherwise the solution's own failure counts: TLE, RE and the like.
3. Otherwise the interactor's ruling does.
"""

import os
import shutil
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from math import inf
from pathlib import Path

from judge.common.errors import JudgeError
from judge.execution.dialogue import Dialogue, Side, Transcript, converse
from judge.execution.messages import FROM_RUN, TO_RUN, Limits, Resource
from judge.execution.sandbox import Execution
from judge.execution.verdicts import failure
from judge.formats.rulings import Ruling
from judge.judging.helpers import Helper
from judge.judging.prepared import Attempt, Prepared
from judge.submissions.build import CompileError
from judge.testsets import Test

GRACE_SECONDS = 2.0  # for an interactor to notice that a failed solution has gone
# An interactor that ran, or waited for a core, for over this share of the solution's wall-clock
# time has held it up.
BUSY_SHARE = 0.25
MOST_SLOW_REPLAYS = 1  # for each solution, since showing the dialogue of a TLE doubles its wait

FLUSH_HINT = "both sides were waiting: does it flush its output before it reads?"


def _hit_wall_clock_cap(execution: Execution) -> bool:
    return execution.outcome.exceeded == Resource.WALL


def _copy(source: Path, target: Path) -> None:
    shutil.rmtree(target, ignore_errors=True)
    shutil.copytree(source, target, symlinks=True)


@dataclass(frozen=True)
class Interaction:
    prepared: Prepared
    test: Test
    core: int | None
    interactor: Helper
    arguments: Sequence[str]
    interactors_limits: Limits
    folder: Path  # the folder that the interactor may write into
    read: Callable[[Execution], Ruling | None]

    def attempt(self) -> Attempt:
        limits = self.test.limits
        feedback, kept = self.folder / "feedback", self.folder.parent / "kept"
        _copy(feedback, kept)  # save what earlier passes have left, in case this pass is run again
        dialogue = self._converse(limits)
        busy = dialogue.interactor.outcome.cpu_seconds + dialogue.interactor.outcome.waited_seconds
        is_slow = busy > BUSY_SHARE * dialogue.solution.outcome.wall_seconds
        is_held_up = _hit_wall_clock_cap(dialogue.solution) and is_slow
        if is_held_up and not dialogue.interactor_was_first:
            _copy(kept, feedback)
            limits = replace(limits, waiting_seconds=self.interactors_limits.cpu_seconds)
            dialogue = self._converse(limits)
        attempt = self._decided(dialogue)
        if not (attempt.ruling and attempt.ruling.is_right):
            _copy(kept, feedback)
            attempt = self._with_dialogue(attempt, limits)
            _copy(kept, feedback)
        return attempt

    def _decided(self, dialogue: Dialogue) -> Attempt:
        solution, interactor, was_first = dialogue
        ruling = self.read(interactor)
        has_failed = failure(solution, self.test.limits, warm=False) is not None
        if _hit_wall_clock_cap(solution) and _hit_wall_clock_cap(interactor):
            raise JudgeError(f"{self.interactor.name} hangs: it goes on when its input has ended")
        if has_failed and not (was_first and not (ruling and ruling.is_right)):
            is_deadlock = _hit_wall_clock_cap(solution) and not was_first
            return Attempt(solution, remark=FLUSH_HINT if is_deadlock else "")
        if ruling is None:
            raise self.interactor.failure(interactor, self.interactors_limits)
        return Attempt(solution, ruling)

    def _with_dialogue(self, attempt: Attempt, limits: Limits) -> Attempt:
        """Return the attempt with the end of the dialogue added to its remark.

        That takes a second run, in which the judge relays the bytes, which is too slow for a timed
        run.
        """
        if attempt.execution.outcome.exceeded and not attempt.ruling:
            self.prepared.slow_replays += 1
            if self.prepared.slow_replays > MOST_SLOW_REPLAYS:
                return attempt
        self._converse(limits, transcript := Transcript())
        title = "the end of the dialogue, in a second run (> is from the solution):"
        words = f"{title}\n{transcript}" if str(transcript) else "neither side has written anything"
        return attempt._replace(remark=f"{attempt.remark}\n{words}".strip())

    def _converse(self, limits: Limits, transcript: Transcript | None = None) -> Dialogue:
        if (sandbox := self.prepared.sandbox) is None:
            raise CompileError(self.prepared.compile_error)
        ends = sandbox.folder / TO_RUN, sandbox.folder / FROM_RUN
        pipes = [self.folder / name for name in ("input", "output", "lifeline", "gate")]
        for pipe, end in zip(pipes, [*ends[::-1], None, None], strict=True):
            pipe.unlink(missing_ok=True)
            if end and transcript is None:
                os.link(end, pipe)
            else:
                os.mkfifo(pipe, 0o600)
        extras = replace(self.test.extras, is_joined=True, is_repeatable=False)
        own_limits = replace(self.interactors_limits, waiting_seconds=limits.wall_seconds)

        def after_the_solution(execution: Execution, _was_first: bool) -> float:
            has_failed = failure(execution, limits, warm=False)
            return GRACE_SECONDS if has_failed else self.interactors_limits.cpu_seconds

        def after_the_interactor(execution: Execution, was_first: bool) -> float:
            ruling = self.read(execution)
            # Otherwise its supervisor keeps its wall-clock cap, which leaves out waits for a core.
            return 0 if was_first and not (ruling and ruling.is_right) else inf

        solution = Side(
            lambda: self.prepared.run(Path(os.devnull), limits, self.core, extras=extras),
            sandbox.stop_run,
            *ends,
            after_the_solution,
        )
        interactor = Side(
            lambda: self.interactor.run_joined(self.arguments, pipes, own_limits),
            self.interactor.stop_run,
            pipes[0],
            pipes[1],
            after_the_interactor,
        )
        return converse(solution, interactor, pipes[2], pipes[3], transcript)
