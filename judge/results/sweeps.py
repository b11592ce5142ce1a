"""This module finds the best of a solution's variants, which differ only in their parameters."""

from collections.abc import Sequence
from typing import NamedTuple

from judge.results import Comparison, SolutionRecord
from judge.results.grid import Grid
from judge.results.ratios import in_turns


class Best(NamedTuple):
    """On one row, `next_best` takes `margin` times as long as `winner`."""

    winner: SolutionRecord
    next_best: SolutionRecord | None = None  # None if no other variant has a time
    margin: float = 1.0
    is_clear: bool = False  # the margin is more than noise could explain


def families(grid: Grid) -> dict[str, list[SolutionRecord]]:
    """Return the variants of each solution that has several, under the solution's name."""
    variants: dict[str, list[SolutionRecord]] = {}
    for solution in grid.solutions.values():
        if solution.parameters:
            variants.setdefault(solution.family, []).append(solution)
    return {name: own for name, own in variants.items() if len(own) > 1}


def _by_pairs(variants: Sequence[SolutionRecord], comparisons: Sequence[Comparison]) -> Best | None:
    """Return the best by comparisons that all have one side in common, if they cover every one."""
    figures = {x.b: (x.ratio, x.low, x.high) for x in comparisons}
    if len({x.a for x in comparisons}) == 1:
        figures[comparisons[0].a] = 1, 1, 1
    elif len(figures) == 1:
        figures = {x.a: (1 / x.ratio, 1 / x.high, 1 / max(x.low, 1e-9)) for x in comparisons}
    else:
        return None
    if not all(variant.name in figures for variant in variants):
        return None
    winner, second, *_ = sorted(variants, key=lambda variant: figures[variant.name])
    (least, _, high), (ratio, low, _) = figures[winner.name], figures[second.name]
    return Best(winner, second, ratio / least, high < low and ratio > 1.05 * least)


def best_on(
    grid: Grid, row: str, variants: Sequence[SolutionRecord], comparisons: Sequence[Comparison]
) -> Best | None:
    """Return the fastest variant on a row, or None if none has a time.

    A variant that fails any test by more than its time is not in the running.
    """
    timed = [x for x in variants if grid.cells[x.name, row].seconds and not grid.has_failed(x.name)]
    if len(timed) < 2:
        return Best(timed[0]) if timed else None
    tests = [test.name for test in grid.rows[row]]
    for test in tests:
        if best := _by_pairs(timed, [x for x in comparisons if x.test == test]):
            return best
    winner, second, *_ = sorted(timed, key=lambda x: grid.cells[x.name, row].seconds or 0)
    times = in_turns(*([r for t in tests for r in grid.runs[x.name, t]] for x in (winner, second)))
    least, other = grid.like_for_like([(winner.name, row), (second.name, row)])
    return Best(
        winner, second, times.ratio if times.ratios else other / least, times.outcome() == "slower"
    )
