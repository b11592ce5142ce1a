"""This module keeps a pool busy with jobs.

A lane is one core's worth of the pool. It takes whole turns, and keeps to one batch of solutions
for as long as it can, since it has those warm.
"""

import time
from collections import deque
from collections.abc import Generator, Iterator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from dataclasses import dataclass, field
from itertools import count, groupby
from typing import NamedTuple, Protocol

from judge.judging.jobs import Job, TleSkipper
from judge.judging.runner import Judged
from judge.results.machine import Machine

MOST_AT_A_TIME = 4096
LOOK_AROUND_SECONDS = 2.0  # between looks for workers that have joined

_Turn = deque[Job]
_Batch = deque[_Turn]


class Pool(Protocol):
    """A pool runs jobs, on this machine's cores or a cluster. Several threads use it at once."""

    def capacity(self) -> int:
        """Return how many jobs it can run at a time just now."""

    def machines(self) -> Mapping[str, Machine]:
        """Return every machine that it has had, by the name that a run records."""

    def judge(self, job: Job, lane: int) -> Judged:
        """Run the job, if possible on the core that ran this lane's last job."""

    def interrupt(self) -> None:
        """End the calls of `judge` that are under way soon. Their runs then mean nothing."""


class Done(NamedTuple):
    job: Job
    judged: Judged
    seconds: float = 0.0  # how long the job held its lane


@dataclass
class _Lane:
    """A lane is one core's worth of the pool, with the batch and the turn that it is in."""

    number: int
    batch: _Batch = field(default_factory=deque)
    turn: _Turn = field(default_factory=deque)


class _Queue:
    def __init__(self, jobs: Sequence[Job]) -> None:
        self._fresh = deque(
            deque(deque(turn) for _, turn in groupby(batch, lambda job: job.turn))
            for _, batch in groupby(jobs, lambda job: job.batch)
        )
        self._begun: list[_Batch] = []

    def next_for(self, lane: _Lane) -> Job | None:
        """Return the lane's next job, or None if there is none left for it.

        The job is from the lane's turn, or else its batch, or else a new batch, or else the longest
        batch that another lane has begun.
        """
        if not lane.turn and not lane.batch:
            if self._fresh:
                self._begun = [*filter(None, self._begun), self._fresh.popleft()]
                lane.batch = self._begun[-1]
            else:
                lane.batch = max(self._begun, key=len, default=lane.batch)
        if not lane.turn and lane.batch:
            lane.turn = lane.batch.popleft()
        return lane.turn.popleft() if lane.turn else None


def dispatch(pool: Pool, jobs: Sequence[Job], skipper: TleSkipper) -> Generator[Done, None, None]:
    """Run the jobs, and yield each as it finishes. Closing the iterator stops the running ones."""
    queue = _Queue(jobs)
    running: dict[Future[Done], _Lane] = {}

    def judge(job: Job, lane: _Lane) -> Done:
        started = time.monotonic()
        return Done(job, pool.judge(job, lane.number), time.monotonic() - started)

    def advance(lane: _Lane) -> Iterator[Done]:
        while job := queue.next_for(lane):
            if skipped := skipper.skipped(job):
                yield Done(job, Judged(skipped))
            else:
                running[threads.submit(judge, job, lane)] = lane
                return

    def open_lanes() -> Iterator[Done]:
        for _ in range(max(pool.capacity(), 1) - len(running)):
            taken = {lane.number for lane in running.values()}
            yield from advance(_Lane(next(n for n in count() if n not in taken)))

    with ThreadPoolExecutor(MOST_AT_A_TIME) as threads:
        try:
            yield from open_lanes()
            while running:
                for future in wait(running, LOOK_AROUND_SECONDS, FIRST_COMPLETED).done:
                    lane, done = running.pop(future), future.result()
                    skipper.learn(done.job, done.judged.run)
                    yield done
                    if lane.turn or len(running) < pool.capacity():
                        yield from advance(lane)
                yield from open_lanes()
        finally:
            while not all(future.done() for future in running):
                pool.interrupt()
                wait(running, 0.05)
