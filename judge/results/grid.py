"""The grid gathers runs into the cells of the tables: one for each solution and row."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import fmean
from typing import NamedTuple

from judge.common.units import format_limit, format_seconds
from judge.results import Results, Run, SolutionRecord, TestRecord, Verdict, scores_of
from judge.results.estimates import estimate
from judge.results.scores import Total

INFERRED_MARK, SINGLE_MARK, MIXED_MARK = "†", "*", "‡"
FAILURES = (Verdict.JE, Verdict.CE, Verdict.WA, Verdict.RE, Verdict.MLE, Verdict.OLE)

# Two times are told apart only if they differ by more than both of these.
CLOSE = 1.2  # a shared machine changes a time by this factor
JITTER_SECONDS = 0.002  # starting and stopping a run varies by this much

MOST_FILE_COLUMNS = 8  # with more solution files than this, they have a table of their own


@dataclass(frozen=True)
class Cell:
    """A cell is one solution's time, or its worst verdict, over the tests of one row."""

    verdict: Verdict  # AC if it has a time, and SKIP if its tests have not all run
    seconds: float | None = None  # the mean of each test's fastest run
    low: float = 0.0  # the same; after a TLE, what the time is known to exceed
    high: float = float("inf")  # the mean of each test's median run
    runs: int = 0
    is_single: bool = False  # one of its tests ran only once
    is_mixed: bool = False  # its runs disagree on the verdict
    limit: float | None = None  # the time limit, after a TLE
    inferred: bool = False  # it was not run, as a smaller test got TLE
    jitter: float = 0.0  # JITTER_SECONDS, divided like `seconds` among an input's cases

    @property
    def figure(self) -> str:
        """Return the time or the verdict as text, with its footnote marks."""
        if self.seconds is not None:
            return format_seconds(self.seconds) + (SINGLE_MARK if self.is_single else "")
        words = "-" if self.verdict == Verdict.SKIP else self.verdict.value
        if self.verdict == Verdict.TLE and self.limit:
            words = f">{format_limit(self.limit)}"
        if self.inferred:
            words += INFERRED_MARK
        return words + MIXED_MARK if self.is_mixed else words

    @property
    def text(self) -> str:
        """Return the figure, followed by how much slower the median run was, as in `1.00s +6%`."""
        if self.seconds is None or self.is_single:
            return self.figure
        return f"{self.figure} +{self.high / self.seconds - 1:.0%}"

    @property
    def at_least(self) -> float | None:
        """Return the time, or its lower bound after a TLE, or None if neither is known."""
        return self.low or None if self.verdict == Verdict.TLE else self.seconds

    def clearly_beats(self, other: "Cell") -> bool:
        """Tell whether this cell is faster than the other by more than noise could explain."""
        if self.seconds is None or other.at_least is None:
            return False
        return (
            max(self.seconds * CLOSE, self.seconds + self.jitter) < other.at_least
            and self.high < other.low
        )


def _times(runs: list[Run], test: TestRecord) -> list[float]:
    """Return the seconds for one case, from each run that passed and had its core to itself."""
    timed = (run.cpu_seconds for run in runs if run.verdict == Verdict.AC)
    return [max(seconds, 1e-9) / test.cases for seconds in timed if seconds is not None]


def _cell(runs_by_test: list[list[Run]], tests: list[TestRecord]) -> Cell:
    verdicts = {run.verdict for runs in runs_by_test for run in runs}
    is_mixed = len(verdicts - {Verdict.SKIP}) > 1
    for verdict in FAILURES:
        if verdict in verdicts:
            return Cell(verdict, is_mixed=is_mixed)
    times = list(map(_times, runs_by_test, tests))
    late = [
        test
        for test, runs in zip(tests, runs_by_test, strict=True)
        if any(run.verdict == Verdict.TLE or run.inferred for run in runs)
    ]
    if late:
        limit = max(test.time_limit or 0 for test in late) or None
        least = min([(limit or 0) / tests[0].cases, *(x for some in times for x in some)])
        inferred = Verdict.TLE not in verdicts
        return Cell(Verdict.TLE, low=least, is_mixed=is_mixed, limit=limit, inferred=inferred)
    if not all(times):
        return Cell(Verdict.SKIP)
    seconds, low, high = map(fmean, zip(*map(estimate, times), strict=True))
    counts, jitter = list(map(len, times)), JITTER_SECONDS / tests[0].cases
    return Cell(Verdict.AC, seconds, low, high, sum(counts), min(counts) == 1, jitter=jitter)


def _numbers_in_order(title: str) -> str:
    return re.sub(r"\d+", lambda number: number[0].zfill(20), title)


class Panel(NamedTuple):
    """A panel is one printed table or plot: some solutions, on the rows of one group of tests."""

    title: str
    group: str
    solutions: list[SolutionRecord]


class Grid:
    """A grid indexes the results by solution, test and row, and has the cell of each."""

    def __init__(self, results: Results) -> None:
        self.solutions = {solution.name: solution for solution in results.solutions}
        self.tests = {test.name: test for test in results.tests}
        self.runs: dict[tuple[str, str], list[Run]] = defaultdict(list)
        for run in results.runs:  # a results file need not list its solutions and tests
            if run.solution not in self.solutions:
                self.solutions[run.solution] = SolutionRecord(
                    name=run.solution, column=run.solution
                )
            if run.test not in self.tests:
                self.tests[run.test] = TestRecord(name=run.test, row=run.test)
            self.runs[run.solution, run.test].append(run)
        self.rows: dict[str, list[TestRecord]] = {}
        for test in self.tests.values():
            self.rows.setdefault(test.row, []).append(test)
        self.groups: dict[str, list[str]] = {}  # the names of each group's rows
        for row, (test, *_) in self.rows.items():
            self.groups.setdefault(test.group, []).append(row)
        self.cells = {
            (name, row): _cell([self.runs[name, test.name] for test in tests], tests)
            for name in self.solutions
            for row, tests in self.rows.items()
        }
        for name, solution in self.solutions.items():
            if (solution.exponent or 0) >= 1:
                self._carry_bounds_up(name)

    def _carry_bounds_up(self, name: str) -> None:
        """Raise the lower bounds of a solution's TLE cells, using its TLEs at smaller sizes.

        Its time must grow at least linearly, so that each doubling of the size doubles the bound.
        """
        late = {
            row: (test.family, test.size, self.cells[name, row].low)
            for row, (test, *_) in self.rows.items()
            if self.cells[name, row].verdict == Verdict.TLE and test.family and test.size
        }
        for row, (family, size, _) in late.items():
            least = max(
                bound * 2 ** ((size // smaller).bit_length() - 1)
                for other, smaller, bound in late.values()
                if other == family and smaller <= size
            )
            self.cells[name, row] = replace(self.cells[name, row], low=least)

    def like_for_like(self, places: Sequence[tuple[str, str]]) -> list[float]:
        """Return the times of these cells, each from as many runs as the one with the fewest has.

        The fastest of eight runs is faster than a single run, and that is no gain or growth. A
        place is a solution and a row, and must have a time.
        """
        by_place = [
            [_times(self.runs[name, x.name], x) for x in self.rows[row]] for name, row in places
        ]
        fewest = min((len(times) for by_test in by_place for times in by_test), default=0)
        return [fmean(estimate(x[:fewest]).seconds for x in by_test) for by_test in by_place]

    def scores(self, name: str) -> dict[str, Total]:
        """Return a solution's score in each group, if the problem has scores."""
        runs = (run for test in self.tests for run in self.runs[name, test])
        return scores_of([*self.tests.values()], runs)

    @property
    def files(self) -> list[SolutionRecord]:
        """Return the solutions that are users' files rather than built-ins."""
        return [solution for solution in self.solutions.values() if solution.table is None]

    def tables(self) -> dict[str, list[SolutionRecord]]:
        """Return each table's solutions by its title. Users' files, if few, are in every table."""
        tables: dict[str, list[SolutionRecord]] = {}
        for solution in self.solutions.values():
            if solution.table is not None:
                tables.setdefault(solution.table, []).append(solution)
        files = self.files if len(self.files) <= MOST_FILE_COLUMNS and tables else []
        joined = {title: tables[title] + files for title in sorted(tables, key=_numbers_in_order)}
        return joined | ({"CPU time": self.files} if self.files and not files else {})

    def versions(self) -> dict[str, list[SolutionRecord]]:
        """Return the solutions under each heading that is in several tables, the oldest first."""
        versions: dict[str, list[SolutionRecord]] = {}
        for solutions in self.tables().values():
            for solution in (x for x in solutions if x.table is not None):
                versions.setdefault(solution.column, []).append(solution)
        return {heading: own for heading, own in versions.items() if own[1:]}

    def has_failed(self, name: str) -> bool:
        return any(self.cells[name, row].verdict in FAILURES for row in self.rows)

    def memory(self, name: str, row: str) -> int | None:
        """Return the most memory that a solution used on a row, if it has a time there."""
        runs = (run for test in self.rows[row] for run in self.runs[name, test.name])
        return (
            max(x.memory_bytes or 0 for x in runs) or None
            if self.cells[name, row].seconds
            else None
        )

    def panels(self) -> list[Panel]:
        return [
            Panel(", ".join(filter(None, (title, group))), group, solutions)
            for title, solutions in self.tables().items()
            for group in self.groups
        ]

    def ladder(self, group: str = "") -> list[tuple[int, str]]:
        """Return the rows along which growth is measured, as (size, row) in rising order.

        They are those of the family of tests that has the most sizes in this group.
        """
        families: dict[str, dict[int, str]] = defaultdict(dict)
        for row in self.groups.get(group, []):
            test = self.rows[row][0]
            if test.size is not None:
                families[test.family].setdefault(test.size, row)
        return sorted(max(families.values(), key=len, default={}).items())

    def ladder_name(self, group: str) -> str:
        """Return a label for the ladder: its family in a two-parameter grid, or else the group."""
        tests = [self.rows[row][0] for _, row in self.ladder(group)]
        return tests[0].family if tests and tests[0].axes else group

    def curve(self, name: str, group: str = "") -> list[tuple[int, float]]:
        """Return (size, seconds) for each row of the ladder on which the solution has a time."""
        points = ((size, self.cells[name, row].seconds) for size, row in self.ladder(group))
        return [(size, seconds) for size, seconds in points if seconds is not None]
