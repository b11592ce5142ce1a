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

from judge.common.console import one_line
from judge.common.units import format_limit
from judge.reports.grid import SINGLE_MARK, Grid, Panel
from judge.results import Results, Verdict

# Okabe and Ito's colours, which stay apart under colour blindness; so do the markers.
COLOURS = ("#D55E00", "#E69F00", "#009E73", "#0072B2", "#CC79A7", "#56B4E9", "#000000")
MARKERS = "sD^ovP<X>h*p"
SETTINGS: dict[Any, Any] = {"text.parse_math": False, "svg.hashsalt": "polyjudge", "font.size": 10}
PANEL_INCHES = (4.6, 3.7)
MOST_PANELS = 20


def _limits(grid: Grid, group: str) -> list[tuple[int, float]]:
    tests = ((size, grid.rows[row][0]) for size, row in grid.ladder(group))
    return [(size, test.time_limit / test.cases) for size, test in tests if test.time_limit]


def _draw(axes: Axes, grid: Grid, panel: Panel) -> None:
    title, group, solutions = panel
    ladder = grid.ladder(group)
    title = title.removesuffix(f", {group}") + f", {grid.ladder_name(group)}".rstrip(", ")
    lines, labels = [], []
    styles = zip(solutions, cycle(COLOURS), cycle(MARKERS), strict=False)
    for index, (solution, colour, marker) in enumerate(styles):
        curve = grid.curve(solution.name, group)
        points = [size for size, _ in curve], [seconds for _, seconds in curve]
        lines += axes.plot(*points, color=colour, marker=marker, markersize=5)
        labels.append(one_line(solution.column)[:30])
        for size, row in ladder:
            cell = grid.cells[solution.name, row]
            if cell.seconds and not cell.is_single:
                axes.plot([size] * 2, [cell.low, cell.high], "_-", color=colour, ms=9, lw=0.8)
            elif cell.seconds:
                axes.annotate(SINGLE_MARK, (size, cell.seconds), (3, 0), textcoords="offset points")
            elif cell.verdict == Verdict.TLE and cell.at_least:  # stacked, so that none is hidden
                height = cell.at_least * 1.35 ** (index + 1)
                axes.plot(size, height, marker, color=colour, fillstyle="none", markersize=5)
    limits = _limits(grid, group)
    if limits:
        lines += axes.step(*zip(*limits, strict=True), "--", where="mid", color="#555555", lw=1)
        labels.append("limit (hollow: over it)")
    caption = f"size (bars: fastest to median run; {SINGLE_MARK} one run)"
    axes.set(xscale="log", yscale="log", xlabel=caption, ylabel="CPU time", title=one_line(title))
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


def _figure(grid: Grid, tables: list[Panel], form: str) -> bytes:
    columns = min(len(tables), 2) or 1
    rows = -(-len(tables) // columns) or 1
    buffer = io.BytesIO()
    with mpl.rc_context(SETTINGS), warnings.catch_warnings(action="ignore"):  # of missing glyphs
        size = PANEL_INCHES[0] * columns, PANEL_INCHES[1] * rows
        figure = Figure(figsize=size, layout="constrained")
        times = [t for name in grid.solutions for g in grid.groups for _, t in grid.curve(name, g)]
        limits = [limit for group in grid.groups for _, limit in _limits(grid, group)]
        if not tables:
            figure.text(0.5, 0.5, "No time against size to draw.", ha="center")
        for index, panel in enumerate(tables, 1):
            axes = figure.add_subplot(rows, columns, index)
            _draw(axes, grid, panel)
            axes.set_ylim(min(times) / 2, max(times + limits) * 1.35 ** (len(panel.solutions) + 1))
        metadata = {"Date": None} if form == "svg" else {}
        figure.savefig(buffer, format=form, dpi=130, metadata=metadata)
    return buffer.getvalue()


def _with_curves(grid: Grid) -> list[Panel]:
    return [
        panel
        for panel in grid.panels()[:MOST_PANELS]
        if any(len(grid.curve(solution.name, panel.group)) > 1 for solution in panel.solutions)
    ]


def times_figure(results: Results, form: str) -> bytes:
    grid = Grid(results)
    return _figure(grid, _with_curves(grid), form)


def panels(grid: Grid) -> Iterator[tuple[str, bytes]]:
    """An SVG for each table that has a curve, so that a page can lay them out to fit."""
    for panel in _with_curves(grid):
        yield panel.title, _figure(grid, [panel], "svg")
