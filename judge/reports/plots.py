"""This module plots time against size for each table, or against commits for each solution."""

import io
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from itertools import cycle
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from judge.common.console import one_line
from judge.common.units import format_limit
from judge.results import Results, Verdict
from judge.results.grid import SINGLE_MARK, Grid, Panel
from judge.results.history import Timeline

# Okabe and Ito's colours, which stay apart under colour blindness; so do the markers.
COLOURS = ("#D55E00", "#E69F00", "#009E73", "#0072B2", "#CC79A7", "#56B4E9", "#000000")
MARKERS = "sD^ovP<X>h*p"
SETTINGS: dict[Any, Any] = {"text.parse_math": False, "svg.hashsalt": "polyjudge", "font.size": 10}
PANEL_INCHES = (4.6, 3.7)
MOST_PANELS = 20

Drawing = Callable[[Axes], None]


def _limits(grid: Grid, group: str) -> list[tuple[int, float]]:
    """Return (size, time limit for one case) for each row of the group's ladder."""
    tests = ((size, grid.rows[row][0]) for size, row in grid.ladder(group))
    return [(size, test.time_limit / test.cases) for size, test in tests if test.time_limit]


def _draw_curves(axes: Axes, grid: Grid, panel: Panel) -> None:
    """Draw each solution's time against size on log scales, with the time limit."""
    title, group, solutions = panel
    ladder = grid.ladder(group)
    title = title.removesuffix(f", {group}") + f", {grid.ladder_name(group)}".rstrip(", ")
    lines, labels, limits = [], [], _limits(grid, group)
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
            elif cell.verdict == Verdict.TLE and size in dict(limits):
                # Each solution has its own height above the limit, so that no marker is hidden.
                height = dict(limits)[size] * 1.35 ** (index + 1)
                axes.plot(size, height, marker, color=colour, fillstyle="none", markersize=5)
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


def _draw_sizes(grid: Grid, panel: Panel, axes: Axes) -> None:
    """Draw one table's times against size, on the vertical scale that all the tables share."""
    times = [t for name in grid.solutions for g in grid.groups for _, t in grid.curve(name, g)]
    limits = [limit for group in grid.groups for _, limit in _limits(grid, group)]
    _draw_curves(axes, grid, panel)
    axes.set_ylim(min(times) / 2, max(times + limits) * 1.35 ** (len(panel.solutions) + 1))


def _draw_commits(timeline: Timeline, axes: Axes) -> None:
    """Draw one solution's time or instruction count at each commit."""
    points, top = timeline.points, timeline.top_of_scale
    timed = [(place, x) for place, x in enumerate(points) if x.figure is not None]
    places, figures = [place for place, _ in timed], [x.figure or 0 for _, x in timed]
    axes.plot(places, figures, "o-", color=COLOURS[3], drawstyle="steps-post", markersize=4)
    for place, point in enumerate(points):
        if point.figure is not None:
            axes.plot([place] * 2, [point.low, point.high], "_-", color=COLOURS[3], ms=9, lw=0.8)
        elif point.verdict != Verdict.AC:
            axes.axvspan(place - 0.4, place + 0.4, color="#eeeeee")
            axes.text(place, top / 20, point.verdict, rotation=90, ha="center", color=COLOURS[0])
    caption = "bars: 95% interval"
    if limit := timeline.time_limit:
        axes.axhline(limit, linestyle="--", color="#555555", lw=1)
        caption += f"; the limit, {format_limit(limit)}, is " + (
            "far above" if limit > top else "dashed"
        )
        axes.yaxis.set_major_formatter(FuncFormatter(lambda seconds, _: format_limit(seconds)))
    labelled = range(0, len(points), len(points) // 25 + 1)
    axes.set_xticks(
        labelled, [one_line(points[x].commit[:8]) for x in labelled], rotation=90, size=7
    )
    axes.set(ylim=(0, 1.08 * top), xlabel=caption, ylabel="CPU time" if limit else "instructions")
    axes.set_title(f"{one_line(timeline.solution)[-50:]}\n{one_line(timeline.test)[-50:]}", size=10)
    axes.grid(axis="y", color="#e4e4e4")
    axes.spines[["top", "right"]].set_visible(False)


def _drawings(results: Results) -> list[tuple[str, Drawing]]:
    """Return the title of each plot, and a function that draws it."""
    if results.history:
        timelines = [x for x in results.history if x.top_of_scale][:MOST_PANELS]
        return [(x.solution, partial(_draw_commits, x)) for x in timelines]
    grid = Grid(results)
    return [
        (panel.title, partial(_draw_sizes, grid, panel))
        for panel in grid.panels()[:MOST_PANELS]
        if any(len(grid.curve(solution.name, panel.group)) > 1 for solution in panel.solutions)
    ]


def _figure(drawings: list[Drawing], form: str) -> bytes:
    columns = min(len(drawings), 2) or 1
    rows = -(-len(drawings) // columns) or 1
    buffer = io.BytesIO()
    with mpl.rc_context(SETTINGS), warnings.catch_warnings(action="ignore"):  # of missing glyphs
        size = PANEL_INCHES[0] * columns, PANEL_INCHES[1] * rows
        figure = Figure(figsize=size, layout="constrained")
        if not drawings:
            figure.text(0.5, 0.5, "No times to draw.", ha="center")
        for index, draw in enumerate(drawings, 1):
            draw(figure.add_subplot(rows, columns, index))
        metadata = {"Date": None} if form == "svg" else {}
        figure.savefig(buffer, format=form, dpi=130, metadata=metadata)
    return buffer.getvalue()


def times_figure(results: Results, form: str) -> bytes:
    """Return one image with all the plots. `form` is "svg" or "png"."""
    return _figure([draw for _, draw in _drawings(results)], form)


def panels(results: Results) -> Iterator[tuple[str, bytes]]:
    """Yield a title and an SVG for each plot, so that a page can lay them out to fit."""
    for title, draw in _drawings(results):
        yield title, _figure([draw], "svg")
