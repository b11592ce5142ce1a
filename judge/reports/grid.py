"""Runs gathered into the cells of the tables: one for each solution and row."""

from collections import defaultdict
from dataclasses import dataclass, replace
from statistics import fmean
from typing import NamedTuple

from judge.common.units import format_limit, format_seconds
from judge.results import Results, Run, SolutionRecord, TestRecord, Verdict, scores_of
from judge.results.estimates import estimate
from judge.results.scores import Total

INFERRED_MARK, SINGLE_MARK, MIXED_MARK = "†", "*", "‡"
FAILURES = (Verdict.JE, Verdict.CE, Verdict.WA, Verdict.RE, Verdict.MLE, Verdict.OLE)

# Times closer than this factor are not told apart: a shared machine moves them by as much.
CLOSE = 1.2
JITTER_SECONDS = 0.002  # nor closer than this: starting and stopping a run varies by as much


@dataclass(frozen=True)
class Cell:
    verdict: Verdict  # AC if it has a time, and SKIP if its tests have not all run
    seconds: float | None = None  # the mean over its tests of their estimates
    low: float = 0.0  # likewise; after a TLE, what the time is known to exceed
    high: float = float("inf")
    runs: int = 0
    is_single: bool = False  # one of its tests ran only once
    is_mixed: bool = False  # its runs disagree on the verdict
    limit: float | None = None
    inferred: bool = False
    jitter: float = 0.0  # in `seconds`, which may be for one case of many

    @property
    def figure(self) -> str:
        """Its time or its verdict, with its marks."""
        if self.seconds is not None:
            return format_seconds(self.seconds) + SINGLE_MARK * self.is_single
        words = "-" if self.verdict == Verdict.SKIP else self.verdict.value
        if self.verdict == Verdict.TLE and self.limit:
            words = f">{format_limit(self.limit)}"
        return words + INFERRED_MARK * self.inferred + MIXED_MARK * self.is_mixed

    @property
    def text(self) -> str:
        """The figure, and how much slower than that its median run was."""
        if self.seconds is None or self.is_single:
            return self.figure
        return f"{self.figure} +{self.high / self.seconds - 1:.0%}"

    @property
    def at_least(self) -> float | None:
        return self.low or None if self.verdict == Verdict.TLE else self.seconds

    def clearly_beats(self, other: "Cell") -> bool:
        if self.seconds is None or other.at_least is None:
            return False
        return (
            max(self.seconds * CLOSE, self.seconds + self.jitter) < other.at_least
            and self.high < other.low
        )


def _cell(runs_by_test: list[list[Run]], tests: list[TestRecord]) -> Cell:
    verdicts = {run.verdict for runs in runs_by_test for run in runs}
    is_mixed = len(verdicts - {Verdict.SKIP}) > 1
    for verdict in FAILURES:
        if verdict in verdicts:
            return Cell(verdict, is_mixed=is_mixed)
    late = [
        test
        for test, runs in zip(tests, runs_by_test, strict=True)
        if any(run.verdict == Verdict.TLE or run.inferred for run in runs)
    ]
    if late:
        limit = max(test.time_limit or 0 for test in late) or None
        passed = (x for runs in runs_by_test for x in runs if x.verdict == Verdict.AC)
        least = min([limit or 0, *(run.cpu_seconds or 0 for run in passed)]) / tests[0].cases
        inferred = Verdict.TLE not in verdicts
        return Cell(Verdict.TLE, low=least, is_mixed=is_mixed, limit=limit, inferred=inferred)
    times = [
        [
            max(r.cpu_seconds, 1e-9) / test.cases
            for r in runs
            if r.verdict == Verdict.AC and r.cpu_seconds is not None
        ]
        for test, runs in zip(tests, runs_by_test, strict=True)
    ]
    if not all(times):
        return Cell(Verdict.SKIP)
    seconds, low, high = map(fmean, zip(*map(estimate, times), strict=True))
    counts, jitter = list(map(len, times)), JITTER_SECONDS / tests[0].cases
    return Cell(Verdict.AC, seconds, low, high, sum(counts), min(counts) == 1, jitter=jitter)


class Panel(NamedTuple):
    """The columns of one table, on the rows of one group."""

    title: str
    group: str
    solutions: list[SolutionRecord]


class Grid:
    def __init__(self, results: Results) -> None:
        self.solutions = {solution.name: solution for solution in results.solutions}
        self.tests = {test.name: test for test in results.tests}
        self.runs: dict[tuple[str, str], list[Run]] = defaultdict(list)
        for run in results.runs:  # a file need not describe its solutions and tests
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
        self.groups: dict[str, list[str]] = {}  # the rows of each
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
        """Its time grows at least as the size does: each doubling past a TLE doubles the bound."""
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

    def scores(self, name: str) -> dict[str, Total]:
        """Return a solution's score in each group, if the problem has scores."""
        runs = (run for test in self.tests for run in self.runs[name, test])
        return scores_of([*self.tests.values()], runs)

    @property
    def files(self) -> list[SolutionRecord]:
        return [solution for solution in self.solutions.values() if solution.table is None]

    def tables(self, most_files: int = 8) -> dict[str, list[SolutionRecord]]:
        """The columns of each table. A few files join every table; many have only the ranking."""
        tables: dict[str, list[SolutionRecord]] = {}
        for solution in self.solutions.values():
            if solution.table is not None:
                tables.setdefault(solution.table, []).append(solution)
        files = self.files if len(self.files) <= most_files else []
        joined = {title: tables[title] + files for title in sorted(tables)}
        return joined or ({"CPU time": files} if files else {})

    def panels(self) -> list[Panel]:
        return [
            Panel(", ".join(filter(None, (title, group))), group, solutions)
            for title, solutions in self.tables().items()
            for group in self.groups
        ]

    def ladder(self, group: str = "") -> list[tuple[int, str]]:
        """The size and name of each row of the family of tests that has the most sizes."""
        families: dict[str, dict[int, str]] = defaultdict(dict)
        for row in self.groups.get(group, []):
            test = self.rows[row][0]
            if test.size is not None:
                families[test.family].setdefault(test.size, row)
        return sorted(max(families.values(), key=len, default={}).items())

    def ladder_name(self, group: str) -> str:
        """What the rows of the ladder have in common, where a table's title does not say it."""
        tests = [self.rows[row][0] for _, row in self.ladder(group)]
        return tests[0].family if tests and tests[0].axes else group

    def curve(self, name: str, group: str = "") -> list[tuple[int, float]]:
        points = ((size, self.cells[name, row].seconds) for size, row in self.ladder(group))
        return [(size, seconds) for size, seconds in points if seconds is not None]
