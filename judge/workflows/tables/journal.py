"""The journal puts each finished run on disk before it is reported, so that --resume can keep it.

A line is one JSON object: the format, a machine, what runs loaded, or a run. Lines are only ever
appended, so a crash can damage no more than the last.
"""

import fcntl
import json
import os
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from pydantic import BaseModel, Field

from judge.common import console
from judge.common.errors import JudgeError, UsageError
from judge.common.files import ensure_writable_folder, read_file, sha256
from judge.results import Run, Verdict
from judge.results.machine import Machine
from judge.results.records import Ending
from judge.submissions.loaded import Loaded

FORMAT = 1
NAME, PREVIOUS_NAME = "journal.jsonl", "journal.previous.jsonl"


class _Line(BaseModel):
    format: int | None = None
    machines: dict[str, Machine] = {}
    lists: dict[str, Loaded] = {}
    loaded: str | None = None  # a key of `lists`
    job: str | None = None  # a hash of all that the run depends on
    run: Run | None = None
    seconds: float = Field(default=0.0, ge=0, allow_inf_nan=False)


class Entry(NamedTuple):
    run: Run
    seconds: float = 0.0  # what the run cost, with the judge's own work


def _with_its_ending(run: Run) -> Run:
    """Mark a run that was killed, if it is from a release that said so only in the message."""
    signals = "killed by SIGKILL", "killed by SIGTERM", "killed by SIGHUP"
    was_killed = run.verdict == Verdict.RE and run.message.partition("\n")[0].endswith(signals)
    return run.model_copy(update={"ending": Ending.KILLED}) if was_killed else run


@contextmanager
def sole_use_of(folder: Path) -> Iterator[None]:
    """Lock the folder for the block. Raise UsageError if another judge has locked it."""
    ensure_writable_folder(folder)
    lock = os.open(folder, os.O_RDONLY)
    try:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise UsageError(
                f"{folder}: another judge is writing here; wait, or choose another --out"
            ) from None
        except OSError:
            console.notice(f"{folder} cannot be locked; let no other judge write there meanwhile")
        yield
    finally:
        os.close(lock)


class Journal:
    """A journal reads earlier runs if `resume` is set. It writes nothing before `begin`."""

    def __init__(self, folder: Path, resume: bool) -> None:
        self._path, self._resume = folder / NAME, resume
        self.runs: dict[str, Entry] = {}  # the runs of earlier commands, by their job's key
        self.counts = Counter[tuple[str, str]]()  # how many, by solution and test
        self.last_turn = 0
        self.machines: dict[str, Machine] = {}
        # For each solution, what its runs loaded, the latest last. None is for the first release.
        self.loaded: dict[str, dict[Loaded | None, None]] = {}
        self.latest_loaded: dict[str, Loaded] = {}  # the same of its last run, even a new one
        self.opened_at = time.time()
        self._lists: dict[str, Loaded] = {}
        self._opening = b""
        if resume and self._path.exists():
            self._read(read_file(self._path))
        elif resume:
            console.notice(f"{folder} has no {NAME}, so this starts from the beginning")

    def _read(self, data: bytes) -> None:
        lines, damaged = data.split(b"\n"), 0
        self._opening = b"\n" if lines[-1] else b""  # ends a line that a crash cut short
        for number, text in enumerate(lines, 1):
            try:
                line = _Line.model_validate(json.loads(text))
            except (ValueError, RecursionError):
                damaged += bool(text.strip()) and number < len(lines)
                continue
            if line.format is not None and line.format > FORMAT:
                raise UsageError(
                    f"{self._path}: format {line.format} is from a newer polyjudge; "
                    "upgrade, or leave out --resume"
                )
            self.machines |= line.machines
            self._lists |= line.lists
            if line.job and line.run and line.run.machine in self.machines:
                self.runs[line.job] = Entry(_with_its_ending(line.run), line.seconds)
                self.counts[line.run.solution, line.run.test] += 1
                self.last_turn = max(self.last_turn, line.run.turn or 0)
                loaded = self._lists.get(line.loaded or "")
                self.loaded.setdefault(line.run.solution, {})[loaded] = None
                self.latest_loaded[line.run.solution] = loaded or Loaded()
        if damaged:
            console.notice(f"{self._path}: {damaged} damaged lines; their runs will be done again")

    def begin(self) -> None:
        """Start writing. Unless resuming, keep the old journal under PREVIOUS_NAME."""
        if not self._resume:
            with suppress(FileNotFoundError):
                self._path.replace(self._path.with_name(PREVIOUS_NAME))
        self._append(_Line(format=FORMAT))
        folder = os.open(self._path.parent, os.O_RDONLY)
        with suppress(OSError):  # not every file system syncs a folder
            os.fsync(folder)
        os.close(folder)

    def record(self, job: str, entry: Entry, machine: Machine, loaded: Loaded) -> None:
        run, seconds = entry
        self.latest_loaded[run.solution] = loaded
        if run.machine not in self.machines:
            self._append(_Line(machines={run.machine: machine}))
            self.machines[run.machine] = machine
        sets = loaded.files, loaded.names, loaded.flags
        text = json.dumps([*map(sorted, sets), loaded.is_known])
        if (name := sha256(text.encode())[:16]) not in self._lists:
            self._append(_Line(lists={name: loaded}))
            self._lists[name] = loaded
        self._append(_Line(job=job, run=run, loaded=name, seconds=seconds))

    def _append(self, line: _Line) -> None:
        text = json.dumps(line.model_dump(exclude_defaults=True), default=sorted)
        try:
            with self._path.open("ab") as file:
                file.write(self._opening + text.encode() + b"\n")
                file.flush()
                os.fsync(file.fileno())
        except OSError as error:
            raise JudgeError(
                f"{self._path}: cannot write: {error.strerror}; --resume goes on from here"
            ) from None
        self._opening = b""
