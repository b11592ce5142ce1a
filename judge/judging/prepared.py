"""This module keeps a solution built or warmed up in its sandbox, ready for any number of runs."""

from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from itertools import takewhile
from pathlib import Path
from typing import Any, NamedTuple, Self

from judge.common.errors import JudgeError
from judge.execution.messages import FAILED_WARM_UP, NO_EXTRAS, WARMING_UP, Extras, Launch, Limits
from judge.execution.sandbox import Execution, Sandbox
from judge.formats.rulings import Ruling
from judge.judging import causes
from judge.judging.helpers import KEPT_BYTES
from judge.judging.sandboxes import Sandboxes
from judge.judging.settings import RunSettings
from judge.problems import built_in_problem, problem_named
from judge.problems.base.problem import WarmUp
from judge.submissions.build import CompileError
from judge.submissions.launches import (
    WarmUpFiles,
    built_in_launch,
    function_launch,
    in_the_users_folder,
    program_launch,
)
from judge.submissions.loaded import texts_of
from judge.submissions.solution import (
    BrokenSolution,
    BuiltInSolution,
    FileSolution,
    ProgramSolution,
    Solution,
)
from judge.submissions.solution_files import SolutionFiles
from judge.testsets import Test
from judge.testsets.store import Store
from solutions.runtime.cache import COMPILING, has_kernels


class Attempt(NamedTuple):
    """An attempt is a solution's run with the checker's ruling, or None if the run failed."""

    execution: Execution
    ruling: Ruling | None = None
    remark: str = ""


class Prepared:
    """This is a solution that is ready to run. If it did not build, `run` raises CompileError."""

    def __init__(self, solution: Solution, settings: RunSettings, sandboxes: Sandboxes) -> None:
        self.solution, self.settings, self._sandboxes = solution, settings, sandboxes
        self.is_function = not isinstance(solution, ProgramSolution)  # as the built-ins are
        self._hidden = [Store().folder, *settings.hidden]
        self.rehearsals: list[str] = []  # inputs that a function's warm-up ends with
        self.failed_warm_ups: list[str] = []  # the inputs on which it raised, died or hung
        self._fatal_inputs: list[str] = []  # those of them that ended the whole warm-up
        self.fruitless_rehearsals = self.slow_replays = 0
        self.solution_files = (
            self._solution_files(solution) if isinstance(solution, FileSolution) else None
        )
        self.launch: Launch | None = None
        self.sandbox: Sandbox | None = None
        self.compile_error = ""
        try:
            self.restart()
        except CompileError as error:
            cause = self.solution_files and causes.refusal(self.solution_files, str(error), None)
            self.compile_error = f"{error}\n{cause or ''}".strip()

    def close(self) -> None:
        if self.sandbox:
            self.sandbox.close()

    def in_layout(self, layout: int) -> Self:
        """Return the same solution prepared once more, so that it lies at other addresses."""
        assert not isinstance(self.solution, BrokenSolution)
        other = copy(self)
        other.solution, other.sandbox = replace(self.solution, layout=layout), None
        other.rehearsals = list(self.rehearsals)
        other.restart()
        return other

    def restart(self, least_seconds: float = 0.0) -> None:
        """Prepare the solution in a new sandbox, allowing at least `least_seconds` for that."""
        if self.sandbox:
            self.sandbox.close()
        self.launch = launch = self._launch()
        seconds = max(launch.preparation_seconds, least_seconds)
        self.sandbox = self._start(replace(launch, preparation_seconds=seconds))
        # Checkers read the output from its file, so little is needed in memory.
        if self.settings.checkers:
            self.sandbox.read_bytes = KEPT_BYTES

    def run(
        self,
        input_path: Path,
        limits: Limits,
        core: int | None,
        is_rehearsal: bool = False,
        extras: Extras = NO_EXTRAS,
    ) -> Execution:
        execution = self._started.run(input_path, limits, core, is_rehearsal, extras)
        while self._drops_a_warm_up(execution):
            self.restart()
            execution = self._started.run(input_path, limits, core, is_rehearsal, extras)
        return execution if is_rehearsal else self._noted(execution)

    def _drops_a_warm_up(self, execution: Execution) -> bool:
        """If the warm-up died on one of its inputs, leave that out from now on, and return True.

        That failure belongs to no test. The user is told of it, as it is a fault all the same.
        """
        noted = texts_of(execution.notes, WARMING_UP) if not execution.outcome.prepared else []
        fatal = [x for x in noted[-1:] if x not in self._fatal_inputs]
        self._fatal_inputs += fatal
        self.failed_warm_ups += texts_of(execution.notes, FAILED_WARM_UP) + fatal
        if self.failed_warm_ups and self.settings.warns_of_warm_ups:
            self._sandboxes.warn(
                f"{self.solution.name} fails on an input of its warm-up, which is no test; "
                "`polyjudge submit` shows how"
            )
        if fatal and fatal[0] in self.rehearsals:
            self.fruitless_rehearsals += 1
        return bool(fatal)

    def run_beside(self, other: "Prepared", test: Test, core: int) -> list[Execution]:
        """Run both solutions on the test at the same time, on one core."""
        own, others = self._started.run_beside(
            other._started, test.input, test.limits, core, test.extras
        )
        return [self._noted(own), other._noted(others)]

    @property
    def _started(self) -> Sandbox:
        if self.sandbox is None:
            raise CompileError(self.compile_error)
        return self.sandbox

    def _noted(self, execution: Execution) -> Execution:
        """Record which files the run has loaded, and return it."""
        if self.solution_files and execution.notes:
            self.solution_files.read_notes(execution.notes, self._started.folder)
        return execution

    def _solution_files(self, solution: FileSolution) -> SolutionFiles:
        if lack := solution.language.missing_tool():
            raise JudgeError(f"on the machine that was to run it, this solution {lack}")
        # These existed when the command began. A commit's copy may rightly lack a newer folder.
        folders = () if solution.project.copy.folders else solution.project.includes
        for path in solution.path, *folders:
            if not path.exists():
                raise JudgeError(f"{path} has vanished since the command began")
        return SolutionFiles(solution, self._hidden, self._sandboxes.start)

    def _launch(self) -> Launch:
        solution, problem = self.solution, problem_named(self.settings.problem_name)
        if self.solution_files and isinstance(solution, ProgramSolution):
            launch = program_launch(self.solution_files, solution.layout)
            return in_the_users_folder(launch, self.solution_files)
        if self.solution_files:
            launch = function_launch(self.solution_files, problem, self._warm_up())
            return in_the_users_folder(launch, self.solution_files)
        assert isinstance(solution, BuiltInSolution)
        if not problem.needs_flint and not has_kernels():
            self._sandboxes.warn(COMPILING)
        return built_in_launch(solution, problem, self._warm_up(), self._hidden)

    def _warm_up(self) -> WarmUpFiles:
        files = warm_up_files(self.solution, self.settings)
        # What follows a fatal input is likely to be fatal too, and each costs a new preparation.
        ladder, corners = (
            list(takewhile(lambda x: x not in self._fatal_inputs, inputs))
            for inputs in (files.ladder, files.corners)
        )
        rehearsals = tuple(x for x in self.rehearsals if x not in self._fatal_inputs)
        return replace(files, ladder=ladder, corners=corners, rehearsals=rehearsals)

    def _start(self, launch: Launch) -> Sandbox:
        return self._sandboxes.start(launch, is_ours=isinstance(self.solution, BuiltInSolution))


def warm_up_files(solution: Solution, settings: RunSettings) -> WarmUpFiles:
    """Generate warm-up inputs that resemble the tests, but are never equal to one of them."""
    problem, store = built_in_problem(settings.problem_name), Store()
    method = solution.method if isinstance(solution, BuiltInSolution) else None
    ladder, corners = WarmUp([], [])
    if settings.test_parameters:
        ladder, corners = problem.warm_up(settings.test_parameters, method is not None)
    if method is not None:
        ladder, corners = (
            [x for x in xs if not problem.refusal(method, x)] for xs in (ladder, corners)
        )
        if not problem.built_ins[method].needs_warm_up:
            ladder, corners = ladder[:2], []
    if settings.is_stress:
        ladder = ladder[: len(ladder) // 2]

    def inputs(parameters: Sequence[Any]) -> list[str]:
        paths = (store.put(problem.generate(x, "warm-up")) for x in parameters)
        return [str(path) for path in paths if path.name not in settings.test_hashes]

    # The ladder stops at a call this slow, since a further doubling or two could pass the limit.
    slow_seconds = settings.time_limit / 8
    return WarmUpFiles(inputs(ladder), inputs(corners), slow_seconds, settings.preparation_limit)
