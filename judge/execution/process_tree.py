"""This module measures the time and memory of this process's descendants, and kills them."""

import os
import re
import resource
import signal
import time
from collections import Counter
from contextlib import suppress
from pathlib import Path

import psutil

from judge.common import platforms
from judge.execution.waiting import WaitingClock


def descendants() -> list[psutil.Process]:
    """Return all descendants, parents first, so a child reaped meanwhile is not counted twice."""
    return psutil.Process().children(recursive=True)


def _cpu_seconds(process: psutil.Process) -> tuple[float, float]:
    """Return the CPU time of a process's own threads, and of the children it has waited for."""
    times = process.cpu_times()
    own = times.user + times.system
    if platforms.IS_LINUX:
        # This is the clock of clock_getcpuclockid, which is finer than psutil's 10 ms ticks.
        own = time.clock_gettime(~process.pid << 3 | 2)
    return own, times.children_user + times.children_system


def _memory(processes: list[psutil.Process], shared_once: bool) -> int:
    total = 0
    for process in processes:
        with suppress(psutil.Error):
            size = process.memory_info().rss
            if shared_once:
                with suppress(psutil.AccessDenied):
                    size = getattr(process.memory_full_info(), "pss", size)
            total += size
    return total


def _threads(process: psutil.Process) -> int:
    with suppress(psutil.Error):
        return process.num_threads()
    return 1


def holds_more_than(processes: list[psutil.Process], limit: int) -> bool:
    """Tell whether the processes together hold over `limit` bytes, counting shared pages once.

    The quick count, in which they may count twice, is tried first.
    """
    return all(_memory(processes, shared_once) > limit for shared_once in (False, True))


class Meter:
    """A meter measures the time, peak memory and threads of all descendants since it was made."""

    def __init__(self) -> None:
        self._first = descendants()
        self._last_seen: dict[int, float] = {}
        self._cpu_start = self._total_cpu(self._first)
        self._seen_start = sum(self._last_seen.values())
        self._memory_start = {shared: _memory(self._first, shared) for shared in (False, True)}
        self._wall_start = time.perf_counter()
        self.waiting = WaitingClock(process.pid for process in self._first)
        self.cpu_seconds = self.wall_seconds = 0.0
        self.memory_bytes = self.tasks = 0

    def start_clock(self) -> None:
        self._wall_start = time.perf_counter()

    def note_peak(self, memory_bytes: int) -> None:
        self.memory_bytes = max(self.memory_bytes, memory_bytes)

    def sample(self) -> list[psutil.Process]:
        """Update the figures, and return the descendants that exist now."""
        self.wall_seconds = time.perf_counter() - self._wall_start
        processes = descendants()
        self.waiting.sample(process.pid for process in processes)
        accounted = self._total_cpu(processes) - self._cpu_start
        # The system keeps no account of a child that nobody waits for, so remember those we saw.
        seen = sum(self._last_seen.values()) - self._seen_start
        self.cpu_seconds = max(self.cpu_seconds, accounted, seen)
        # A fork shares its parent's pages. Counting them once is slower, so wait for a fork.
        forked = len(processes) > max(len(self._first), 1)
        self.note_peak(_memory(processes, forked) - self._memory_start[forked])
        self.tasks = sum(map(_threads, processes))
        return processes

    def _total_cpu(self, processes: list[psutil.Process]) -> float:
        reaped = resource.getrusage(resource.RUSAGE_CHILDREN)
        total = reaped.ru_utime + reaped.ru_stime
        for process in processes:
            with suppress(psutil.Error, OSError):
                own, children = _cpu_seconds(process)
                self._last_seen[process.pid] = own
                total += own + children
        return total


def reset_peak_memory(pid: int) -> int:
    """Reset the kernel's record of the process's peak memory, and return its present size."""
    with suppress(OSError):
        Path(f"/proc/{pid}/clear_refs").write_text("5")
    return peak_memory(pid)


def _sizes(pid: int, file: str) -> Counter[str]:
    """Return the sizes in bytes that /proc/PID/FILE lists, by name. A missing one reads as 0."""
    with suppress(OSError):
        text = Path(f"/proc/{pid}/{file}").read_text(errors="replace")
        return Counter({x: int(size) * 1024 for x, size in re.findall(r"(\w+):\s*(\d+) kB", text)})
    return Counter()


def peak_memory(pid: int) -> int:
    return _sizes(pid, "status")["VmHWM"]


def forget_touched_pages(pid: int) -> None:
    """Mark the process's data pages as untouched, for `peak_of_touched_memory`."""
    with suppress(OSError):
        Path(f"/proc/{pid}/clear_refs").write_text("2")


def peak_of_touched_memory(pid: int, resident_at_start: int) -> int:
    """Return the bytes of data touched since `forget_touched_pages`, plus those freed again.

    Pages from before the run, such as a buffer from the warm-up, count if it has read or written
    them.
    """
    pages, peak = _sizes(pid, "smaps_rollup"), peak_memory(pid)
    of_files = pages["Rss"] - pages["Anonymous"]
    freed = peak - max(pages["Rss"], resident_at_start)
    return max(pages["Referenced"] - of_files, 0) + max(freed, 0)


def peak_memory_at_exit(usage: resource.struct_rusage) -> int:
    return usage.ru_maxrss * platforms.peak_memory_unit()


def kill_all(group: int | None) -> None:
    """Kill the process group, if one is given, and all descendants. Wait until they are gone."""
    if group is not None:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(group, signal.SIGKILL)
    while processes := descendants():
        # In our own namespace one call kills them all, and no fork can outrun it.
        if os.getpid() == 1:
            with suppress(ProcessLookupError):
                os.kill(-1, signal.SIGKILL)
        for process in processes:
            with suppress(psutil.Error):
                process.kill()
        with suppress(ChildProcessError):
            while os.waitpid(-1, os.WNOHANG)[0]:
                pass
        time.sleep(0.001)
