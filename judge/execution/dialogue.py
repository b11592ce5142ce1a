"""This module joins a solution and an interactor, each in its own sandbox, by named pipes.

The bytes go straight from one to the other. The judge only keeps a reading end of each pipe, which
gives it two things. Neither side dies of a closed pipe. And the kernel tells it in which order the
two sides let go of their ends, which decides whose failure came first.
"""

import os
import select
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import NamedTuple

from judge.common.errors import UsageError
from judge.execution.sandbox import Execution

POLL_SECONDS = 0.005
# A side is cut off if it writes more than MOST_UNREAD_BYTES after the other has ended.
CHUNK, MOST_UNREAD_BYTES = 2**16, 2**26
KEPT_LINES, KEPT_BYTES = 8, 100


@dataclass(frozen=True)
class Side:
    """A side is the solution or the interactor: how to run it and stop it, and its two pipes."""

    run: Callable[[], Execution]
    stop: Callable[[], None]
    input: Path
    output: Path
    # Once this side has ended, this returns how many more seconds the other may go on. It is given
    # this side's run, and whether this side ended first.
    patience: Callable[[Execution, bool], float]


class Dialogue(NamedTuple):
    """This is how the two sides of a dialogue have ended."""

    solution: Execution
    interactor: Execution
    interactor_was_first: bool  # true if it ended while the solution still had its output open


class Transcript:
    """This keeps a dialogue's last lines, marked `>` from the solution and `<` to it."""

    def __init__(self) -> None:
        self._lines: deque[bytearray] = deque(maxlen=KEPT_LINES)
        self._lock = threading.Lock()

    def add(self, mark: bytes, data: bytes) -> None:
        with self._lock:
            for piece in data.splitlines(keepends=True)[-KEPT_LINES - 1 :]:
                last = self._lines[-1] if self._lines else b""
                if not last.startswith(mark) or last.endswith(b"\n"):
                    self._lines.append(bytearray(mark + b" "))
                line = self._lines[-1]
                line += piece.rstrip(b"\n")[: max(KEPT_BYTES - len(line), 0)]
                if piece.endswith(b"\n"):
                    line += b"\n"

    def __str__(self) -> str:
        return "\n".join(x.decode(errors="backslashreplace").rstrip() for x in self._lines)


class _Pipe:
    """This is the reading end that the judge holds on a named pipe."""

    def __init__(self, path: Path) -> None:
        self.path, self._unread = path, 0
        self.reader: int | None = os.open(path, os.O_RDONLY | os.O_NONBLOCK)

    def close(self) -> None:
        if self.reader is not None:
            os.close(self.reader)
        self.reader = None

    def wake_reader(self) -> None:
        """Open and close a writing end, so that a reader blocked in `open` sees end of file."""
        with _holding(self.path):
            pass

    def drain(self) -> bool:
        """Discard a chunk of data that nobody will read, and tell whether there was any."""
        with suppress(BlockingIOError):
            size = 0 if self.reader is None else len(os.read(self.reader, CHUNK))
            if (unread := self._unread + size) > MOST_UNREAD_BYTES:
                self.close()
            self._unread = unread
            return size > 0
        return False


def _relay(source: int, sink: Path, note: Callable[[bytes], None], done: threading.Event) -> None:
    """Copy from one pipe to another until the first ends, and show each piece to `note`."""
    with suppress(OSError), os.fdopen(os.open(sink, os.O_WRONLY | os.O_NONBLOCK), "wb", 0) as out:
        pending = b""
        while not done.is_set():
            waiting = select.poll()
            waiting.register(*((out, select.POLLOUT) if pending else (source, select.POLLIN)))
            if not waiting.poll(1000 * POLL_SECONDS):
                continue
            if pending:
                pending = pending[out.write(pending) or 0 :]
            elif pending := os.read(source, CHUNK):
                note(pending)
            else:
                return


@contextmanager
def _holding(pipe: Path) -> Iterator[bool]:
    """Hold a writing end of the pipe open, if it has a reader. Yield whether it has one."""
    with ExitStack() as stack:
        try:
            stack.callback(os.close, os.open(pipe, os.O_WRONLY | os.O_NONBLOCK))
        except OSError:
            yield False
        else:
            yield True


def _watch(
    sides: Sequence[Side],
    runs: Sequence["Future[Execution]"],
    pipes: dict[Path, _Pipe],
    watched: Sequence[int],
    hang_ups: "select.epoll",
    gate: Path,
) -> int | None:
    """Wait for both runs, and return the index of the side whose `watched` pipe closed first."""
    order, deadlines, is_busy = list[int](), dict[int, float](), False
    while True:
        are_done = [run.done() for run in runs]
        # Opening a pipe takes a place in the kernel's queue of events too. So the gate is held
        # shut until a poll has cleared those.
        with _holding(gate) as is_holding:
            is_hurried = is_busy or is_holding or all(are_done)
            for reader, _ in hang_ups.poll(0 if is_hurried else POLL_SECONDS):
                hang_ups.unregister(reader)
                order.append(watched.index(reader))
        if all(are_done):
            return order[0] if order else None
        is_busy = False
        for index in (index for index, is_done in enumerate(are_done) if is_done):
            side, other, run = sides[index], sides[1 - index], runs[index]
            if index not in deadlines:
                patience = (
                    0 if run.exception() else side.patience(run.result(), order[:1] == [index])
                )
                deadlines[index] = time.monotonic() + patience
            for path in side.output, other.input:
                pipes[path].wake_reader()
            is_busy = pipes[side.input].drain()
            if time.monotonic() >= deadlines[index]:
                other.stop()


def converse(
    solution: Side,
    interactor: Side,
    lifeline: Path,
    gate: Path,
    transcript: Transcript | None = None,
) -> Dialogue:
    """Run the solution and the interactor against each other until both have ended.

    `lifeline` and `gate` are named pipes. The interactor holds `lifeline` open while it lives. It
    opens that and its input, then reads `gate` to its end, and only then opens its output, for
    which the solution has been waiting. With a `transcript`, each side has pipes of its own, and
    the judge copies between them.
    """
    if not hasattr(select, "epoll"):
        raise UsageError("interactive problems are judged on Linux only")
    sides, done = (solution, interactor), threading.Event()
    with ExitStack() as stack:
        pipes: dict[Path, _Pipe] = {}
        for path in lifeline, *(x for side in sides for x in (side.input, side.output)):
            twins = (pipe for known, pipe in pipes.items() if known.samefile(path))
            pipes[path] = next(twins, None) or _Pipe(path)
            stack.callback(pipes[path].close)
        readers = {path: pipe.reader or 0 for path, pipe in pipes.items()}
        hang_ups = stack.enter_context(select.epoll())
        for reader in (watched := [readers[solution.output], readers[lifeline]]):
            hang_ups.register(reader, select.EPOLLHUP)
        threads = stack.enter_context(ThreadPoolExecutor(4))
        stack.callback(done.set)
        for mark, source, sink in (b">", *sides), (b"<", *sides[::-1]):
            if transcript is not None:
                note = partial(transcript.add, mark)
                threads.submit(_relay, readers[source.output], sink.input, note, done)
        runs = [threads.submit(side.run) for side in sides]
        try:
            first = _watch(sides, runs, pipes, watched, hang_ups, gate)
        finally:
            while unfinished := [x for x, run in zip(sides, runs, strict=True) if not run.done()]:
                for side in unfinished:
                    side.stop()
                time.sleep(POLL_SECONDS)
        return Dialogue(runs[0].result(), runs[1].result(), first == 1)
