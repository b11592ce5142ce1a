"""These records hold what the `history` command has found, as the results file keeps it."""

from typing import Self

from judge.common.measure import Measure
from judge.results.checks import Outcome
from judge.results.records import Amount, Comparison, Difference, Positive, Record, Verdict

# A plot leaves out a time limit over this many times the slowest figure, which would flatten it.
LIMIT_IN_VIEW = 4


class Step(Record):
    """A step compares a version with an earlier one.

    It has no ratio if either version is far over the time limit.
    """

    since: str  # the commit of the earlier version
    outcome: Difference
    test: str
    tests: int = 1  # the number of tests taken together, as in `Comparison.tests`
    ratio: Amount | None = None
    interval: tuple[Amount, Amount] | None = None

    @classmethod
    def of(cls, result: Comparison, since: str) -> Self:
        interval = (result.low, result.high) if result.has_interval else None
        figures = result.model_dump(include={"outcome", "test", "tests", "ratio"})
        return cls(since=since, interval=interval, **figures)


class Point(Record):
    """A point holds the measurements of one version, named by the commit that introduced it."""

    commit: str
    subject: str
    verdict: Verdict = Verdict.AC
    cause: str = ""  # the reason for a verdict other than AC
    figure: Amount | None = None  # seconds or instructions
    low: Amount = 0.0
    high: Amount = 0.0
    step: Step | None = None  # the change from the previous point that is not a gap

    @property
    def is_gap(self) -> bool:
        """Tell whether this version failed otherwise than by TLE, so it cannot be compared."""
        return self.verdict not in (Verdict.AC, Verdict.TLE)


class Timeline(Record):
    """A timeline holds one solution's versions over a range of commits, the oldest first."""

    solution: str
    outcome: Outcome
    note: str = ""  # why it was not judged or not compared
    added: str = ""  # the commit that added the solution, if the range's start lacks it
    outside: list[str] = []  # its libraries outside the repository, which all versions share
    test: str = ""  # the test on which the points' figures were measured
    measure: Measure = Measure.TIME
    time_limit: Positive | None = None
    points: list[Point] = []
    whole: Step | None = None  # the last point compared with the first, leaving out gaps
    first_slower: str = ""  # the commit that `--find` ended at

    @property
    def is_partial(self) -> bool:
        """Tell whether anything was left out in comparing the range's end with its start."""
        lacks_an_end = any(point.is_gap for point in self.points[:1] + self.points[-1:])
        has_no_interval = self.whole and self.whole.ratio and not self.whole.interval
        return bool(self.note or self.outside or lacks_an_end or has_no_interval)

    @property
    def top_of_scale(self) -> float:
        """Return the largest figure that a plot shows, or 0 if there is nothing to plot."""
        top = max((min(x.high, 1.5 * x.figure) for x in self.points if x.figure), default=0)
        limit = self.time_limit or 0
        return max(top, limit) if limit <= LIMIT_IN_VIEW * top else top
