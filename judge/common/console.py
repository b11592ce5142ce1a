"""This module prints notices and progress to standard error."""

import logging
import os
import re
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, TextIO

if TYPE_CHECKING:
    from rich.console import RenderableType

QUIET_SECONDS = 15

# These are control characters, line and direction overrides, lone surrogates, and what XML forbids.
_UNPRINTABLE = re.compile(
    "[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)
# A CI runner obeys `::name` at a line's start, and `##[name]`, `##vso[name]` or `##teamcity[name]`
# anywhere. This matches up to the place where a backslash disarms such a command.
_BEFORE_COMMAND = re.compile(r"(?m)^[^\S\n]*(?=::)|##(?:vso|teamcity)?(?=\[)")

_said: set[str] = set()
_gatherers: list[list[str]] = []


def printable(text: str) -> str:
    """Return untrusted text with everything escaped that a terminal or a CI log would obey."""
    text = _UNPRINTABLE.sub(lambda match: match[0].encode("unicode_escape").decode(), text)
    return _BEFORE_COMMAND.sub(lambda match: match[0] + "\\", text)


def one_line(text: str) -> str:
    return printable(text).replace("\n", "\\n").replace("\t", " ")


def is_lively(stream: TextIO) -> bool:
    """Tell whether the stream is a terminal on which colour and animation are wanted."""
    return stream.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"


@contextmanager
def kept_quiet() -> Iterator[list[str]]:
    """Print nothing within the block, from any thread, and gather the notices in a list instead."""
    _gatherers.append(notices := list[str]())
    try:
        yield notices
    finally:
        _gatherers[:] = [x for x in _gatherers if x is not notices]


def notice(message: str) -> None:
    if not _gatherers:
        print(f"polyjudge: {printable(message)}", file=sys.stderr, flush=True)
    elif message not in _gatherers[-1]:
        _gatherers[-1].append(message)


def notice_once(message: str) -> None:
    if _gatherers or message not in _said:
        _said.add(message)
        notice(message)


@contextmanager
def working_on(task: str) -> Iterator[None]:
    """Name the task in a notice if the block takes long, and again each time that time doubles."""
    is_done = threading.Event()

    def remind() -> None:
        seconds = QUIET_SECONDS
        while not is_done.wait(seconds) and not _gatherers:
            notice(f"still {task}")
            seconds *= 2

    threading.Thread(target=remind, daemon=True).start()
    try:
        yield
    finally:
        is_done.set()


class _Notices(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        notice_once(record.getMessage())


def show_log(package: str) -> None:
    """Print a package's log messages, from level INFO up, as notices, each only once."""
    logger = logging.getLogger(package)
    logger.setLevel(logging.INFO)
    logger.addHandler(_Notices())


@contextmanager
def progress(
    title: str,
    total: int | None = None,
    lines: bool = True,
    view: "Callable[[], RenderableType] | None" = None,
) -> Iterator[Callable[[str], None]]:
    """Yield a function to call after each step. It draws a bar on a terminal, or prints lines.

    If `lines` is false, it prints at most one line in QUIET_SECONDS, to show that work goes on.
    On a terminal, what `view` returns is shown under the bar, and kept up to date.
    """
    if _gatherers:
        yield lambda _: None
        return
    if not is_lively(sys.stderr):
        done, last_line = 0, time.monotonic()

        def log(step: str) -> None:
            nonlocal done, last_line
            done += 1
            count = f"[{done}/{total}] " if total else ""
            if lines or time.monotonic() > last_line + QUIET_SECONDS:
                last_line = time.monotonic()
                line = count + step if lines else f"polyjudge: {title}: {count}{step}"
                print(one_line(line), file=sys.stderr, flush=True)

        notice(title)
        yield log
        return

    from judge.common.progress_bar import ProgressBar

    with ProgressBar(title, total, view) as bar:
        yield lambda step: bar.step(one_line(step))
