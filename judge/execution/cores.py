"""This module lends each core to one timed run at a time, across all of a user's judges."""

import os
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path

import psutil

from judge.common import console, platforms
from judge.common.errors import JudgeError

WARM_BYTES = 200 * 2**20  # the memory that a prepared function holds between its runs
FEWEST_WARM = 5  # each core keeps at least this many solutions prepared
LOCKS = Path("/tmp")  # not TMPDIR, in which two workers on one machine may differ


def _is_second_thread(core: int) -> bool:
    with suppress(OSError):
        siblings = Path(f"/sys/devices/system/cpu/cpu{core}/topology/thread_siblings_list")
        return siblings.read_text().replace("-", ",").split(",")[0].strip() != str(core)
    return False


def usable_cores() -> list[int]:
    """Return the cores that this process may use, the best for timing first.

    Physical cores come before second hardware threads. High numbers come before low ones, because
    core 0 tends to serve interrupts.
    """
    return sorted(platforms.allowed_cores(), key=lambda core: (_is_second_thread(core), -core))


def available_memory() -> int:
    available = psutil.virtual_memory().available
    with suppress(OSError, ValueError):  # a container's own limit
        return min(available, int(Path("/sys/fs/cgroup/memory.max").read_text()))
    return available


def affordable_cores(memory_limit: int) -> list[int]:
    """Return as many cores as can all reach the memory limit at once, and at least one."""
    return usable_cores()[: available_memory() // (memory_limit + FEWEST_WARM * WARM_BYTES) or 1]


def affordable_warm(cores: int, memory_limit: int) -> int:
    """Return how many solutions each of `cores` cores has the memory to keep prepared."""
    return max((available_memory() // cores - memory_limit) // WARM_BYTES, FEWEST_WARM)


@contextmanager
def _locked(cores: Sequence[int], is_abandoned: Callable[[], bool]) -> Iterator[int]:
    """Wait until one of the cores is free, and hold its lock. The lock ends with this process."""
    import fcntl  # Windows lacks it, and imports this module to make tests

    while not is_abandoned():
        for core in cores:
            path = LOCKS / f"polyjudge-{os.getuid()}-core-{core}.lock"
            lock = os.open(path, os.O_RDONLY | os.O_CREAT | os.O_NOFOLLOW, 0o600)
            try:
                try:
                    fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
                except BlockingIOError:
                    continue
                yield core
                return
            finally:
                os.close(lock)
        time.sleep(0.01)
    raise JudgeError("interrupted while waiting for a free core")


@contextmanager
def claim(cores: Sequence[int], is_abandoned: Callable[[], bool]) -> Iterator[int]:
    """Wait for one of the cores, lock it, and pin this thread and all that it starts to it.

    Building and warming up then keep off the cores on which other runs are timed.
    """
    with _locked(cores, is_abandoned) as core:
        before = platforms.allowed_cores()
        platforms.pin(0, {core})
        try:
            yield core
        finally:
            platforms.pin(0, before)


def reserve() -> AbstractContextManager[int]:
    """Wait for any core and lock it, without pinning this thread: only the runs will use it."""
    quiet_until = time.monotonic() + 1

    def announce_a_long_wait() -> bool:
        if time.monotonic() > quiet_until:
            console.notice_once("waiting for a core: other polyjudge commands are using them all")
        return False

    return _locked(usable_cores(), announce_a_long_wait)
