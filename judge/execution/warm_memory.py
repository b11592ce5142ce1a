"""This module touches the memory that a run is about to get, so that the run need not wait for it.

A virtual machine hands free pages back to its host, and whoever touches one next waits for the
host to supply it: up to several milliseconds a MiB, charged as CPU time. The kernel gives out first
what was freed last. So memory that is touched and freed just before a run is what that run gets.
The run still faults in, and has cleared, every page of its own.
"""

import mmap
from contextlib import ExitStack, suppress
from pathlib import Path

PER_INPUT_BYTE = 64  # a guess for the first run on an input; later ones go by what it used
MOST_GUESSED = 256 * 2**20
# Small pages come first from the scraps between huge ones, and cost ten times as much to touch.
MOST_IN_SMALL_PAGES = 16 * 2**20


class MemoryForecast:
    """This predicts the memory of one solution's next run, by the same rule for every solution."""

    def __init__(self) -> None:
        self._used: dict[Path, int] = {}
        self._last = 0

    def on(self, input_path: Path, limit: int) -> int:
        guess = max(min(PER_INPUT_BYTE * input_path.stat().st_size, MOST_GUESSED), self._last)
        return min(self._used.get(input_path, guess) * 5 // 4, limit)

    def note(self, input_path: Path, used: int) -> None:
        self._used[input_path] = self._last = used


def touch_and_free(size: int) -> None:
    """Touch so many bytes in huge pages and some in small ones, and then free them all."""
    parts = (size, "MADV_HUGEPAGE"), (min(size // 4, MOST_IN_SMALL_PAGES), "MADV_NOHUGEPAGE")
    with ExitStack() as stack, suppress(OSError):  # such as too little memory
        for length, advice in parts:
            if pages := length // mmap.PAGESIZE:
                memory = stack.enter_context(mmap.mmap(-1, pages * mmap.PAGESIZE, mmap.MAP_PRIVATE))
                with suppress(AttributeError, OSError):  # a system without huge pages
                    memory.madvise(getattr(mmap, advice))
                memory[:: mmap.PAGESIZE] = bytes(pages)
