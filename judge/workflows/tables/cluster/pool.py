"""The cluster pool runs in the judge's process, and sends each job to a Dask worker."""

import secrets
import threading
import time
from collections import Counter
from collections.abc import Mapping, Sequence
from concurrent.futures import CancelledError
from contextlib import suppress
from typing import Self

from distributed import Client, Future, KilledWorker

from judge.common import console
from judge.common.errors import JudgeError, UsageError
from judge.judging.jobs import Job
from judge.judging.runner import Judged
from judge.judging.settings import RunSettings
from judge.problems import problem_named
from judge.results import Verdict
from judge.results.machine import Machine
from judge.submissions.solution import BrokenSolution, Solution
from judge.testsets.store import Store
from judge.workflows.tables.cluster import worker
from judge.workflows.tables.cluster.packing import PackedSolution, pack
from judge.workflows.tables.cluster.worker import Reply, SweepSettings, may_be_the_machines_fault

MOST_SENDINGS = 20  # for one job; each loss of a worker can cost two
NO_WORKER_SECONDS = 60.0  # a sweep gives up after so long with no worker at all
COUNTING_SECONDS = 2.0  # between counts of the workers' threads


def _lost(error: BaseException) -> JudgeError:
    return JudgeError(f"the scheduler is lost ({type(error).__name__}); --resume goes on from here")


class ClusterPool:
    def __init__(
        self,
        client: Client,
        run_settings: RunSettings,
        solutions: Sequence[Solution],
        memory_limit: int,
    ) -> None:
        self._client, self._store = client, Store()
        versions = worker.required_versions(problem_named(run_settings.problem_name).needs_flint)
        programs = run_settings.checkers.programs if run_settings.checkers else ()
        checkers = tuple(pack(program, (), self._store) for program in programs)
        name = secrets.token_hex(8)
        self._sweep = SweepSettings(name, versions, run_settings, memory_limit, checkers)
        self._packed_solutions = {solution: self._pack(solution) for solution in solutions}
        self._machines: dict[str, Machine] = dict(client.run(worker.identify).values())
        self._interrupted = threading.Event()
        self._threads: dict[str, int] = {}  # by each worker's address
        self._lane_workers: dict[int, str] = {}  # the worker of each lane
        self._futures: dict[int, Future] = {}
        self._placing = threading.Lock()
        self._last_counted, self._last_had_workers = float("-inf"), time.monotonic()

    def _pack(self, solution: Solution) -> PackedSolution | BrokenSolution:
        try:
            return (
                solution
                if isinstance(solution, BrokenSolution)
                else pack(solution, self._sweep.run_settings.hidden, self._store)
            )
        except UsageError as error:
            return BrokenSolution(solution.name, Verdict.CE, str(error))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, failure: object, *_: object) -> None:
        if failure is None:  # otherwise the cluster may not answer; workers then tidy up alone
            with suppress(OSError):
                self._client.run(worker.leave, self._sweep.name, on_error="ignore")

    def capacity(self) -> int:
        now = time.monotonic()
        if now > self._last_counted + COUNTING_SECONDS:
            try:
                self._threads, self._last_counted = self._client.nthreads(), now
            except Exception as error:  # its kind depends on how far the client has closed
                raise _lost(error) from None
            self._last_had_workers = now if self._threads else self._last_had_workers
            if now > self._last_had_workers + NO_WORKER_SECONDS:
                raise JudgeError("the cluster has no workers left; --resume goes on from here")
        return sum(self._threads.values())

    def machines(self) -> Mapping[str, Machine]:
        return self._machines

    def interrupt(self) -> None:
        self._interrupted.set()

    def _worker_for(self, lane: int) -> str | None:
        """Return the lane's last worker; if that is gone or full, the one with the most room."""
        with self._placing:
            threads, last = self._threads, self._lane_workers.pop(lane, "")
            lanes = Counter(self._lane_workers.values())
            if lanes[last] >= threads.get(last, 0) and threads:
                last = max(threads, key=lambda x: (threads[x] - lanes[x], x == last))
            self._lane_workers[lane] = last
            return last if last in threads else None

    def _has_left(self, address: str | None, since: float) -> bool:
        """Tell whether a count of the workers after that time has missed this one."""
        return address is not None and self._last_counted > since and address not in self._threads

    def judge(self, job: Job, lane: int) -> Judged:
        """Send the job until a worker finishes it, and return its run.

        A failure that may be the machine's fault is tried once more.
        """
        packed = self._packed_solutions[job.solution]
        if isinstance(packed, BrokenSolution):
            return Judged(packed.run(job.test.name))
        last, is_doubted = None, False
        for _ in range(MOST_SENDINGS):
            last = self._send(packed, job, lane, last)
            if last is None or last.judged is None:
                continue
            self._machines[last.judged.run.machine] = last.machine
            for warning in last.warnings:
                console.notice_once(f"on a worker, {warning}")
            if is_doubted or not may_be_the_machines_fault(last.judged.run):
                return last.judged
            last, is_doubted = None, True
            self._interrupted.wait(0.5)  # for Dask to notice a worker that is going down
        return Judged(
            job.judge_error(f"it was sent {MOST_SENDINGS} times, and no worker finished it")
        )

    def _send(
        self, packed: PackedSolution, job: Job, lane: int, last: Reply | None
    ) -> Reply | None:
        """Send the job with the files that `last` asked for. Return None if its workers died."""
        files = [(self._store.folder / x).read_bytes() for x in last.missing] if last else []
        address = last.worker if last else self._worker_for(lane)
        place = {"workers": [address], "allow_other_workers": True} if address else {}
        try:
            future = self._client.submit(
                worker.judge, self._sweep, packed, job.test, lane, files, pure=False, **place
            )
            # Only now is the lane's last future released: Dask holds back a message that follows
            # another by 10 ms.
            self._futures[lane] = future
            # Not result(timeout): one that expires while fetching cancels other threads' fetches.
            done, sent = threading.Event(), time.monotonic()
            future.add_done_callback(lambda _: done.set())
            while not done.wait(0.2):
                if self._interrupted.is_set():
                    raise JudgeError("interrupted")
                # Dask never gives a waiting task to a worker that joins, if it names another.
                if self._has_left(address, sent):
                    future.cancel()
                    return None
            reply: Reply = future.result()
        except KilledWorker:
            return None
        except (CancelledError, RuntimeError) as error:
            raise _lost(error) from None
        return reply
