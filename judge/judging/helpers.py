"""This module runs a problem's own programs: its generators, references and checkers.

They are built and sandboxed as solutions are. A failure of one is a JudgeError, and never a verdict
on a solution.
"""

import json
import os
import shlex
import shutil
import tempfile
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Self

from pydantic import BaseModel

from judge.common import console
from judge.common.cache import cache_file, used
from judge.common.errors import JudgeError
from judge.common.files import sha256, start_of
from judge.execution.messages import Extras, Launch, Limits
from judge.execution.sandbox import Execution, Sandbox
from judge.execution.verdicts import failure
from judge.judging import causes
from judge.submissions.build import CompileError
from judge.submissions.fingerprints import digest, fingerprint
from judge.submissions.launches import program_launch
from judge.submissions.loaded import Loaded
from judge.submissions.solution import ProgramSolution
from judge.submissions.solution_files import SolutionFiles
from judge.testsets.store import Store

MEMORY_BYTES, OUTPUT_BYTES = 4 * 2**30, 500 * 2**20
KEPT_BYTES = 2**16
MOST_WARM = 24

# One sandbox serves many calls: each command line comes as its input.
_RUN_COMMAND_FROM_INPUT = 'eval "$(cat)"'


class Helper:
    """A helper is one of a problem's programs, built and kept ready in a sandbox.

    It may write into the folder `shared`, if one is given.
    """

    def __init__(
        self,
        program: ProgramSolution,
        start: Callable[[Launch], Sandbox],
        shared: Path | None = None,
    ) -> None:
        self.name, self.solution_files = (
            program.name,
            SolutionFiles(program, [Store().folder], start),
        )
        try:
            self._launch = launch = program_launch(self.solution_files)
        except CompileError as error:
            cause = causes.refusal(self.solution_files, str(error), None) or ""
            raise JudgeError(f"{self.name} does not build: {error}\n{cause}".strip()) from None
        with ExitStack() as stack:
            # The folder is in the test store, which no solution can read, so tests can be linked
            # into it.
            temporary = tempfile.TemporaryDirectory(dir=Store().folder, ignore_cleanup_errors=True)
            self._folder = Path(stack.enter_context(temporary))
            command = ["/bin/sh", "-c", _RUN_COMMAND_FROM_INPUT, "sh", *launch.command]
            readable = [*launch.readable, str(self._folder)]
            writable = [str(shared)] if shared else []
            served = replace(launch, command=command, readable=readable, writable=writable)
            self._sandbox = stack.enter_context(start(served))
            self.close = stack.pop_all().close
        self._sandbox.read_bytes = KEPT_BYTES
        self.lost, self.stop_run = self._sandbox.lost, self._sandbox.stop_run

    def placed(self, name: str, file: Path) -> str:
        """Link or copy a file to where this program can read it, and return the new path."""
        place = self._folder / name
        place.unlink(missing_ok=True)
        try:
            os.link(file, place)
        except OSError:
            shutil.copyfile(file, place)
        return str(place)

    def run(
        self,
        arguments: Sequence[str],
        stdin: Path | None,
        limits: Limits,
        files: Path | None = None,
    ) -> Execution:
        source = shlex.quote(self.placed("stdin", stdin) if stdin else os.devnull)
        return self._run(f'exec "$@" {shlex.join(arguments)} <{source}', limits, files)

    def run_joined(
        self, arguments: Sequence[str], pipes: Sequence[Path], limits: Limits
    ) -> Execution:
        """Run it as an interactor, on the four named pipes that `dialogue.converse` describes."""
        source, sink, lifeline, gate = (shlex.quote(str(path)) for path in pipes)
        line = f'trap "" PIPE; exec 9>{lifeline} <{source}; read -r _ <{gate}; '
        line += f'exec "$@" {shlex.join(arguments)} >{sink}'
        return self._run(line, limits)

    def _run(self, line: str, limits: Limits, files: Path | None = None) -> Execution:
        extras = Extras(files=files, is_repeatable=False)
        (self._folder / "command").write_bytes(os.fsencode(line))
        with console.working_on(f"running {self.name}"):
            execution = self._sandbox.run(self._folder / "command", limits, extras=extras)
        if execution.notes:
            self.solution_files.read_notes(execution.notes, self._sandbox.folder)
        return execution

    def failure(self, execution: Execution, limits: Limits) -> JudgeError:
        """Return the error to raise for a failed run of this program, with its likely cause."""
        outcome = execution.outcome
        # A shell reports a child's death by a signal as 128 plus the signal's number.
        if not outcome.exceeded and (code := outcome.exit_code or 0) in range(129, 160):
            execution = replace(execution, outcome=replace(outcome, exit_code=128 - code))
        _, message = failure(execution, limits, warm=True) or (None, "")
        cause = causes.refusal(self.solution_files, execution.errors, self._launch) or ""
        return JudgeError(f"{self.name} failed: {message}\n{cause}".strip())


class _CachedCall(BaseModel):
    """This records a call's output, with the fingerprint that the program had at the time."""

    loaded: Loaded
    fingerprint: str
    output: str


class GeneratorRunner:
    """This runs generators and references, and caches their outputs until their files change."""

    def __init__(self, seconds: float, start: Callable[[Launch], Sandbox]) -> None:
        self.limits, self._start = Limits(seconds, MEMORY_BYTES, OUTPUT_BYTES), start
        self._store, self._warm = Store(), dict[ProgramSolution, Helper]()
        self._fingerprint = cache(
            lambda x, loaded: fingerprint(SolutionFiles(x, [self._store.folder]), loaded)
        )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for helper in self._warm.values():
            helper.close()

    def helper(self, program: ProgramSolution) -> Helper:
        if program not in self._warm and len(self._warm) == MOST_WARM:
            self._warm.pop(next(iter(self._warm))).close()
        if program not in self._warm:
            self._warm[program] = Helper(program, self._start)
        return self._warm[program]

    def run(self, program: ProgramSolution, arguments: Sequence[str], stdin: Path | None) -> Path:
        """Run the program, and return the file of its output, which its next run overwrites."""
        helper = self.helper(program)
        execution = helper.run(arguments, stdin, self.limits)
        if execution.outcome.exceeded or execution.outcome.exit_code:
            given = (
                f"the input {start_of(stdin, 40)!r}"
                if stdin
                else f"the arguments {shlex.join(arguments)}"
            )
            raise JudgeError(f"with {given}, {helper.failure(execution, self.limits)}")
        return execution.output_path

    def stored(
        self, program: ProgramSolution, arguments: Sequence[str], stdin: Path | None
    ) -> Path:
        """Return the call's output as a file in the test store, running it only if not cached."""
        call = [digest(program.path), list(arguments), stdin and stdin.name]
        link = used(self._store.folder / f"{sha256(json.dumps(call).encode())}.call")
        with suppress(OSError, ValueError):
            record = _CachedCall.model_validate_json(link.read_bytes())
            is_current = record.fingerprint == self._fingerprint(program, record.loaded)
            if is_current and (output := self._store.get(record.output)):
                return output
        output = self._store.put_file(self.run(program, arguments, stdin))
        loaded = self._warm[program].solution_files.loaded
        record = _CachedCall(
            loaded=loaded, fingerprint=self._fingerprint(program, loaded), output=output.name
        )
        cache_file(link, record.model_dump_json().encode())
        return output
