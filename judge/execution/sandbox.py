"""The judge's end of a supervisor: one solution, prepared once and run many times."""

import json
import os
import shlex
import stat
import subprocess
import sys
import tempfile
from contextlib import ExitStack, suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, Self

from judge.common import platforms
from judge.common.errors import JudgeError
from judge.execution import access
from judge.execution.messages import (
    ERRORS,
    FROM_RUN,
    INPUT,
    NO_EXTRAS,
    NOTES,
    OUTPUT,
    PREPARED,
    PROLOGUE,
    SCRATCH,
    STOP,
    TO_RUN,
    Extras,
    Launch,
    Limits,
    Outcome,
)

SUPERVISOR = ["-m", "judge.execution.supervisor"]
KEPT_ERROR_BYTES = 2**17  # of each end
PROBE_BYTES = 2**18
MOST_READINGS = 3


@dataclass(frozen=True)
class Execution:
    outcome: Outcome
    output: bytes  # as much as the sandbox reads
    output_path: Path  # all of it, until the next run
    errors: str  # the start and the end, if there was much
    notes: bytes  # since the run before

    def has_noted(self, note: bytes) -> bool:
        """In its judged time."""
        return self.outcome.prepared and note in self.notes.rpartition(PREPARED)[2]


def _identity(path: str) -> tuple[int, ...] | None:
    """Return what changes if the file is replaced or rewritten, or if the folder is replaced."""
    with suppress(OSError):
        facts = os.stat(path)  # noqa: PTH116
        return (facts.st_ino, facts.st_size) if stat.S_ISREG(facts.st_mode) else (facts.st_ino,)
    return None


class Sandbox:
    def __init__(self, launch: Launch) -> None:
        platforms.require_judging()
        self._failed_preparation: Execution | None = None
        self._identities = {x: _identity(x) for x in (*launch.readable, *launch.writable)}
        self._prologue = ""
        self.read_bytes = sys.maxsize  # of each output
        with ExitStack() as stack:
            temporary = tempfile.TemporaryDirectory(prefix="polyjudge-", ignore_cleanup_errors=True)
            self.folder = folder = Path(stack.enter_context(temporary)).resolve()
            (folder / SCRATCH).mkdir()
            for name in INPUT, PROLOGUE:
                (folder / name).touch()
            with suppress(OSError):  # where there can be none, only a joined run will miss them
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
        """Return what it was given and no longer has. A right to a file ends with that file."""
        changed = (x for x, then in self._identities.items() if then and _identity(x) != then)
        return [*map(Path, changed), *(Path(x) for x in self._needed if not _identity(x))]

    def interrupt(self) -> None:
        """From another thread: a supervisor that hears anything during a run kills it and exits."""
        with suppress(OSError, ValueError):
            assert self._supervisor.stdin
            self._supervisor.stdin.write(b"\n")
            self._supervisor.stdin.flush()

    def stop_run(self) -> None:
        """From another thread: end the run under way as if its wall-clock cap had come."""
        (self.folder / STOP).touch()

    def run(
        self,
        input_path: Path,
        limits: Limits,
        core: int | None = None,
        is_rehearsal: bool = False,
        extras: Extras = NO_EXTRAS,
    ) -> Execution:
        """Nothing that it writes is kept, but for what a rehearsal adds to the launch's caches."""
        if self._failed_preparation:
            return self._failed_preparation
        self._write_prologue(extras)
        files = extras.files and str(extras.files)
        request = [str(input_path.absolute()), asdict(limits), core, is_rehearsal, files]
        # On a busy virtual machine the kernel now and then charges a short run nothing at all.
        for _ in range(MOST_READINGS if extras.is_repeatable else 1):
            outcome = Outcome(**self._ask(request))
            if outcome.cpu_seconds or outcome.exceeded or not outcome.prepared:
                break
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
        lines = [f'set -- "$@" {shlex.join(extras.arguments)}\n'] * bool(extras.arguments)
        lines += [f"exec >../{FROM_RUN} <../{TO_RUN}\n"] * extras.is_joined
        if (text := "".join(lines)) != self._prologue:
            (self.folder / PROLOGUE).write_bytes(os.fsencode(text))
            self._prologue = text

    def _require_disk_space(self) -> None:
        """Or a solution would be blamed for the output that it could not write."""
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
        assert self._supervisor.stdin and self._supervisor.stdout
        with suppress(BrokenPipeError, ValueError):  # it has ended, just now or earlier
            self._supervisor.stdin.write(json.dumps(message).encode() + b"\n")
            self._supervisor.stdin.flush()
            return json.loads(self._supervisor.stdout.readline())
        last_words = self._end_supervisor().splitlines() or ["it was killed"]
        raise JudgeError(f"the process that watches the runs failed: {last_words[-1]}")

    def _end_supervisor(self) -> str:
        if self._supervisor.returncode is not None:
            return ""
        return self._supervisor.communicate()[1].decode(errors="replace").strip()
