"""This module tests a paper's findings, each of the form "A is faster than B", on our runs."""

from typing import NamedTuple

from judge.results import Finding, Results, Verdict
from judge.results.grid import Cell, Grid
from judge.results.ratios import PairedTimes, in_turns

HOLDS, HOLDS_IN_PART, FAILS = "holds", "holds as far as it was tested", "fails"
TOO_CLOSE, TOO_FEW_RUNS, NOT_TESTED = "too close to call", "not enough runs", "not tested"
MANY_TURNS = 8  # after so many, times that still look alike are called close


class Evidence(NamedTuple):
    """This compares two solutions on one row. The finding says that the first is faster."""

    row: str
    names: tuple[str, str]
    faster: Cell
    slower: Cell
    times: PairedTimes  # a cell with TLE has its lower bound in place of a time

    @property
    def timed(self) -> list[str]:
        """Return the names of those of the two solutions that have a time on this row."""
        cells = self.faster, self.slower
        return [name for name, cell in zip(self.names, cells, strict=True) if cell.seconds]

    @property
    def agrees(self) -> bool:
        return bool(self.faster.seconds) and self.times.outcome() == "slower"

    @property
    def contradicts(self) -> bool:
        return bool(self.slower.seconds) and self.times.outcome() == "faster"

    @property
    def is_close(self) -> bool:
        """Tell whether the two are so near that a lack of runs is not why they are undecided."""
        has_many = len(self.times.ratios) >= MANY_TURNS
        return self.times.outcome() == "same" or (has_many and self.times.leaning() == "same")


class Decision(NamedTuple):
    """A decision says whether a finding holds, and which comparisons show it."""

    outcome: str
    deciding: list[Evidence]  # in rising order of ratio, so the worst for the finding is first
    compared: int  # how many pairs of cells were compared
    not_compared: int  # how many were not, as a solution failed or was not run

    @property
    def in_doubt(self) -> list[Evidence]:
        """Return the comparisons in which more runs could still change the outcome."""
        is_open = self.outcome in (TOO_CLOSE, TOO_FEW_RUNS, NOT_TESTED)
        return [x for x in self.deciding if is_open and x.times.outcome() == "unclear"]


def _evidence(grid: Grid, row: str, a: str, b: str) -> Evidence:
    """Compare `a` with `b` on a row. At least one of them must have a time there."""
    faster, slower = grid.cells[a, row], grid.cells[b, row]
    first, second = ([r for x in grid.rows[row] for r in grid.runs[y, x.name]] for y in (a, b))
    if faster.seconds and slower.seconds:
        return Evidence(row, (a, b), faster, slower, in_turns(first, second))
    timed, late = (first, slower) if faster.seconds else (second, faster)
    bound = {"cpu_seconds": (late.at_least or 0) * grid.rows[row][0].cases}
    bounds = [run.model_copy(update=bound) for run in timed]
    times = in_turns(timed, bounds) if faster.seconds else in_turns(bounds, timed)
    return Evidence(row, (a, b), faster, slower, times)


def pairs_of(finding: Finding, versions: list[str]) -> list[tuple[str, str]]:
    """Return the finding's pairs of solutions. A `*` stands for each of the `versions` in turn."""
    names = (
        (a.replace("*", v), b.replace("*", v)) for v in versions or [""] for a, b in finding.pairs
    )
    return list(dict.fromkeys(names))


def decide(finding: Finding, versions: list[str], grid: Grid) -> Decision:
    """Test the finding on each row, for each pair of solutions that it names."""
    everything, not_compared = [], 0
    for a, b in pairs_of(finding, versions):
        for row in grid.rows:
            cells = [grid.cells.get((name, row), Cell(Verdict.SKIP)) for name in (a, b)]
            if not all(cell.at_least for cell in cells):
                not_compared += 1
            elif sum(cell.seconds is not None for cell in cells) > finding.both_must_finish:
                everything.append(_evidence(grid, row, a, b))
    everything.sort(key=lambda pair: pair.times.ratio if pair.times.ratios else 1)
    against = [pair for pair in everything if pair.contradicts]
    close = [pair for pair in everything if not pair.agrees]
    if not any(pair.times.ratios for pair in everything):
        outcome = NOT_TESTED
    elif against:
        outcome = FAILS
    elif close:
        outcome = TOO_CLOSE if any(pair.is_close for pair in close) else TOO_FEW_RUNS
    else:
        outcome = HOLDS_IN_PART if not_compared else HOLDS
    return Decision(outcome, against or close or everything, len(everything), not_compared)


def needs_more_runs(results: Results) -> bool:
    """Tell whether some finding is undecided, and more runs could decide it."""
    if (published := results.published) is None:
        return False
    grid = Grid(results)
    decisions = (decide(finding, published.versions, grid) for finding in published.findings)
    return any(x.outcome != NOT_TESTED and x.in_doubt for x in decisions)
