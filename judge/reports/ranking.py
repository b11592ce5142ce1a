"""This module ranks solutions: all of a suite's, or one submission among the built-ins."""

from collections.abc import Iterator, Sequence
from math import inf
from typing import NamedTuple

from judge.common.units import format_limit, format_seconds
from judge.reports.comparisons import how_fast, slight_gap_remark
from judge.reports.document import Block, Heading, Table, Text, texts
from judge.reports.times import tone_of
from judge.results import Comparison, Run, Verdict
from judge.results.estimates import estimate
from judge.results.grid import Grid
from judge.results.scores import Total


class Standing(NamedTuple):
    """A standing is one solution's line in the ranking."""

    name: str
    total: Total | None  # if the problem has scores
    passed: int  # the number of tests on which every run was AC
    seconds: float  # the total time on those tests
    failure: Run | None  # the first run that was not AC


def _seconds(runs: Sequence[Run]) -> float:
    return estimate([x.cpu_seconds for x in runs if x.cpu_seconds is not None] or [0]).seconds


def _standing(grid: Grid, name: str) -> Standing:
    by_test = [runs for test in grid.tests if (runs := grid.runs[name, test])]
    passed = [runs for runs in by_test if all(run.verdict == Verdict.AC for run in runs)]
    failures = (run for runs in by_test for run in runs if run.verdict != Verdict.AC)
    seconds = sum(_seconds(runs) for runs in passed)
    return Standing(name, grid.scores(name).get(""), len(passed), seconds, next(failures, None))


def _order(standing: Standing) -> tuple[float, int, float]:
    """Return the ranking's sort key: by score, then by tests passed, then by time."""
    total = standing.total  # if there is no top score, a higher one need not be better
    return (
        -total.score if total and total.most is not None else 0,
        -standing.passed,
        standing.seconds,
    )


def ranking_section(grid: Grid) -> Iterator[Block]:
    standings = sorted((_standing(grid, name) for name in grid.solutions), key=_order)
    is_scored = any(standing.total for standing in standings)
    rows, places = [], dict[tuple[float, int, float], int]()
    for index, standing in enumerate(standings, 1):
        name, total, passed, seconds, failure = standing
        place, time = places.setdefault(_order(standing), index), format_seconds(seconds)
        row = texts(str(place), name)
        if is_scored:
            row += texts(str(total or "-"))
        row += texts(f"{passed}/{len(grid.tests)}", time if passed else "-")
        words = f"{failure.verdict} on {failure.test}" if failure else ""
        rows.append([*row, Text(words, tone_of(failure.verdict) if failure else "plain")])
    yield Heading("Ranking")
    header = ["Rank", "Solution", "Passed", "CPU time", "First failure"]
    order = "tests passed, then by the time on those tests"
    if is_scored:
        header.insert(2, "Score")
        order = f"score, then by {order}"
    yield Table(f"By {order}", header, rows, prose=(1, len(header) - 1))


def scores_section(grid: Grid) -> Iterator[Block]:
    scores = {name: totals for name in grid.solutions if (totals := grid.scores(name))}
    if groups := [*dict.fromkeys(group for totals in scores.values() for group in totals)]:
        rows = [texts(name, *(str(totals[x]) for x in groups)) for name, totals in scores.items()]
        yield Table("Scores", ["Solution", *(group or "In all" for group in groups)], rows)


def _against_yours(comparison: Comparison) -> list[str]:
    """Return a rival's speed against the submission's in words, and the ratio behind them."""
    words = how_fast(comparison)
    if comparison.outcome == "unclear":
        words += ", but not enough runs"
    interval = (
        f" ({comparison.low:.2f} to {comparison.high:.2f})" if comparison.has_interval else ""
    )
    return [words + slight_gap_remark(comparison.gap_seconds), f"{comparison.ratio:.2f}{interval}"]


def against_rivals(
    runs: Sequence[Sequence[Run]], comparisons: Sequence[Comparison], limit: float
) -> Table:
    """Return a table that ranks a submission among others on one test.

    `runs` has a list for each solution, the submission's first. In each comparison, B is a rival.
    """
    own, compared = runs[0], {comparison.b: comparison for comparison in comparisons}

    def line(theirs: Sequence[Run]) -> tuple[float, list[str]]:
        if failed := next((run.verdict for run in theirs if run.verdict != Verdict.AC), None):
            return inf, [f">{format_limit(limit)}" if failed == Verdict.TLE else failed, "", ""]
        seconds, comparison = format_seconds(_seconds(theirs)), compared.get(theirs[0].solution)
        if comparison is None:
            return 1.0, [seconds, "", ""]
        return comparison.ratio, [seconds, *_against_yours(comparison)]

    rows, rank = [], 0
    for place, theirs in enumerate(sorted(runs, key=lambda x: line(x)[0]), 1):
        name = Text(f"{place:>2}. {theirs[0].solution}", "good" if theirs is own else "plain")
        rows.append([name, *texts(*line(theirs)[1])])
        rank = place if theirs is own else rank
    header = ["Solution", "CPU time", "Against yours", "Its time / yours"]
    return Table(f"Rank {rank} of {len(runs)} on {own[0].test}", header, rows, prose=(2,))
