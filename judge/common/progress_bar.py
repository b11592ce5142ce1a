"""This module draws a command's progress on a terminal."""

import sys
import time
from collections.abc import Callable, Iterator

from rich import progress as widgets
from rich.console import Console, RenderableType
from rich.segment import SegmentLines

DRAWING_SHARE = 0.05  # of the time, at most, goes into bringing a view up to date


class ProgressBar(widgets.Progress):
    """This is a bar with the last step's words, and under it what `view` returns, if given."""

    _drawn = SegmentLines([])  # laid out once, since a redrawing competes with a timed run

    def __init__(
        self, title: str, total: int | None, view: Callable[[], RenderableType] | None
    ) -> None:
        counter = [widgets.MofNCompleteColumn()] if total else []
        super().__init__(
            widgets.TextColumn(title, markup=False),
            widgets.BarColumn(bar_width=20),
            *counter,
            widgets.TimeElapsedColumn(),
            widgets.TextColumn("{task.description}", markup=False),
            console=Console(stderr=True),
            transient=True,
            refresh_per_second=2,
            redirect_stdout=sys.stdout.isatty(),
        )
        self._task, self._view, self._next_drawing = self.add_task("", total=total), view, 0.0

    def get_renderables(self) -> Iterator[RenderableType]:
        yield from super().get_renderables()
        yield self._drawn

    def step(self, words: str) -> None:
        self.update(self._task, advance=1, description=words)
        if self._view and (started := time.monotonic()) >= self._next_drawing:
            lines = self.console.render_lines(self._view(), pad=False)
            # What scrolls off the screen could not be erased afterwards.
            self._drawn = SegmentLines(lines[: max(self.console.height - 3, 0)], new_lines=True)
            self._next_drawing = started + (time.monotonic() - started) / DRAWING_SHARE
