"""A list of calls of kernels, and the threads that share out the long ones."""

import _thread
import os
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, Self

from solutions.runtime.jit import FixedKernel
from solutions.runtime.team import board
from solutions.runtime.team.board import Part

__all__ = ["Part", "Team"]

NAP_SECONDS = 1e-4


def usable_cores() -> int:
    with suppress(AttributeError):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Team:
    """The calling thread and size - 1 helpers, which live as long as a `with` block.

    Steps are listed, and nothing runs before `finish`. A long kernel drives the interpreter out of
    the cache, so Python that lists all the steps first takes half as long.
    """

    def __init__(self, size: int = 1) -> None:
        self.size, self._board = size, board.new(size)
        self._steps: list[tuple[Callable[..., object], tuple[Any, ...]]] = []

    def __enter__(self) -> Self:
        try:
            for member in range(1, self.size):
                board.assist(self._board, member, 0)  # so that it is this thread that compiles it
                _thread.start_new_thread(self._serve, (member,))  # `threading` would wait for it
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        self._board[board.IS_OVER] = True

    def _serve(self, member: int) -> None:
        board.assist(self._board, member, board.PATIENCE)
        while not self._board[board.IS_OVER]:
            time.sleep(NAP_SECONDS)
            board.assist(self._board, member, 1)

    def do(self, function: Callable[..., object], *arguments: Any) -> None:
        """Add a call for this thread alone."""
        self._steps.append((function, arguments))

    def share(self, job: FixedKernel, units: int, *arguments: Any) -> None:
        """Add calls of a kernel as `job(part, *arguments)`, whose parts cover the units once.

        A single unit is always this thread's.
        """
        if self.size == 1 or units == 1:
            self._steps.append((job.call, ((0, units, 0), *arguments)))
        else:
            self._steps.append((board.leader(job), (self._board, job.address, units, arguments)))

    def finish(self) -> None:
        """Take the steps, in their order."""
        steps, self._steps = self._steps, []
        for function, arguments in steps:
            function(*arguments)
