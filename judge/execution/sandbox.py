"""This module is the judge's side of a sandbox: it starts a supervisor, and asks it for runs."""

import json
import os
import shlex
import stat
import subprocess
import sys
import tempfile
from contextlib import ExitStack, suppress
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any, Self

from judge.common import platforms
from judge.common.errors import JudgeError
from judge.execution import access
from judge.execution.messages import (
    ERRORS,
    FROM_RUN,
    GO,
    INPUT,
    NO_EXTRAS,
    NOTES,
    OUTPUT,
    PREPARED,
    PROLOGUE,
    READY,
    SCRATCH,
    STOP,
    TO_RUN,
    Extras,
    Launch,
    Limits,
    Outcome,
    Request,
)

SUPERVISOR = ["-m", "judge.execution.supervisor"]
KEPT_ERROR_BYTES = 2**17  # from each end of standard error
PROBE_BYTES = 2**18  # a disk that cannot take this much more counts as full
MOST_READINGS = 3  # tries at a run that the kernel charges no time


@dataclass(frozen=True)
class Execution:
    """An execution is all that one run in a sandbox has produced, before it has a verdict."""

    outcome: Outcome
    output: bytes  # the start of the output, up to `Sandbox.read_bytes`
    output_path: Path  # the whole output, which the next run overwrites
    errors: str  # standard error, or its start and its end if it is long
    notes: bytes  # what was written to the notes file since the previous run

    def has_noted(self, note: bytes) -> bool:
        """Tell whether the run wrote this note during its judged time, and not in warm-up."""
        return self.outcome.prepared and note in self.notes.rpartition(PREPARED)[2]


def _identity(path: str) -> tuple[int, ...] | None:
    """Return what changes if the file is replaced or rewritten, or if the folder is replaced."""
    with suppress(OSError):
        facts = os.stat(path)  # noqa: PTH116
        return (facts.st_ino, facts.st_size) if stat.S_ISREG(facts.st_mode) else (facts.st_ino,)
    return None


class Sandbox:
    """A sandbox prepares one command once, and then runs it on any number of inputs."""

    def __init__(self, launch: Launch) -> None:
        platforms.require_judging()
        self._failed_preparation: Execution | None = None
        self._identities = {x: _identity(x) for x in (*launch.readable, *launch.writable)}
        self._prologue = ""
        self.read_bytes = sys.maxsize  # how much of each run's output is read into memory
        with ExitStack() as stack:
            temporary = tempfile.TemporaryDirectory(prefix="polyjudge-", ignore_cleanup_errors=True)
            self.folder = folder = Path(stack.enter_context(temporary)).resolve()
            (folder / SCRATCH).mkdir()
            for name in INPUT, PROLOGUE:
                (folder / name).touch()
            # If the file system has no named pipes, only interactive runs will fail.
            with suppress(OSError):
                for name in TO_RUN, FROM_RUN:
                    os.mkfifo(folder / name, 0o600)
            self._output = stack.enter_context((folder / OUTPUT).open("w+b", buffering=0))
            self._errors = stack.enter_context((folder / ERRORS).open("w+b", buffering=0))
            self._notes = stack.enter_context((folder / NOTES).open("w+b", buffering=0))
            self._supervisor = subprocess.Popen(
                [sys.executable, "-P", *SUPERVISOR, folder],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                env=access.supervisor_environment(),
                start_new_session=True,  # Ctrl-C reaches the judge, which then ends it in order
            )
            stack.callback(self._end_supervisor)
            self.missing_protections: list[str] = self._ask(asdict(launch))
            self._needed = [str(folder / name) for name in (INPUT, OUTPUT, ERRORS, NOTES)]
            self._needed += (word for word in launch.command if word in self._identities)
            self._cleanup = stack.pop_all()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._cleanup.close()

    def lost(self) -> list[Path]:
        """Return the files that this sandbox was given and that have since gone or changed.

        A right to a file ends with that file, so a replacement at the same path cannot be read.
        """
        changed = (x for x, then in self._identities.items() if then and _identity(x) != then)
        return [*map(Path, changed), *(Path(x) for x in self._needed if not _identity(x))]

    def interrupt(self) -> None:
        """Make the supervisor kill the current run and exit. Another thread may call this."""
        with suppress(OSError, ValueError):
            assert self._supervisor.stdin
            self._supervisor.stdin.write(b"\n")
            self._supervisor.stdin.flush()

    def stop_run(self) -> None:
        """End the current run as if it had met its wall-clock cap. Another thread may call this."""
        (self.folder / STOP).touch()

    def run(
        self,
        input_path: Path,
        limits: Limits,
        core: int | None = None,
        is_rehearsal: bool = False,
        extras: Extras = NO_EXTRAS,
    ) -> Execution:
        """Run the command once on the input, pinned to `core` if one is given.

        The scratch folder is put back afterwards. Only a rehearsal, which is an unjudged run that
        fills the launch's caches, leaves anything for later runs.
        """
        if self._failed_preparation:
            return self._failed_preparation
        request = self._request(input_path, limits, core, extras)
        request = replace(request, is_rehearsal=is_rehearsal)
        # On a busy virtual machine the kernel now and then charges a short run nothing at all.
        for _ in range(MOST_READINGS if extras.is_repeatable else 1):
            outcome = Outcome(**self._ask(asdict(request)))
            if outcome.cpu_seconds or outcome.exceeded or not outcome.prepared:
                break
        return self._execution(outcome, limits)

    def run_beside(
        self, other: "Sandbox", input_path: Path, limits: Limits, core: int, extras: Extras
    ) -> list[Execution]:
        """Run both sandboxes' commands on the input at the same time, on one core.

        Each is charged its own CPU time. If this raises, both sandboxes must be closed.
        """
        replies = {}
        for sandbox in (x for x in (self, other) if not x._failed_preparation):
            request = replace(sandbox._request(input_path, limits, core, extras), is_shared=True)
            replies[sandbox] = sandbox._ask(asdict(request))
        held = [sandbox for sandbox, reply in replies.items() if reply == READY]
        for sandbox in held:
            sandbox._send(GO)
        replies |= {sandbox: sandbox._receive() for sandbox in held}
        return [
            x._failed_preparation or x._execution(Outcome(**replies[x]), limits)
            for x in (self, other)
        ]

    def _request(
        self, input_path: Path, limits: Limits, core: int | None, extras: Extras
    ) -> Request:
        self._write_prologue(extras)
        files = str(extras.files) if extras.files else None
        return Request(str(input_path.absolute()), limits, core, files=files)

    def _execution(self, outcome: Outcome, limits: Limits) -> Execution:
        """Gather what the run that has just ended left in the sandbox's files."""
        self._require_disk_space()
        size = min(os.fstat(self._output.fileno()).st_size, limits.output_bytes, self.read_bytes)
        execution = Execution(
            outcome,
            os.pread(self._output.fileno(), size, 0),
            self.folder / OUTPUT,
            self._error_text(),
            self._notes.read(),
        )
        self._notes.seek(0)
        self._notes.truncate()
        if not outcome.prepared:
            self._failed_preparation = execution
        return execution

    def _write_prologue(self, extras: Extras) -> None:
        (self.folder / STOP).unlink(missing_ok=True)
        lines = []
        if extras.arguments:
            lines.append(f'set -- "$@" {shlex.join(extras.arguments)}\n')
        if extras.is_joined:
            lines.append(f"exec >../{FROM_RUN} <../{TO_RUN}\n")
        if (text := "".join(lines)) != self._prologue:
            (self.folder / PROLOGUE).write_bytes(os.fsencode(text))
            self._prologue = text

    def _require_disk_space(self) -> None:
        """Raise JudgeError if the disk is full, so that no solution is blamed for lost output."""
        if os.fstatvfs(self._output.fileno()).f_bavail < PROBE_BYTES // 512:
            try:
                with tempfile.TemporaryFile(buffering=0) as probe:
                    is_full = (probe.write(bytes(PROBE_BYTES)) or 0) < PROBE_BYTES
            except OSError:
                is_full = True
            if is_full:
                raise JudgeError(
                    f"the disk that holds {tempfile.gettempdir()} is full; free some space, "
                    "or set TMPDIR to a folder on another disk"
                )

    def _error_text(self) -> str:
        file, size = self._errors.fileno(), os.fstat(self._errors.fileno()).st_size
        data = os.pread(file, 2 * KEPT_ERROR_BYTES, 0)
        if size > len(data):
            end = os.pread(file, KEPT_ERROR_BYTES, size - KEPT_ERROR_BYTES)
            data = data[:KEPT_ERROR_BYTES] + b"\n...\n" + end
        return data.decode(errors="backslashreplace").strip()

    def _ask(self, message: object) -> Any:
        self._send(message)
        return self._receive()

    def _send(self, message: object) -> None:
        assert self._supervisor.stdin
        with suppress(BrokenPipeError, ValueError):  # `_receive` will say why it has ended
            self._supervisor.stdin.write(json.dumps(message).encode() + b"\n")
            self._supervisor.stdin.flush()

    def _receive(self) -> Any:
        assert self._supervisor.stdout
        with suppress(ValueError):  # the supervisor has ended, just now or earlier
            return json.loads(self._supervisor.stdout.readline())
        last_words = self._end_supervisor().splitlines() or ["it was killed"]
        raise JudgeError(f"the process that watches the runs failed: {last_words[-1]}")

    def _end_supervisor(self) -> str:
        if self._supervisor.returncode is not None:
            return ""
        return self._supervisor.communicate()[1].decode(errors="replace").strip()
