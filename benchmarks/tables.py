"""Measure how well several full runs of the tables agree with each other.

Usage: python -m benchmarks.tables [RESULTS.json ...]. With no files, it makes three runs itself,
the last beside a busy neighbour.
"""

import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import nullcontext
from itertools import combinations, pairwise
from pathlib import Path
from statistics import fmean, median, quantiles

from benchmarks.neighbour import busy_neighbour
from benchmarks.turns import POLYJUDGE, command_timer, show, show_machine
from judge.results import Results, load_results
from judge.results.estimates import estimate
from judge.results.findings import decide
from judge.results.grid import Grid

Estimator = Callable[[Sequence[float]], float]

ESTIMATORS: dict[str, Estimator] = {
    "ours, the fastest run": lambda times: estimate(times).seconds,
    "the first run": lambda times: times[0],
    "the mean": fmean,
    "the median": median,
    "the mean of the faster half": lambda times: fmean(sorted(times)[: (len(times) + 1) // 2]),
}


def _seconds(grid: Grid, name: str, row: str, estimator: Estimator) -> float:
    by_test = (grid.runs[name, test.name] for test in grid.rows[row])
    return fmean(estimator([run.cpu_seconds or 0 for run in runs]) for runs in by_test)


def _disagreements(a: Grid, b: Grid, estimator: Estimator) -> Iterator[float]:
    """Yield the larger time over the smaller, for each cell from 5 ms to 1 s in either run."""
    for key, cell in a.cells.items():
        times = cell.seconds, b.cells[key].seconds
        if all(times) and any(0.005 <= (seconds or 0) <= 1 for seconds in times):
            low, high = sorted(_seconds(grid, *key, estimator) for grid in (a, b))
            yield high / low


def agreement(grids: Sequence[Grid]) -> None:
    """Show how many cells agree within 15% between runs, for each way to estimate a time."""
    for name, estimator in ESTIMATORS.items():
        by_pair = [list(_disagreements(a, b, estimator)) for a, b in combinations(grids, 2)]
        shares = ", ".join(f"{sum(x <= 1.15 for x in xs)}/{len(xs)}" for xs in by_pair)
        deciles = quantiles([x for xs in by_pair for x in xs], n=10)
        figures = f"{shares}; median {deciles[4]:.3f}, nine in ten {deciles[8]:.3f}"
        show(
            f"cells within 15%, by {name}",
            figures,
            "nine in ten" if name.startswith("ours") else "",
        )


def findings(runs: Sequence[Results]) -> None:
    """Show the outcome of each published finding in each run."""
    published = runs[0].published
    assert published is not None
    for number, finding in enumerate(published.findings, 1):
        words = (decide(finding, published.versions, Grid(x)).outcome for x in runs)
        show(f"finding {number}", ", ".join(words), "the same word")


def order(grids: Sequence[Grid]) -> None:
    """Show the largest ratio of a Kinoshita-Li cell to the cell of the next larger size."""
    steps = (
        above / below
        for grid in grids
        for name in grid.solutions
        for (_, above), (_, below) in pairwise(grid.curve(name))
        if name.startswith("kinoshita_li")
    )
    show("a Kinoshita-Li cell over the one below it", f"at most {max(steps):.3f}", "1.15")


def _fresh_runs(folder: Path) -> Iterator[Results]:
    for number in range(3):
        with busy_neighbour() if number == 2 else nullcontext():
            seconds = command_timer([*POLYJUDGE, "tables", "--out", folder])()
        show(f"run {number + 1}", f"{seconds:.0f} s", "under 600 s")
        yield load_results(folder / "results.json")


def main() -> None:
    show_machine()
    with tempfile.TemporaryDirectory() as name:
        runs = [load_results(Path(path)) for path in sys.argv[1:]] or [*_fresh_runs(Path(name))]
    grids = list(map(Grid, runs))
    agreement(grids)
    findings(runs)
    order(grids)


if __name__ == "__main__":
    main()
