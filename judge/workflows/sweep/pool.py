"""What a sweep needs of the workers that run its jobs."""

from collections.abc import Mapping
from typing import Protocol

from judge.judging.jobs import Job
from judge.judging.runner import Judged
from judge.results.machine import Machine


class Pool(Protocol):
    """Where jobs run: this machine's cores, or a cluster. Several threads use it at once."""

    def capacity(self) -> int:
        """How many jobs it can run at a time, just now."""

    def machines(self) -> Mapping[str, Machine]:
        """Every one that it has had, by the name that a run records."""

    def judge(self, job: Job, lane: int) -> Judged:
        """Run the job, if it can be on the core that ran the last job of this lane."""

    def interrupt(self) -> None:
        """Make the calls of `judge` that are under way end soon, with runs that mean nothing."""
