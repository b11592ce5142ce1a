"""A few threads that take short tasks from one caller, many thousands a second.

Waking a thread that sleeps takes about as long as a task does. So before it waits on its queue,
each side spins for a while in a kernel, which does not hold Python's lock. The queues alone order
the work: the spinning only decides how soon they are read.

Where other programs have the cores, each step would wait for the scheduler. So after a step in
which the caller stood idle, it does the next few alone, and more of them each time.
"""

import os
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from queue import SimpleQueue
from threading import Thread
from typing import Any, Self

from numba import types
from numba.extending import intrinsic

from solutions.field import CACHE_LINE, Words, aligned
from solutions.jit import kernel

PATIENCE = 1_000_000  # reads of a counter, which take about half a millisecond
HEAD_START = 12_000  # reads in which the caller enters its own kernel, and lets go of Python's lock
LATE_SECONDS = 2e-4
FIRST_PAUSE = 4  # steps

Task = Callable[[], None]


def usable_cores() -> int:
    with suppress(AttributeError):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@intrinsic  # type: ignore[untyped-decorator]
def _read(_typing: Any, counter: Any) -> Any:
    """Read the first word anew, where LLVM would read it once for a whole loop."""

    def emit(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        array = context.make_array(counter)(context, builder, values[0])
        return builder.load_atomic(array.data, "monotonic", 4)

    return types.uint32(counter), emit


@kernel
def _linger(mine: Words, theirs: Words, count: int, ahead: int, delay: int) -> None:
    """Set one counter, spin until the other is so far ahead, and spin a little more."""
    mine[0] = count
    for _ in range(PATIENCE):
        if _read(theirs) >= count + ahead:
            break
    for _ in range(delay):
        _read(theirs)


class _Helper(Thread):
    def __init__(self) -> None:
        super().__init__(name="polyjudge helper", daemon=True)
        self._tasks: SimpleQueue[Task | None] = SimpleQueue()
        self._errors: SimpleQueue[BaseException | None] = SimpleQueue()
        counters = aligned(2 * CACHE_LINE)
        counters.fill(0)
        self._given, self._done = counters.reshape(2, -1)
        self._count = 0

    def run(self) -> None:
        done = 0
        while (task := self._tasks.get()) is not None:
            try:
                task()
                self._errors.put(None)
            except BaseException as error:
                self._errors.put(error)
            done += 1
            _linger(self._done, self._given, done, 1, HEAD_START)

    def give(self, task: Task | None) -> None:
        """Have it run the task, or end if there is none."""
        self._tasks.put(task)
        self._count += 1
        self._given[0] = self._count

    def finish(self) -> None:
        """Wait for the task, and raise what it raised."""
        _linger(self._given, self._done, self._count, 0, 0)
        if (error := self._errors.get()) is not None:
            raise error


class Team:
    """The calling thread and size - 1 helpers, which live as long as the `with` block."""

    def __init__(self, size: int) -> None:
        self.size = size
        self._helpers: list[_Helper] = []
        self._steps_alone, self._pause = 0, FIRST_PAUSE

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for helper in self._helpers:
            helper.give(None)

    def run(self, tasks: Sequence[Task]) -> None:
        """Run from one to `size` tasks, the first in this thread, and wait for all."""
        if self._steps_alone or len(tasks) == 1:
            self._steps_alone = max(self._steps_alone - 1, 0)
            for task in tasks:
                task()
            return
        while len(self._helpers) < len(tasks) - 1:
            self._helpers.append(_Helper())
            self._helpers[-1].start()
        started, used = time.perf_counter(), time.thread_time()
        for helper, task in zip(self._helpers, tasks[1:], strict=False):
            helper.give(task)
        tasks[0]()
        for helper in self._helpers[: len(tasks) - 1]:
            helper.finish()
        used = time.thread_time() - used
        if time.perf_counter() - started > 1.5 * used + LATE_SECONDS:
            self._steps_alone, self._pause = self._pause, 4 * self._pause
        else:
            self._pause = max(self._pause * 7 // 8, FIRST_PAUSE)
