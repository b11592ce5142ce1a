"""A sweep reaches this machine's cores and a cluster through the same interface."""

from collections.abc import Mapping
from typing import Protocol

from judge.judging.jobs import Job
from judge.judging.runner import Judged
from judge.results.machine import Machine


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
