"""This module runs solutions under Valgrind, to count their instructions."""

import signal
import tempfile
from collections import Counter
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from judge.common import console
from judge.common.errors import UsageError
from judge.execution import valgrind
from judge.execution.messages import NO_EXTRAS, Extras, Launch, Limits
from judge.execution.sandbox import Execution, Sandbox
from judge.judging.prepared import Attempt, Prepared
from judge.judging.runner import Runner
from judge.judging.sandboxes import Sandboxes
from judge.judging.settings import RunSettings
from judge.problems import problem_named
from judge.results import Run
from judge.submissions import valgrind_target
from judge.submissions.launches import WarmUpFiles
from judge.submissions.solution import BuiltInSolution, FileSolution, ProgramSolution, Solution
from judge.submissions.solution_files import SolutionFiles
from judge.testsets import Test


class _ForValgrind(Prepared):
    """This solution is built for a processor that Valgrind supports, but runs without it."""

    def _solution_files(self, solution: FileSolution) -> SolutionFiles:
        files = super()._solution_files(solution)
        files.commands = valgrind_target.for_valgrind(files.commands)
        return files

    def _launch(self) -> Launch:
        launch = super()._launch()
        return replace(launch, environment=launch.environment | valgrind_target.variables())


class _Counted(_ForValgrind):
    """This solution runs under Valgrind, which writes each run's counts into `folder`."""

    def __init__(self, solution: Solution, settings: RunSettings, sandboxes: Sandboxes) -> None:
        self._temporary = tempfile.TemporaryDirectory(prefix="polyjudge-")
        self.folder, self._has_kernels = Path(self._temporary.name).resolve(), False
        super().__init__(solution, settings, sandboxes)

    def close(self) -> None:
        super().close()
        self._temporary.cleanup()

    def run(
        self,
        input_path: Path,
        limits: Limits,
        core: int | None,
        is_rehearsal: bool = False,
        extras: Extras = NO_EXTRAS,
    ) -> Execution:
        if not self._has_kernels:
            self._compile_kernels(input_path, limits)
        for earlier in self.folder.iterdir():
            earlier.unlink()
        return super().run(input_path, valgrind.widened(limits), core, is_rehearsal, extras)

    def _compile_kernels(self, input_path: Path, limits: Limits) -> None:
        """Compile our kernels into the cache without Valgrind, under which it takes minutes."""
        solution, self._has_kernels = self.solution, True
        references = problem_named(self.settings.problem_name).references
        if isinstance(solution, FileSolution):
            if not solution.language.is_python or not references:
                return
            solution = BuiltInSolution(references[0], references[0])
        with closing(_ForValgrind(solution, self.settings, self._sandboxes)) as native:
            native.run(input_path, replace(limits, cpu_seconds=0.01), None)
        if self.sandbox and self.solution_files:  # a user's sandbox copies the kernels as it starts
            self.restart()

    def _warm_up(self) -> WarmUpFiles:
        files = super()._warm_up()
        slow_seconds = files.slow_seconds * valgrind.IDLE_SLOWDOWN
        return replace(files, slow_seconds=slow_seconds, is_counted=True)

    def _start(self, launch: Launch) -> Sandbox:
        return super()._start(valgrind.counting(launch, self.folder))


class CountingRunner(Runner):
    """This runner gives each accepted run a count of instructions, and no time or memory."""

    prepare = _Counted

    def __init__(self, settings: RunSettings, core: int | None = None) -> None:
        if settings.checkers and settings.checkers.passes > 1:
            raise UsageError(
                "the instructions of a multi-pass problem cannot be counted; use --measure time"
            )
        super().__init__(settings, core)
        # The instructions of each function, by compiled program and test name.
        self.by_function: dict[tuple[Solution, str], Counter[str]] = {}
        if valgrind_target.is_needed():
            console.notice_once(
                f"counting code built for {valgrind_target.NAME} (AVX2), as Valgrind has no AVX-512"
            )

    def _run(self, prepared: Prepared, test: Test, attempt: Attempt) -> Run:
        assert isinstance(prepared, _Counted)
        run, solution = super()._run(prepared, test, attempt), prepared.solution
        if not run.is_accepted:
            status, errors = attempt.execution.outcome.exit_code, attempt.execution.errors
            is_illegal = status == -signal.SIGILL or "SIGILL" in errors
            hint = "; it may use AVX-512" if is_illegal else ""
            return run.model_copy(update={"message": f"under Valgrind{hint}: {run.message}"})
        counts = valgrind.take_counts(prepared.folder, has_host=prepared.is_function)
        if isinstance(solution, ProgramSolution) and not solution.language.is_python:
            self.by_function[solution, test.name] = counts
        # The run's times and memory would be Valgrind's, so they are left out.
        kept = run.model_dump(include={"solution", "test", "verdict", "score", "is_partial"})
        return Run(**kept, instructions=counts.total())
