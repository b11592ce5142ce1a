"""This module places a run and its supervisor on cores, by the same rule for every run.

Left to the system, one supervisor settles on the core of its runs and another beside it. Their runs
then differ by some percent for as long as they live, which no number of pairs would even out.
"""

from contextlib import suppress
from typing import Self

import psutil

from judge.common import platforms


class Placement:
    """This pins a stopped run to `core`, if given, and moves the supervisor on or off its core."""

    def __init__(self, pid: int, core: int | None) -> None:
        self._allowed, self._cores_of_run = platforms.allowed_cores(), set[int]()
        if core is not None:
            platforms.pin(pid, {core})
        with suppress(AttributeError, psutil.Error):  # not every system reports a process's core
            self._cores_of_run = {psutil.Process(pid).cpu_num() if core is None else core}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._move_to(self._allowed)

    def join_the_run(self) -> None:
        """Go to the run's core, since each core has its own caches and its own free pages."""
        self._move_to(self._cores_of_run)

    def leave_the_run(self) -> None:
        """Go to any other core, so that watching the run does not disturb it."""
        self._move_to(self._allowed - self._cores_of_run)

    def _move_to(self, cores: set[int]) -> None:
        platforms.pin(0, cores & self._allowed or self._allowed)
