"""This module judges one solution on one test, and gives the result as a Run."""

import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple, Self

from judge.common import console
from judge.common.errors import JudgeError
from judge.common.text import both_ends
from judge.execution.messages import COMPILED_KERNEL, Limits
from judge.execution.sandbox import Execution
from judge.execution.verdicts import ending_of, failure
from judge.formats.rulings import Ruling
from judge.judging import causes
from judge.judging.checking import UserChecker
from judge.judging.prepared import Attempt, Prepared
from judge.judging.rehearsal import has_compiled, run_without_compiling
from judge.judging.sandboxes import Sandboxes
from judge.judging.settings import RunSettings
from judge.problems import built_in_problem, problem_named
from judge.results import Run, Verdict
from judge.results.records import Ending
from judge.results.scores import Marking
from judge.submissions.build import CompileError
from judge.submissions.loaded import Loaded
from judge.submissions.solution import BrokenSolution, BuiltInSolution, Solution
from judge.submissions.solution_files import SolutionFiles
from judge.testsets import Test
from judge.testsets.store import Store

STDERR_LINES, MESSAGE_LINES = 15, 4  # from each end of the text
MOST_ATTEMPTS = 3  # tries at a run whose files keep vanishing
SHARING_ROOM = 2  # two runs that share the caches can each take this many times as long


class Judged(NamedTuple):
    run: Run
    output: bytes = b""
    loaded: Loaded = Loaded()  # the files used in this run and the solution's earlier ones
    errors: str = ""  # its standard error, where a function's prints go too

    def on(self, machine: str) -> "Judged":
        """Return this result with its machine's name set, and without the output, for keeping."""
        return Judged(self.run.model_copy(update={"machine": machine}), loaded=self.loaded)


class Runner:
    """A runner judges runs one at a time, and keeps each solution prepared until `release`."""

    prepare = Prepared

    def __init__(
        self,
        settings: RunSettings,
        core: int | None = None,
        warn: Callable[[str], None] = console.notice_once,
    ) -> None:
        self.settings, self.store, self.core = settings, Store(), core
        self.sandboxes = Sandboxes(settings.require_confinement, warn)
        self.is_interrupted = False
        self.feedback = ""  # the checker's whole message on the last run
        self._prepared: dict[Solution, Prepared] = {}
        self._checker = settings.checkers and UserChecker(
            settings.checkers, settings.preparation_limit, self.sandboxes.start
        )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def warm(self) -> list[Solution]:
        """Return the solutions that are prepared, the oldest first."""
        return list(self._prepared)

    def solution_files(self, solution: Solution) -> SolutionFiles | None:
        """Return a prepared solution's files, or None for a built-in or an unprepared one."""
        return self._prepared[solution].solution_files if solution in self._prepared else None

    def close(self) -> None:
        for solution in self.warm:
            self.release(solution)
        if self._checker:
            self._checker.close()
        self.is_interrupted = False

    def interrupt(self) -> None:
        """Stop the run that another thread is making. Call this repeatedly until that returns."""
        self.is_interrupted = True
        self.sandboxes.interrupt()

    def release(self, solution: Solution) -> None:
        if prepared := self._prepared.pop(solution, None):
            prepared.close()

    def prepared(self, solution: Solution) -> Prepared:
        if solution not in self._prepared:
            self._prepared[solution] = self.prepare(solution, self.settings, self.sandboxes)
        return self._prepared[solution]

    def in_layout(self, solution: Solution, layout: int) -> Solution:
        """Prepare a copy of the solution in another layout, and return that copy."""
        other = self.prepared(solution).in_layout(layout)
        self._prepared[other.solution] = other
        return other.solution

    def execute(self, solution: Solution, input_path: Path, limits: Limits) -> Execution:
        return self.prepared(solution).run(input_path, limits, self.core)

    def judge(self, solution: Solution, test: Test) -> Run:
        return self.judge_in_full(solution, test).run

    def judge_in_full(self, solution: Solution, test: Test) -> Judged:
        """Judge one run, and return it with its output and the files that it has loaded.

        If it failed and a file that it needed has vanished, it is prepared and run again, or gets
        JE.
        """
        if isinstance(solution, BrokenSolution):
            return Judged(solution.run(test.name))
        failed = partial(Run, solution=solution.name, test=test.name)
        if isinstance(solution, BuiltInSolution) and test.parameters is not None:
            problem = problem_named(self.settings.problem_name)
            if reason := problem.refusal(solution.method, test.parameters):
                return Judged(failed(verdict=Verdict.SKIP, message=reason))
        for _ in range(MOST_ATTEMPTS):
            with console.working_on(f"judging {solution.name} on {test.name}"):
                judged = self._attempt(solution, test)
            if judged.run.verdict == Verdict.AC or self.is_interrupted:
                return judged
            if for_good := self._lost_for_good(solution, test):
                message = f"{for_good} has vanished or is damaged; run the command again"
                return judged._replace(run=failed(verdict=Verdict.JE, message=message))
            lost = self._lost(solution)
            if lost or judged.run.verdict == Verdict.JE:
                self.release(solution)
                if self._checker:
                    self._checker.close()
            if not lost:
                return judged
        message = f"{lost[0]} keeps vanishing; another program may be deleting or replacing it"
        return Judged(failed(verdict=Verdict.JE, message=message))

    def _lost(self, solution: Solution) -> list[Path]:
        """Return the files of its sandbox, or of the checker's, that are not as they were."""
        prepared = self._prepared.get(solution)
        own = prepared.sandbox.lost() if prepared and prepared.sandbox else []
        return own + (self._checker.lost() if self._checker else [])

    def _lost_for_good(self, solution: Solution, test: Test) -> Path | None:
        """Return a test or source file that is gone, which preparing again cannot bring back."""
        for path in test.stored_files:
            if path.parent == self.store.folder and not self.store.get(path.name):
                return path
        gone = {path for path in self._lost(solution) if not os.path.exists(path)}
        files = self.solution_files(solution)
        sources = files.dependencies(files.loaded) if files and gone else ()
        return next((path for path in sources if path in gone), None)

    def _attempt(self, solution: Solution, test: Test) -> Judged:
        output, errors, failed = b"", "", partial(Run, solution=solution.name, test=test.name)
        try:
            prepared = self.prepared(solution)
            once = self._checker.attempt if self._checker else self._built_in_attempt
            attempt = run_without_compiling(
                prepared, test, self.core, partial(once, prepared, test, self.core)
            )
            run, output = self._run(prepared, test, attempt), attempt.execution.output
            errors = attempt.execution.errors
            self.feedback = attempt.ruling.said if attempt.ruling else ""
        except CompileError as error:
            run = failed(verdict=Verdict.CE, message=str(error))
        except (JudgeError, OSError) as error:
            run = failed(verdict=Verdict.JE, message=str(error))
        files = self.solution_files(solution)
        return Judged(run, output, files.loaded if files else Loaded(), errors)

    def _built_in_attempt(self, prepared: Prepared, test: Test, core: int | None) -> Attempt:
        return self._checked(prepared, test, prepared.run(test.input, test.limits, core))

    def _checked(self, prepared: Prepared, test: Test, execution: Execution) -> Attempt:
        """Return the attempt of a run that has ended, with its output checked unless it failed."""
        if failure(execution, test.limits, warm=prepared.is_function):
            return Attempt(execution)
        if self._checker:
            return Attempt(execution, self._checker.ruling_on(test, execution.output_path))
        data, answer = test.input.read_bytes(), test.answer.read_bytes()
        problem = built_in_problem(self.settings.problem_name)
        return Attempt(execution, Ruling.of(problem.check(data, answer, execution.output)))

    def judge_sharing(self, solutions: Sequence[Solution], test: Test) -> list[Run] | None:
        """Run two prepared solutions at the same time on this runner's core, and judge both.

        Sharing makes a run slower, so these runs have `shared_seconds` in place of a time. The
        result is None if the sharing or the judge may be to blame for how either ended, or if
        either compiled something. They are then to be run alone.
        """
        first, second = sides = [self.prepared(solution) for solution in solutions]
        roomy = replace(test, time_limit=SHARING_ROOM * test.time_limit)
        assert self.core is not None
        try:
            executions = first.run_beside(second, roomy, self.core)
            if any(x.outcome.exceeded or has_compiled(x) for x in executions):
                return None
            runs = [
                self._run(side, test, self._checked(side, roomy, execution))
                for side, execution in zip(sides, executions, strict=True)
            ]
        except (CompileError, JudgeError, OSError):
            for solution in solutions:
                self.release(solution)
            return None
        for solution, run in zip(solutions, runs, strict=True):
            is_spoilt = not run.is_accepted and (run.was_cut_short or self._lost(solution))
            if is_spoilt or not run.cpu_seconds:
                return None
        no_times = {"cpu_seconds": None, "wall_seconds": None}
        return [x.model_copy(update=no_times | {"shared_seconds": x.cpu_seconds}) for x in runs]

    def _run(self, prepared: Prepared, test: Test, attempt: Attempt) -> Run:
        (execution, ruling, remark), outcome = attempt, attempt.execution.outcome
        score = (ruling or Ruling(False)).score(test.marking)
        is_partial = bool(ruling and ruling.is_partial(test.marking))
        if ruling is None:
            failed = failure(execution, test.limits, warm=prepared.is_function)
        else:
            marks = f"{score:g} of {(test.marking or Marking()).most:g} marks" if is_partial else ""
            said = both_ends(ruling.said, MESSAGE_LINES) if self._checker else ruling.said
            words = ": ".join(filter(None, [marks, said]))
            failed = (Verdict.WA, words) if is_partial or not ruling.is_right else None
        verdict, message = failed or (Verdict.AC, "")
        if remark:
            message += f"\n{remark}"
        if execution.has_noted(COMPILED_KERNEL) and verdict not in (Verdict.WA, Verdict.RE):
            message += "\nits time includes numba's compiling, which could not be done beforehand"
        if not failed and (report := causes.sanitizers_report(execution.errors)):
            message += f"\n{report}"
        if failed and prepared.solution_files and prepared.launch:
            cause = causes.files_for_streams(prepared.solution_files, execution, prepared.launch)
            cause = cause or causes.refusal(
                prepared.solution_files, execution.errors, prepared.launch
            )
            cause = cause or causes.missing_module(prepared.solution_files, execution.errors)
            message += f"\n{cause}" if cause else ""
        return Run(
            solution=prepared.solution.name,
            test=test.name,
            verdict=verdict,
            message=message.strip(),
            cpu_seconds=round(outcome.cpu_seconds, 6),
            wall_seconds=round(outcome.wall_seconds, 6),
            memory_bytes=outcome.memory_bytes,
            preparation_seconds=round(outcome.preparation_seconds, 3),
            score=score,
            is_partial=is_partial,
            # Once an interactor has ruled, the judge itself may stop the solution.
            ending=ending_of(outcome) if ruling is None else Ending.FINISHED,
            stderr=both_ends(execution.errors, STDERR_LINES) if failed else "",
        )
