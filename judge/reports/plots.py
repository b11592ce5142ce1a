"""This module plots time against size, against a parameter, or against commits."""

import io
import re
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from itertools import product
from math import nan
from typing import Any

import matplotlib as mpl
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator

from judge.common.console import one_line
from judge.common.units import format_limit
from judge.results import Results, SolutionRecord, Verdict
from judge.results.grid import SINGLE_MARK, Grid
from judge.results.history import Timeline
from judge.results.sweeps import families

# Okabe and Ito's colours, which stay apart under colour blindness; so do the markers.
COLOURS = ("#D55E00", "#E69F00", "#009E73", "#0072B2", "#CC79A7", "#56B4E9", "#000000")
MARKERS = "sD^ovP<X>h*p"
SETTINGS: dict[Any, Any] = {
    "text.parse_math": False,
    "svg.hashsalt": "polyjudge",
    "font.size": 10,
    "pdf.fonttype": 42,
}
PANEL_INCHES = (4.6, 3.7)
MOST_PANELS, MOST_CURVES, MOST_ROWS = 20, 12, 7  # more curves go on in another panel

Drawing = Callable[[Axes], None]


def _limits(grid: Grid, group: str) -> list[tuple[int, float]]:
    """Return (size, time limit for one case) for each row of the group's ladder."""
    tests = ((size, grid.rows[row][0]) for size, row in grid.ladder(group))
    return [(size, test.time_limit / test.cases) for size, test in tests if test.time_limit]


def _style(index: int) -> dict[str, Any]:
    colour, marker = COLOURS[index % len(COLOURS)], MARKERS[index % len(MARKERS)]
    return {"color": colour, "marker": marker, "markersize": 5}


def _finish(axes: Axes, title: str, legend: dict[str, Artist]) -> None:
    """Give a plot its title, its legend, and a log scale of time that is labelled on any range."""
    axes.set(yscale="log", ylabel="CPU time")
    axes.set_title(one_line(title)[:60], size=10)
    low, high = axes.get_ylim()
    steps = [1] if high > 100 * low else [1, 2, 5] if high > 4 * low else None
    axes.yaxis.set_major_locator(LogLocator(subs=steps) if steps else MaxNLocator(5))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda seconds, _: format_limit(seconds)))
    axes.yaxis.set_minor_locator(NullLocator())
    axes.xaxis.set_minor_locator(NullLocator())
    axes.grid(color="#e4e4e4")
    axes.spines[["top", "right"]].set_visible(False)
    labels = [one_line(label)[:30] for label in legend]
    axes.legend(
        legend.values(), labels, loc="upper center", bbox_to_anchor=(0.45, -0.18), frameon=False,
        ncols=3 if max(map(len, labels), default=0) < 20 else 2, fontsize=8, columnspacing=1,
    )  # fmt: skip


def _draw_sizes(grid: Grid, title: str, group: str, curves: dict[str, str], axes: Axes) -> None:
    """Draw time against size on log scales. `curves` has the label of each solution.

    The time limit is drawn only where a solution is over it, as it may be far above them all.
    """
    ladder, legend, limits = grid.ladder(group), dict[str, Artist](), dict(_limits(grid, group))
    late = 0  # how many solutions have been over the limit
    for index, (name, label) in enumerate(curves.items()):
        curve, style = grid.curve(name, group), _style(index)
        legend[label], *_ = axes.plot([n for n, _ in curve], [t for _, t in curve], **style)
        cells = {size: grid.cells[name, row] for size, row in ladder}
        over = [n for n, cell in cells.items() if cell.verdict == Verdict.TLE and n in limits]
        late += bool(over)  # each has its own height above the limit, so that none is hidden
        axes.plot(over, [limits[n] * 1.25**late for n in over], ls="", fillstyle="none", **style)
        for size, cell in cells.items():
            if cell.seconds and not cell.is_single:
                axes.plot([size] * 2, [cell.low, cell.high], "_-", color=style["color"], lw=0.8)
            elif cell.seconds:
                axes.annotate(SINGLE_MARK, (size, cell.seconds), (3, 0), textcoords="offset points")
    if late:
        steps = axes.step([*limits], [*limits.values()], "--", where="mid", color="#555555", lw=1)
        legend["limit (hollow: over it)"] = steps[0]
    axes.set(xscale="log", xlabel=f"size (bars: fastest to median run; {SINGLE_MARK} one run)")
    sizes = [size for size, _ in ladder][:: len(ladder) // 7 + 1]
    axes.set_xticks(sizes, [f"{n // 1000}k" if n % 1000 == 0 else str(n) for n in sizes])
    _finish(axes, f"{title}, {grid.ladder_name(group)}".rstrip(", "), legend)


def _draw_bars(grid: Grid, title: str, row: str, curves: dict[str, str], axes: Axes) -> None:
    """Draw each solution's time on one row, for tests that have no range of sizes."""
    cells = [grid.cells[name, row] for name in curves]
    bars = axes.barh(range(len(cells)), [cell.seconds or 0 for cell in cells], color=COLOURS[3])
    axes.bar_label(bars, [cell.figure for cell in cells], padding=3, fontsize=8)
    axes.set_yticks(range(len(cells)), [one_line(x)[-30:] for x in curves.values()], size=8)
    axes.set(xlabel="CPU time", xticks=[])
    axes.set_title(one_line(f"{title}: {row}")[:60], size=10)
    axes.margins(x=0.15)
    axes.invert_yaxis()
    axes.spines[["top", "right"]].set_visible(False)


def _draw_values(grid: Grid, family: str, variants: list[SolutionRecord], axes: Axes) -> None:
    """Draw time against a parameter's values, with a curve for each of the slowest rows."""
    varied = [x for x in variants[0].parameters if len({y.parameters.get(x) for y in variants}) > 1]
    labels = [", ".join(x.parameters.get(name, "") for name in varied) for x in variants]
    are_numbers = all(re.fullmatch(r"\d{1,30}(\.\d+)?", label) and float(label) for label in labels)
    places = [float(label) if are_numbers else place for place, label in enumerate(labels)]
    times = {row: [grid.cells[x.name, row].seconds or nan for x in variants] for row in grid.rows}
    slowest = {row: max((x for x in own if x > 0), default=0) for row, own in times.items()}
    shown = sorted(filter(slowest.get, times), key=slowest.__getitem__)[-MOST_ROWS:]
    legend = dict[str, Artist]()
    for index, row in enumerate(shown):
        points = sorted(zip(places, times[row], strict=True))
        legend[row], *_ = axes.plot(*zip(*points, strict=True), **_style(index))
    axes.set(xscale="log" if are_numbers else "linear", xlabel=one_line(", ".join(varied)))
    axes.set_xticks(places, list(map(one_line, labels)), rotation=0 if are_numbers else 30)
    _finish(axes, family, legend)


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
    grid, drawings = Grid(results), list[tuple[str, Drawing]]()
    swept = families(grid)
    plots = [(title, {x.name: x.column for x in own}) for title, own in grid.tables().items()]
    plots += (
        (heading, {x.name: (x.table or "").partition(",")[0] for x in own})
        for heading, own in grid.versions().items()
    )
    for (title, labels), (group, rows) in product(plots, grid.groups.items()):
        step = max(MOST_CURVES, -(-len(labels) // MOST_PANELS))
        for curves in (dict([*labels.items()][x : x + step]) for x in range(0, len(labels), step)):
            longest = {row: max(grid.cells[x, row].seconds or 0 for x in curves) for row in rows}
            if any(len(grid.curve(name, group)) > 1 for name in curves):
                drawings.append((title, partial(_draw_sizes, grid, title, group, curves)))
            elif any(longest.values()):
                row = max(longest, key=longest.__getitem__)
                drawings.append((title, partial(_draw_bars, grid, title, row, curves)))
    return drawings + [(x, partial(_draw_values, grid, x, own)) for x, own in swept.items()]


def _figure(drawings: list[Drawing]) -> Figure:
    columns = min(len(drawings), 2) or 1
    rows = -(-len(drawings) // columns) or 1
    figure = Figure((PANEL_INCHES[0] * columns, PANEL_INCHES[1] * rows), layout="constrained")
    if not drawings:
        figure.text(0.5, 0.5, "No solution has a time to draw.", ha="center")
    for index, draw in enumerate(drawings, 1):
        draw(figure.add_subplot(rows, columns, index))
    return figure


def _image(drawings: list[Drawing], form: str) -> bytes:
    buffer = io.BytesIO()
    with mpl.rc_context(SETTINGS), warnings.catch_warnings(action="ignore"):  # of missing glyphs
        if form == "pdf":
            with PdfPages(buffer, metadata={"CreationDate": None}) as pages:
                for page in [[draw] for draw in drawings] or [[]]:
                    pages.savefig(_figure(page))
        else:
            metadata = {"Date": None} if form == "svg" else {}
            _figure(drawings).savefig(buffer, format=form, dpi=130, metadata=metadata)
    return buffer.getvalue()


def times_figure(results: Results, form: str) -> bytes:
    """Return all the plots: in one image as "svg" or "png", and one to a page as "pdf"."""
    return _image([draw for _, draw in _drawings(results)], form)


def panels(results: Results) -> Iterator[tuple[str, bytes]]:
    """Yield a title and an SVG for each plot, so that a page can lay them out to fit."""
    for title, draw in _drawings(results):
        yield title, _image([draw], "svg")
