"""Time against size on logarithmic axes, a panel for each table."""

import io
import warnings
from collections.abc import Iterator
from itertools import cycle
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from judge.console import one_line
from judge.reports.grid import Grid
from judge.results import Results, SolutionRecord, Verdict
from judge.units import format_limit

# Okabe and Ito's colours, which stay apart under colour blindness; so do the markers.
COLOURS = ("#D55E00", "#E69F00", "#009E73", "#0072B2", "#CC79A7", "#56B4E9", "#000000")
MARKERS = "sD^ovP<X>h*p"
SETTINGS: dict[Any, Any] = {"text.parse_math": False, "svg.hashsalt": "polyjudge", "font.size": 10}
PANEL_INCHES = (4.6, 3.7)


def _draw(axes: Axes, grid: Grid, title: str, solutions: list[SolutionRecord]) -> None:
    ladder = grid.ladder()
    lines, labels = [], []
    styles = zip(solutions, cycle(COLOURS), cycle(MARKERS), strict=False)
    for index, (solution, colour, marker) in enumerate(styles):
        curve = grid.curve(solution.name)
        points = [size for size, _ in curve], [seconds for _, seconds in curve]
        lines += axes.plot(*points, color=colour, marker=marker, markersize=5)
        labels.append(one_line(solution.column)[:30])
        for size, row in ladder:
            cell = grid.cells[solution.name, row]
            if cell.verdict == Verdict.TLE and cell.limit:  # stacked, so that none hides another
                height = cell.limit * 1.35 ** (index + 1)
                axes.plot(size, height, marker, color=colour, fillstyle="none", markersize=5)
    limits = [(n, limit) for n, row in ladder if (limit := grid.rows[row][0].time_limit)]
    if limits:
        lines += axes.step(*zip(*limits, strict=True), "--", where="mid", color="#555555", lw=1)
        labels.append("limit (hollow: over it)")
    axes.set(xscale="log", yscale="log", xlabel="size", ylabel="CPU time", title=one_line(title))
    axes.title.set_fontsize(10)
    sizes = [size for size, _ in ladder][:: len(ladder) // 7 + 1]
    axes.set_xticks(sizes, [f"{n // 1000}k" if n % 1000 == 0 else str(n) for n in sizes])
    axes.xaxis.set_minor_locator(LogLocator(subs=[]))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda seconds, _: format_limit(seconds)))
    axes.yaxis.set_minor_formatter(NullFormatter())
    axes.grid(color="#e4e4e4")
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(
        lines, labels, loc="upper center", bbox_to_anchor=(0.45, -0.18), ncols=3, frameon=False,
        fontsize=8, columnspacing=1,
    )  # fmt: skip


def _figure(grid: Grid, tables: dict[str, list[SolutionRecord]], form: str) -> bytes:
    columns = min(len(tables), 2) or 1
    rows = -(-len(tables) // columns) or 1
    buffer = io.BytesIO()
    with mpl.rc_context(SETTINGS), warnings.catch_warnings(action="ignore"):  # of missing glyphs
        size = PANEL_INCHES[0] * columns, PANEL_INCHES[1] * rows
        figure = Figure(figsize=size, layout="constrained")
        times = [seconds for name in grid.solutions for _, seconds in grid.curve(name)]
        limits = [grid.rows[row][0].time_limit or 0 for _, row in grid.ladder()]
        if not times or not tables:
            figure.text(0.5, 0.5, "No time against size to draw.", ha="center")
        for index, (title, solutions) in enumerate(tables.items() if times else (), 1):
            axes = figure.add_subplot(rows, columns, index)
            _draw(axes, grid, title, solutions)
            axes.set_ylim(min(times) / 2, max(times + limits) * 1.35 ** (len(solutions) + 1))
        metadata = {"Date": None} if form == "svg" else {}
        figure.savefig(buffer, format=form, dpi=130, metadata=metadata)
    return buffer.getvalue()


def times_figure(results: Results, form: str) -> bytes:
    grid = Grid(results)
    return _figure(grid, grid.tables(), form)


def panels(grid: Grid) -> Iterator[tuple[str, bytes]]:
    """An SVG for each table that has a curve, so that a page can lay them out to fit."""
    for title, solutions in grid.tables().items():
        if any(len(grid.curve(solution.name)) > 1 for solution in solutions):
            yield title, _figure(grid, {title: solutions}, "svg")
