"""The supervisor is the trusted process that measures and kills the runs of one solution.

It speaks JSON lines with the judge: a Launch in and the missing protections out, and then a Request
in and an Outcome out for each run. When the judge's pipe closes, for whatever reason, it kills
everything and exits.
"""

import json
import os
import resource
import select
import shutil
import signal
import sys
import time
from contextlib import suppress
from dataclasses import asdict, replace
from pathlib import Path
from typing import NamedTuple

from judge.execution import confinement, namespaces, process_tree
from judge.execution.keeper import Keeper
from judge.execution.launcher import Isolation, Launcher, uses_shared_memory
from judge.execution.links import lay_links, remove_links
from judge.execution.messages import (
    ERRORS,
    GO,
    INPUT,
    MOST_ERROR_BYTES,
    NOTES,
    OUTPUT,
    READY,
    SCRATCH,
    STOP,
    Launch,
    Limits,
    Outcome,
    Request,
    Resource,
)
from judge.execution.placement import Placement
from judge.execution.process_tree import Meter
from judge.execution.snapshot import Snapshot
from judge.execution.waiting import WaitingClock
from judge.execution.warm_memory import MemoryForecast, touch_and_free

POLL_SECONDS = 0.01
PREPARATION_BYTES = 512 * 2**20  # on top of the limit, for the interpreter and the compiler


class Change(NamedTuple):
    """A change reports that a child process has stopped or ended."""

    pid: int
    exit_code: int | None  # None if it has stopped
    usage: resource.struct_rusage


class Supervisor:
    def __init__(
        self, launch: Launch, isolation: Isolation, input_file: int, keeper: Keeper
    ) -> None:
        self._launch, self._isolation, self._input_file = launch, isolation, input_file
        self._keeper, self._scratch = keeper, isolation.folder / SCRATCH
        self._working_folder = self._scratch / launch.working_folder
        self._launcher: Launcher | None = None
        self._replied = False
        self._forecast = MemoryForecast()
        self._preparation_seconds = 0.0
        self._caches = [self._scratch / place for place in launch.caches]
        self._start = Snapshot(isolation.private)
        self._child_signals, write_end = os.pipe()
        os.set_blocking(write_end, False)
        signal.set_wakeup_fd(write_end, warn_on_full_buffer=False)
        signal.signal(signal.SIGCHLD, lambda *_: None)

    def run(self, request: Request) -> Outcome:
        ready, input_path = self._ready_run(request.limits), Path(request.input_path)
        if isinstance(ready, Outcome):
            self.kill_all()
            self._keeper.collect()
            return ready
        if request.files:
            remove_links(
                self._scratch, self._launch.links
            )  # or a file could be written through one
            shutil.unpack_archive(request.files, self._working_folder, "zip")
        with Placement(ready, request.core) as placement:
            outcome = self._timed_run(ready, request, placement)
        self._forecast.note(input_path, outcome.memory_bytes)
        os.ftruncate(self._input_file, 0)
        if request.is_rehearsal:
            self._keeper.collect()
            self._start = Snapshot(self._isolation.private, only=self._caches)
        left = sorted(x.name for x in self._start.restore() if x.parent == self._working_folder)
        return replace(outcome, preparation_seconds=self._preparation_seconds, files_left=left[:3])

    def kill_all(self) -> None:
        process_tree.kill_all(self._launcher.pid if self._launcher else None)
        if self._launcher:
            self._launcher.close()
        self._launcher = None

    def _ready_run(self, limits: Limits) -> int | Outcome:
        """Return the pid of a new run that is stopped at its start, or the Outcome of a failure."""
        stack_bytes = None if self._launch.warm else limits.memory_bytes
        if self._launcher and self._launcher.stack_bytes != stack_bytes:
            self.kill_all()
        started, is_first = time.perf_counter(), self._launcher is None
        if self._launcher is None:
            Snapshot(self._isolation.private, only=self._caches).restore()
        lay_links(self._scratch, self._launch.working_folder, self._launch.links)
        if self._launcher is None:
            self._launcher = Launcher(self._launch, self._isolation, stack_bytes)
        launcher, self._replied = self._launcher, False
        with suppress(BrokenPipeError):
            launcher.request_run()
        stopped, exit_code, exceeded = None, None, None
        waiting = WaitingClock([launcher.pid])
        while stopped != launcher.pid and not (stopped and self._replied):
            changes = self._wait()
            for change in changes:
                stopped = change.pid if change.exit_code is None else stopped
                exit_code = change.exit_code if change.pid == launcher.pid else exit_code
            seconds = time.perf_counter() - started - waiting.seconds
            if seconds > self._launch.preparation_seconds:
                exceeded = Resource.WALL
                self._ask_for_traceback(launcher.pid)
            elif seconds > POLL_SECONDS:
                exceeded = self._exceeded_in_preparation(limits, waiting)
            if exceeded or exit_code is not None:
                return Outcome(0.0, seconds, 0, exceeded, exit_code, False, seconds)
        if is_first:
            self._preparation_seconds = time.perf_counter() - started
            self._keeper.collect()
            self._start = Snapshot(self._isolation.private)
        assert stopped is not None
        return stopped

    def _exceeded_in_preparation(self, limits: Limits, waiting: WaitingClock) -> Resource | None:
        processes = process_tree.descendants()
        waiting.sample(process.pid for process in processes)
        copies = min(len(processes), 2)  # a fork that rehearses copies the pages that it writes
        if process_tree.holds_more_than(
            processes, copies * limits.memory_bytes + PREPARATION_BYTES
        ):
            return Resource.MEMORY
        if max(self._size(ERRORS), self._size(NOTES)) > MOST_ERROR_BYTES:
            return Resource.OUTPUT
        return Resource.PROCESSES if len(processes) > namespaces.MOST_TASKS else None

    def _ask_for_traceback(self, pid: int) -> None:
        with suppress(ProcessLookupError):
            os.kill(pid, signal.SIGUSR1)
        time.sleep(0.2)

    def _timed_run(self, pid: int, request: Request, placement: Placement) -> Outcome:
        """Give a stopped run its input, resume it, and watch it until it ends or meets a limit."""
        input_path, limits = Path(request.input_path), request.limits
        for name in (OUTPUT, ERRORS):
            os.truncate(self._isolation.folder / name, 0)
        resident = process_tree.reset_peak_memory(pid) if self._launch.warm else 0
        if self._launch.warm:
            process_tree.forget_touched_pages(pid)
        meter = Meter()
        placement.join_the_run()
        with input_path.open("rb") as source:  # the input comes only now that the meter is running
            while chunk := source.read(2**22):
                os.pwrite(self._input_file, chunk, source.tell() - len(chunk))
        runs_at_once = 2 if request.is_shared else 1  # they take from the same free pages
        touch_and_free(runs_at_once * self._forecast.on(input_path, limits.memory_bytes))
        placement.leave_the_run()
        if request.is_shared:
            _wait_for_the_other_run()
        meter.start_clock()
        os.kill(pid, signal.SIGCONT)

        end, exceeded, processes = None, None, []
        next_sample = time.perf_counter() + POLL_SECONDS
        while end is None and exceeded is None:
            for change in self._wait():
                # A function's run stops again once its output is written.
                if change.pid == pid and (change.exit_code is not None or self._launch.warm):
                    end = change
            if end is not None or time.perf_counter() >= next_sample:
                processes = meter.sample()
                if end is None or end.exit_code is None:
                    meter.note_peak(process_tree.peak_memory(pid) - resident)
                else:
                    meter.note_peak(process_tree.peak_memory_at_exit(end.usage) - resident)
                exceeded = self._exceeded(meter, limits)
                if self._launch.warm and (end or exceeded):
                    meter.note_peak(process_tree.peak_of_touched_memory(pid, resident))
                next_sample = time.perf_counter() + POLL_SECONDS

        self._end_run(pid, {process.pid for process in processes})
        # Whatever it left running could write until now.
        exceeded = self._exceeded(meter, limits)
        exit_code = end.exit_code if end else None
        figures = meter.cpu_seconds, meter.wall_seconds, meter.memory_bytes
        return Outcome(*figures, exceeded, exit_code, waited_seconds=meter.waiting.seconds)

    def _end_run(self, pid: int, alive: set[int]) -> None:
        """Kill what is left of a run. The launcher is kept only if no other process remains."""
        assert self._launcher is not None
        if pid in alive:
            os.kill(pid, signal.SIGKILL)
            os.waitpid(pid, 0)
            alive = {process.pid for process in process_tree.descendants()}
        if alive != {self._launcher.pid}:
            self.kill_all()

    def _exceeded(self, meter: Meter, limits: Limits) -> Resource | None:
        """Return the limit that the run is over, if any. Of several, the first listed here wins."""
        over = {
            Resource.OUTPUT: self._size(OUTPUT) > limits.output_bytes
            or max(self._size(ERRORS), self._size(NOTES)) > MOST_ERROR_BYTES,
            Resource.MEMORY: meter.memory_bytes > limits.memory_bytes,
            Resource.CPU: meter.cpu_seconds > limits.cpu_seconds,
            Resource.WALL: meter.wall_seconds - meter.waiting.seconds > limits.wall_seconds
            or (self._isolation.folder / STOP).exists(),
            Resource.PROCESSES: meter.tasks > namespaces.MOST_TASKS,
        }
        return next((kind for kind, is_over in over.items() if is_over), None)

    def _wait(self) -> list[Change]:
        """Wait up to POLL_SECONDS for an event, and return the children that stopped or ended."""
        assert self._launcher is not None
        watched = [0, self._child_signals] + ([] if self._replied else [self._launcher.replies])
        ready, _, _ = select.select(watched, [], [], POLL_SECONDS)
        if 0 in ready:  # the judge says nothing during a run, so it has gone
            raise SystemExit
        for descriptor in ready:
            os.read(descriptor, 4096)
        self._replied |= self._launcher.replies in ready
        changes: list[Change] = []
        with suppress(ChildProcessError):
            while len(changes) < namespaces.MOST_TASKS:
                pid, status, usage = os.wait4(-1, os.WNOHANG | os.WUNTRACED)
                if pid == 0:
                    break
                code = None if os.WIFSTOPPED(status) else os.waitstatus_to_exitcode(status)
                changes.append(Change(pid, code, usage))
        return changes

    def _size(self, name: str) -> int:
        return (self._isolation.folder / name).stat().st_size


def _wait_for_the_other_run() -> None:
    print(json.dumps(READY), flush=True)
    if sys.stdin.readline().strip() != json.dumps(GO):  # the judge has gone, or interrupts
        raise SystemExit


def _isolate(launch: Launch, folder: Path) -> Isolation:
    """Enter new namespaces if the system allows it, and fill the scratch folder."""
    private = [folder / SCRATCH]
    if not uses_shared_memory(launch, folder):
        private.append(namespaces.SHARED_MEMORY)
    writable = [*(folder / x for x in (OUTPUT, ERRORS, NOTES)), *map(Path, launch.writable)]
    private = [path for path in private if path.is_dir()]
    isolated = namespaces.enter(private, writable, launch.scratch_bytes)
    for place, source in launch.copies.items():
        with suppress(OSError):
            shutil.copytree(source, folder / SCRATCH / place, dirs_exist_ok=True)
    return Isolation(
        folder, isolated, namespaces.adopt_orphans(), private if isolated else private[:1]
    )


def main() -> None:
    folder = Path(sys.argv[1])
    launch = Launch(**json.loads(sys.stdin.readline()))
    input_file = os.open(folder / INPUT, os.O_WRONLY)  # before it becomes read-only
    keeper = Keeper({folder / SCRATCH / place: x for place, x in launch.kept.items()})
    isolation = _isolate(launch, folder)
    supervisor = Supervisor(launch, isolation, input_file, keeper)
    try:
        print(json.dumps(confinement.missing_protections(isolation.isolated)), flush=True)
        for line in sys.stdin:
            fields = json.loads(line)
            outcome = supervisor.run(Request(**fields | {"limits": Limits(**fields["limits"])}))
            print(json.dumps(asdict(outcome)), flush=True)
    finally:
        supervisor.kill_all()


if __name__ == "__main__":
    main()
