"""This machine as a venue: a bench for each job that runs at one time."""

import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Self

from judge import console
from judge.bench import Bench, Setting, Unconfined
from judge.errors import UsageError
from judge.machine import Machine, describe_machine, named
from judge.results import Run
from judge.schedule import TAKING_TURNS, Job
from judge.sweep.cores import affordable_cores, claim, usable_cores
from judge.units import format_bytes


class Benches:
    """With no `cores`, a run may use the whole machine."""

    def __init__(
        self,
        setting: Setting,
        cores: Sequence[int] = (),
        warn: Callable[[str], None] = console.notice_once,
    ) -> None:
        self._setting, self._cores, self._warn = setting, cores, warn
        self._idle: list[Bench] = []
        self._busy: list[Bench] = []
        self._lock = threading.Lock()

    @contextmanager
    def lend(self, job: Job) -> Iterator[Bench]:
        """One that has the solution warm, or else the last that was used."""
        with self._lock:
            warm = [bench for bench in self._idle if job.solution in bench.warm]
            if not self._idle:
                self._idle.append(Bench(self._setting, warn=self._warn))
            bench = (warm or self._idle)[-1]
            self._idle.remove(bench)
            self._busy.append(bench)
        try:
            yield bench
        finally:
            with self._lock:
                self._busy.remove(bench)
                self._idle.append(bench)

    def judge(self, bench: Bench, job: Job) -> Run:
        if job.solution not in bench.warm and len(bench.warm) == TAKING_TURNS:
            bench.release(bench.warm[0])
        try:
            if not self._cores:
                return bench.judge(job.solution, job.test)
            cores = sorted(self._cores, key=lambda core: core != bench.core)
            with claim(cores, lambda: bench.is_interrupted) as bench.core:
                return bench.judge(job.solution, job.test)
        except Unconfined:
            raise
        except (UsageError, OSError) as error:  # such as a file that has gone since the start
            return job.judge_error(str(error))

    def interrupt(self) -> None:
        with self._lock:
            for bench in self._busy:
                bench.interrupt()

    def close(self) -> None:
        """Those that are idle."""
        with self._lock:
            idle, self._idle = self._idle, []
        for bench in idle:
            bench.close()


class ThisMachine:
    def __init__(self, setting: Setting, jobs: int, memory_limit: int) -> None:
        cores = affordable_cores(memory_limit)
        self._capacity = min(jobs, len(cores))
        if self._capacity < jobs:
            cause = f"the free memory holds no more runs of {format_bytes(memory_limit)}"
            cause = "there are no more cores" if cores == usable_cores() else cause
            console.notice(f"--jobs {jobs}: running {self._capacity} at a time, as {cause}")
        self._benches = Benches(setting, cores if self._capacity > 1 else ())
        self._name, self._machine = named("local", describe_machine() | {"jobs": self._capacity})

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._benches.close()

    def capacity(self) -> int:
        return self._capacity

    def machines(self) -> Mapping[str, Machine]:
        return {self._name: self._machine}

    def judge(self, job: Job) -> Run:
        with self._benches.lend(job) as bench:
            return self._benches.judge(bench, job).model_copy(update={"machine": self._name})

    def interrupt(self) -> None:
        self._benches.interrupt()
