"""This module measures how long a run was ready to go on, but had to wait for a core.

That time is the fault of the machine's other programs, so the wall-clock cap leaves it out. Linux
gives it for each thread. Other systems do not, and there it reads as 0.
"""

import os
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path


def _waits(pids: Iterable[int]) -> Iterator[tuple[str, float]]:
    """Yield each thread of these processes, with the seconds that it has spent on a run queue."""
    for pid in pids:
        with suppress(OSError, IndexError):
            for thread in os.listdir(f"/proc/{pid}/task"):  # noqa: PTH208
                statistics = Path(f"/proc/{pid}/task/{thread}/schedstat").read_bytes()
                yield thread, int(statistics.split()[1]) / 1e9


class WaitingClock:
    """This adds up the time that some processes wait for a core, from when it is made.

    Threads that wait side by side count once, and those that follow each other add up. So the total
    never passes the time that has gone by, and no number of threads can excuse a sleep.
    """

    def __init__(self, pids: Iterable[int]) -> None:
        self.seconds = 0.0
        # What to add to each thread's own figure, to get the total.
        self._offsets = {thread: -seconds for thread, seconds in _waits(pids)}

    def sample(self, pids: Iterable[int]) -> None:
        before = self.seconds
        for thread, seconds in _waits(pids):
            self.seconds = max(self.seconds, self._offsets.setdefault(thread, before) + seconds)
