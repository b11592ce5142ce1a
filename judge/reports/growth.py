"""This module reports how times grow with size, where they cross, and each version's gain."""

from collections.abc import Iterator
from itertools import combinations, groupby, pairwise, product
from math import exp, log
from statistics import geometric_mean, linear_regression
from typing import NamedTuple

from judge.reports.document import Block, Heading, Paragraph, Table, Text, texts
from judge.results.grid import Cell, Grid

FEWEST_POINTS, MOST_CROSSED = 3, 16
DRIFT = 2.0  # the most that a shared machine alone changes a time, or a ratio of two


def _is_long_enough(cell: Cell) -> bool:
    return (cell.seconds or 0) > 2 * cell.jitter


def growth_curve(grid: Grid, name: str, group: str = "") -> list[tuple[int, float]]:
    """Return the (size, seconds) points that an exponent can be fitted to.

    Times that are mostly a process's start are left out. The list is empty if the rest grow so
    little that it could be noise.
    """
    rows = {n: row for n, row in grid.ladder(group) if _is_long_enough(grid.cells[name, row])}
    curve = list(zip(rows, grid.like_for_like([(name, row) for row in rows.values()]), strict=True))
    return curve if curve and curve[-1][1] > DRIFT * curve[0][1] else []


def fitted_exponent(curve: list[tuple[int, float]]) -> float | None:
    """Return the e for which time ~ size^e fits best, or None if there are too few points."""
    if len(curve) < FEWEST_POINTS:
        return None
    return linear_regression([log(n) for n, _ in curve], [log(t) for _, t in curve]).slope


class _Lead(NamedTuple):
    """At this size, one of two solutions is clearly faster: the first if `log_ratio` < 0."""

    size: int
    log_ratio: float
    is_exact: bool  # if not, one time is only known to be over a limit


def crossings(grid: Grid, a: str, b: str, group: str = "") -> Iterator[tuple[str, str]]:
    """Yield each place where one solution overtakes the other, in words, with the new leader.

    A change of lead counts only if the ratio swings by more than the machine's drift.
    """
    leads = []
    for size, row in grid.ladder(group):
        first, second = grid.cells[a, row], grid.cells[b, row]
        is_clear = first.clearly_beats(second) or second.clearly_beats(first)
        if is_clear and first.at_least and second.at_least:
            is_exact = bool(first.seconds and second.seconds)
            leads.append(_Lead(size, log(first.at_least / second.at_least), is_exact))
    stretches = [list(alike) for _, alike in groupby(leads, lambda lead: lead.log_ratio < 0)]
    for before, after in pairwise(stretches):
        swing = sum(max(abs(lead.log_ratio) for lead in side) for side in (before, after))
        if swing > log(DRIFT):
            (n0, lead0, exact0), (n1, lead1, exact1) = before[-1], after[0]
            where = f"between {n0} and {n1}"
            if exact0 and exact1:
                meeting = exp(log(n0) + log(n1 / n0) * lead0 / (lead0 - lead1))
                where = f"near {float(f'{meeting:.2g}'):.0f}, {where}"
            yield where, a if lead1 < 0 else b


def _sizes_with_ladder_name(grid: Grid, group: str, sizes: str) -> str:
    return ", ".join(filter(None, (sizes, grid.ladder_name(group))))


def _exponent_rows(grid: Grid) -> Iterator[list[Text]]:
    shown = {(s.name, panel.group): s for panel in grid.panels() for s in panel.solutions}
    for name, group in filter(shown.__contains__, product(grid.solutions, grid.groups)):
        curve, theory = growth_curve(grid, name, group), shown[name, group].exponent
        if (fit := fitted_exponent(curve)) is not None:
            sizes = _sizes_with_ladder_name(grid, group, f"{curve[0][0]} to {curve[-1][0]}")
            yield texts(name, f"{fit:.2f}", "-" if theory is None else f"{theory:g}", sizes)


def _cost_fit_rows(grid: Grid) -> Iterator[list[Text]]:
    """Yield a row for each solution that has a cost formula, with its fitted constant."""
    for name, solution in grid.solutions.items():
        rates = [
            test.costs[solution.cost] / seconds
            for row, (test, *_) in grid.rows.items()
            if solution.cost in test.costs and (seconds := grid.cells[name, row].seconds)
        ]
        if len(rates) >= FEWEST_POINTS:
            rate = geometric_mean(rates)
            extremes = f"{rate / max(rates):.2f} to {rate / min(rates):.2f}"
            yield texts(name, f"{solution.cost} / {rate:.3g}", extremes, str(len(rates)))


def growth_section(grid: Grid) -> Iterator[Block]:
    if not (rows := list(_exponent_rows(grid))):
        return
    yield Heading("Growth")
    if fits := list(_cost_fit_rows(grid)):
        header = ["Solution", "Seconds", "Measured / fitted", "Cells"]
        yield Table("Each solution's times, fitted to its cost formula", header, fits)
    yield Table("Exponent e in time ~ size^e", ["Solution", "Fitted", "Theory", "Sizes"], rows)
    yield Paragraph(
        "The fitted exponent is the least-squares slope of log time against log size, with the "
        "same number of runs taken from every cell. The theoretical one is that of the leading "
        "term, without logarithmic factors."
    )
    pairs = dict.fromkeys(
        (a.name, b.name, panel.group)
        for panel in grid.panels()
        for a, b in combinations(panel.solutions[:MOST_CROSSED], 2)
    )
    rows = [
        texts(a, b, _sizes_with_ladder_name(grid, group, sizes), winner)
        for a, b, group in pairs
        for sizes, winner in crossings(grid, a, b, group)
    ]
    if any(panel.solutions[MOST_CROSSED:] for panel in grid.panels()):
        yield Paragraph(
            f"Crossings are sought among a table's first {MOST_CROSSED} solutions only."
        )
    if rows:
        yield Table(
            "Crossings: where one solution overtakes another",
            ["Solution", "Against", "Size", "Faster above it"],
            rows,
        )
    else:
        yield Paragraph("No two algorithms of one table clearly cross at these sizes.")


def gains_section(grid: Grid) -> Iterator[Block]:
    """Yield the table of speed-ups from each version of an algorithm to the next."""
    rows = []
    for old, new in (
        pair for own in grid.versions().values() for pair in pairwise(x.name for x in own)
    ):
        timed = (x for x in grid.rows if grid.cells[old, x].seconds and grid.cells[new, x].seconds)
        times = (grid.like_for_like([(old, row), (new, row)]) for row in timed)
        gains = [before / after for before, after in times]
        if gains:
            extremes = f"{min(gains):.2f} to {max(gains):.2f}"
            rows.append(texts(old, new, f"{geometric_mean(gains):.2f}x", extremes, str(len(gains))))
    if rows:
        yield Heading("The gain from each version to the next")
        header = ["From", "To", "Speed-up", "Range", "Rows"]
        yield Table(
            "Geometric mean speed-up over the rows where both have a time",
            header,
            rows,
            label="gains",
        )
