"""The cores of this machine, each lent to one timed run at a time across all processes."""

import os
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path

import psutil

from judge.common import console, platforms
from judge.common.errors import JudgeError

WARM_BYTES = 200 * 2**20  # what a prepared function holds between its runs
FEWEST_WARM = 5  # for each core
LOCKS = Path("/tmp")  # not TMPDIR, in which two workers on one machine may differ


def _is_second_thread(core: int) -> bool:
    with suppress(OSError):
        siblings = Path(f"/sys/devices/system/cpu/cpu{core}/topology/thread_siblings_list")
        return siblings.read_text().replace("-", ",").split(",")[0].strip() != str(core)
    return False


def usable_cores() -> list[int]:
    """Whole cores before second threads, and the last first: core 0 tends to serve interrupts."""
    return sorted(platforms.allowed_cores(), key=lambda core: (_is_second_thread(core), -core))


def _available_memory() -> int:
    available = psutil.virtual_memory().available
    with suppress(OSError, ValueError):  # a container's own limit
        return min(available, int(Path("/sys/fs/cgroup/memory.max").read_text()))
    return available


def affordable_cores(memory_limit: int) -> list[int]:
    """As many as can all reach the limit at once, and at least one."""
    return usable_cores()[: _available_memory() // (memory_limit + FEWEST_WARM * WARM_BYTES) or 1]


def affordable_warm(cores: int, memory_limit: int) -> int:
    """Return how many solutions each of so many cores can keep prepared beside a run."""
    return max((_available_memory() // cores - memory_limit) // WARM_BYTES, FEWEST_WARM)


@contextmanager
def _pinned(core: int) -> Iterator[None]:
    """This thread, and so all that it starts: building and warming up keep off the other cores."""
    before = platforms.allowed_cores()
    platforms.pin(0, {core})
    try:
        yield
    finally:
        platforms.pin(0, before)


@contextmanager
def _locked(cores: Sequence[int], is_abandoned: Callable[[], bool]) -> Iterator[int]:
    """The first that is free, once one is. The kernel frees it if this process dies."""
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
    """One for this thread, and all that it starts."""
    with _locked(cores, is_abandoned) as core, _pinned(core):
        yield core


def reserve() -> AbstractContextManager[int]:
    """Any one, for runs alone."""
    patience = time.monotonic() + 1

    def tell() -> bool:
        if time.monotonic() > patience:
            console.notice_once("waiting for a core: other polyjudge commands are using them all")
        return False

    return _locked(usable_cores(), tell)
