"""What `history` has found for one solution, as the results file keeps it."""

from typing import Literal, Self

from judge.common.measure import Measure
from judge.results.checks import Outcome
from judge.results.records import Amount, Comparison, Positive, Record, Verdict

LIMIT_IN_VIEW = 4  # a limit of more times the slowest version would flatten the plot


class Step(Record):
    """One version over an earlier one. It has no ratio if either is far over the time limit."""

    since: str  # the commit of the earlier one
    outcome: Literal["faster", "slower", "same", "unclear"]
    test: str
    tests: int = 1  # as in a comparison
    ratio: Amount | None = None
    interval: tuple[Amount, Amount] | None = None

    @classmethod
    def of(cls, result: Comparison, since: str) -> Self:
        interval = (result.low, result.high) if result.has_interval else None
        figures = result.model_dump(include={"outcome", "test", "tests", "ratio"})
        return cls(since=since, interval=interval, **figures)


class Point(Record):
    """One version, named by the commit that brought it in."""

    commit: str
    subject: str
    verdict: Verdict = Verdict.AC
    cause: str = ""  # of any other verdict
    figure: Amount | None = None  # seconds or instructions
    low: Amount = 0.0
    high: Amount = 0.0
    step: Step | None = None  # from the last point before it that is no gap

    @property
    def is_gap(self) -> bool:
        return self.verdict not in (Verdict.AC, Verdict.TLE)


class Timeline(Record):
    solution: str
    outcome: Outcome
    note: str = ""  # why it was not judged or not compared
    added: str = ""  # the commit that added it, if the start lacks it
    outside: list[str] = []  # its libraries outside the repository, which all versions share
    test: str = ""  # that the points' figures are for
    measure: Measure = Measure.TIME
    time_limit: Positive | None = None
    points: list[Point] = []
    whole: Step | None = None  # the last point over the first, gaps aside
    first_slower: str = ""  # the commit that `--find` ended at

    @property
    def is_partial(self) -> bool:
        """Whether something was left out of the comparison of its end with its start."""
        lacks_an_end = any(point.is_gap for point in self.points[:1] + self.points[-1:])
        has_no_interval = self.whole and self.whole.ratio and not self.whole.interval
        return bool(self.note or self.outside or lacks_an_end or has_no_interval)

    @property
    def top_of_scale(self) -> float:
        """The largest figure that a plot shows; 0 if there is nothing to plot."""
        top = max((min(x.high, 1.5 * x.figure) for x in self.points if x.figure), default=0)
        limit = self.time_limit or 0
        return max(top, limit) if limit <= LIMIT_IN_VIEW * top else top
