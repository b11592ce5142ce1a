"""This module starts the sandboxes of one runner or one session, and can interrupt them all."""

import threading
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar
from weakref import ref

from judge.common import console
from judge.common.errors import UsageError
from judge.execution.cores import affordable_cores
from judge.execution.messages import Launch
from judge.execution.sandbox import Sandbox
from judge.submissions.commands import BUILD_LIMITS

Item = TypeVar("Item")
Result = TypeVar("Result")


class Unconfined(UsageError):
    """A protection is missing on this system, and the user has required them all."""


class Sandboxes:
    def __init__(
        self, require_confinement: bool = False, warn: Callable[[str], None] = console.notice_once
    ) -> None:
        self.require_confinement, self.warn = require_confinement, warn
        self._started: list[ref[Sandbox]] = []  # these include the sandboxes of compilers
        self._lock = threading.Lock()

    def start(self, launch: Launch, is_ours: bool = False) -> Sandbox:
        """Start a sandbox. If it lacks a protection, raise Unconfined or warn, as the user chose.

        There is no warning for a built-in solution, for which `is_ours` is true.
        """
        sandbox = Sandbox(launch)
        with self._lock:
            self._started = [*(old for old in self._started if old()), ref(sandbox)]
        if missing := sandbox.missing_protections:
            message = f"on this system a solution can {'; '.join(missing)}"
            if self.require_confinement:
                sandbox.close()
                raise Unconfined(f"--require-confinement: the sandbox is incomplete: {message}")
            if not is_ours:
                self.warn(f"the sandbox is incomplete: {message}")
        return sandbox

    def interrupt(self) -> None:
        for sandbox in filter(None, [started() for started in self._started]):
            sandbox.interrupt()


def on_all_cores(
    work: Callable[[Item], Result], items: Iterable[Item], sandboxes: Sandboxes
) -> Generator[Result, None, None]:
    """Yield the result for each item in order. Closing early ends the sandboxes that are busy."""
    with ThreadPoolExecutor(len(affordable_cores(BUILD_LIMITS.memory_bytes))) as threads:
        futures = [threads.submit(work, item) for item in items]
        try:
            yield from (future.result() for future in futures)
        finally:
            while busy := [future for future in futures if not (future.cancel() or future.done())]:
                sandboxes.interrupt()
                wait(busy, 0.05)
