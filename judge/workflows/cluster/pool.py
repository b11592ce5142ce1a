"""The judge's end of a cluster."""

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
from judge.workflows.cluster import worker
from judge.workflows.cluster.packing import PackedSolution, pack
from judge.workflows.cluster.worker import Reply, SweepSettings, may_be_the_machines_fault

MOST_SENDINGS = 20  # of one job: each loss of a worker can cost two
DESERTED_SECONDS = 60.0  # with no worker at all, before giving up
COUNTING_SECONDS = 2.0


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
        self._places: dict[int, str] = {}  # the worker of each lane
        self._futures: dict[int, Future] = {}
        self._placing = threading.Lock()
        self._counted, self._staffed = float("-inf"), time.monotonic()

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
        if now > self._counted + COUNTING_SECONDS:
            try:
                self._threads, self._counted = self._client.nthreads(), now
            except Exception as error:  # its kind depends on how far the client has closed
                raise _lost(error) from None
            self._staffed = now if self._threads else self._staffed
            if now > self._staffed + DESERTED_SECONDS:
                raise JudgeError("the cluster has no workers left; --resume goes on from here")
        return sum(self._threads.values())

    def machines(self) -> Mapping[str, Machine]:
        return self._machines

    def interrupt(self) -> None:
        self._interrupted.set()

    def _place(self, lane: int) -> str | None:
        """Return the lane's worker: its last, unless that is gone or another has more room."""
        with self._placing:
            threads, last = self._threads, self._places.pop(lane, "")
            lanes = Counter(self._places.values())
            if lanes[last] >= threads.get(last, 0) and threads:
                last = max(threads, key=lambda x: (threads[x] - lanes[x], x == last))
            self._places[lane] = last
            return last or None

    def judge(self, job: Job, lane: int) -> Judged:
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
        return Judged(job.judge_error("no worker lived to finish it"))

    def _send(
        self, packed: PackedSolution, job: Job, lane: int, last: Reply | None
    ) -> Reply | None:
        """With the files that the last reply asked for. None if its workers died."""
        files = [(self._store.folder / x).read_bytes() for x in last.missing] if last else []
        address = last.worker if last else self._place(lane)
        place = {"workers": [address], "allow_other_workers": True} if address else {}
        try:
            future = self._client.submit(
                worker.judge, self._sweep, packed, job.test, lane, files, pure=False, **place
            )
            # Only now is the lane's last one released: Dask holds back a message that follows
            # another by 10 ms.
            self._futures[lane] = future
            # Not result(timeout): one that expires while fetching cancels other threads' fetches.
            done = threading.Event()
            future.add_done_callback(lambda _: done.set())
            while not done.wait(0.2):
                if self._interrupted.is_set():
                    raise JudgeError("interrupted")
            reply: Reply = future.result()
        except KilledWorker:
            return None
        except (CancelledError, RuntimeError) as error:
            raise _lost(error) from None
        return reply
