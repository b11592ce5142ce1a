"""The local pool runs jobs on this machine, with one runner for each job under way."""

import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Self

from judge.common import console
from judge.common.errors import UsageError
from judge.common.units import format_bytes
from judge.execution.cores import affordable_cores, affordable_warm, claim, usable_cores
from judge.judging.jobs import MOST_IN_A_BATCH, Job
from judge.judging.runner import Judged, Runner
from judge.judging.sandboxes import Unconfined
from judge.judging.settings import RunSettings
from judge.results.machine import Machine, describe_machine, named


class Runners:
    """This lends runners to lanes, and pins each run to one of `cores` if any are given."""

    def __init__(
        self,
        run_settings: RunSettings,
        most_warm: int,
        cores: Sequence[int] = (),
        warn: Callable[[str], None] = console.notice_once,
    ) -> None:
        self._settings, self._cores, self._warn = run_settings, cores, warn
        self._idle: list[Runner] = []
        self._busy: list[Runner] = []
        self._lanes: dict[int, Runner] = {}
        self._lock = threading.Lock()
        self._most_warm = min(most_warm, MOST_IN_A_BATCH)

    @contextmanager
    def lend(self, lane: int) -> Iterator[Runner]:
        """Lend the runner that this lane had last, or else the one that has been idle longest."""
        with self._lock:
            if not self._idle:
                self._idle.append(Runner(self._settings, warn=self._warn))
            own = self._lanes.get(lane)
            runner = self._lanes[lane] = own if own and own in self._idle else self._idle[0]
            self._idle.remove(runner)
            self._busy.append(runner)
        try:
            yield runner
        finally:
            with self._lock:
                self._busy.remove(runner)
                self._idle.append(runner)

    def judge(self, runner: Runner, job: Job) -> Judged:
        """Run the job. If it cannot be started, return a JE, so that the sweep goes on."""
        if job.solution not in runner.warm and len(runner.warm) >= self._most_warm:
            runner.release(runner.warm[0])
        try:
            if not self._cores:
                return runner.judge_in_full(job.solution, job.test)
            cores = sorted(self._cores, key=lambda core: core != runner.core)
            with claim(cores, lambda: runner.is_interrupted) as runner.core:
                return runner.judge_in_full(job.solution, job.test)
        except Unconfined:
            raise
        except (UsageError, OSError) as error:  # such as a file that has gone since the start
            return Judged(job.judge_error(str(error)))

    def interrupt(self) -> None:
        with self._lock:
            for runner in self._busy:
                runner.interrupt()

    def close(self) -> None:
        """Close the runners that are idle."""
        with self._lock:
            idle, self._idle = self._idle, []
        for runner in idle:
            runner.close()


class LocalPool:
    """This pool runs up to `jobs` at a time, or as many as the cores and free memory allow."""

    def __init__(self, run_settings: RunSettings, jobs: int, memory_limit: int) -> None:
        cores = affordable_cores(memory_limit)
        self._capacity = min(jobs, len(cores))
        if self._capacity < jobs:
            cause = f"the free memory holds no more runs of {format_bytes(memory_limit)}"
            cause = "there are no more cores" if cores == usable_cores() else cause
            console.notice(f"--jobs {jobs}: running {self._capacity} at a time, as {cause}")
        most_warm = affordable_warm(self._capacity, memory_limit)
        self._runners = Runners(run_settings, most_warm, cores if self._capacity > 1 else ())
        self._name, self._machine = named("local", describe_machine() | {"jobs": self._capacity})

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._runners.close()

    def capacity(self) -> int:
        return self._capacity

    def machines(self) -> Mapping[str, Machine]:
        return {self._name: self._machine}

    def judge(self, job: Job, lane: int) -> Judged:
        with self._runners.lend(lane) as runner:
            return self._runners.judge(runner, job).on(self._name)

    def interrupt(self) -> None:
        self._runners.interrupt()
