"""This module decides which of two solutions is faster, from the ratios of their paired runs."""

from collections.abc import Iterable
from itertools import combinations_with_replacement
from math import log, sqrt
from statistics import median

from judge.results import Run, Verdict
from judge.results.confidence import ConfidenceSequence
from judge.results.records import Difference

ALPHA = 0.05  # the chance that an interval ever misses its true ratio
FALSE_ALARM = 0.01  # the chance that noise has a whole command call anything `slower`
# A smaller difference is within the noise of starting and stopping a process.
RESOLUTION_SECONDS = 0.0005


class PairedTimes:
    """This collects the ratios B / A of two solutions' times, and judges them.

    `threshold` is the smallest difference that matters, such as 0.05. `false_alarm` is the accepted
    chance of a wrong `slower`, which a command shares among all its comparisons. Nothing is decided
    by fewer than `fewest` pairs.
    """

    resolution = RESOLUTION_SECONDS

    def __init__(self, threshold: float, false_alarm: float = ALPHA, fewest: int = 3) -> None:
        self._sequence = ConfidenceSequence(fewest)
        self._threshold, self._false_alarm = threshold, false_alarm
        self._of_a: list[float] = []
        self._of_b: list[float] = []
        self.ratios: list[float] = []  # in the order that they were taken

    def add(self, a: float, b: float) -> None:
        a, b = max(a, 1e-6), max(b, 1e-6)
        self._of_a.append(a)
        self._of_b.append(b)
        self.ratios.append(b / a)

    @property
    def ratio(self) -> float:
        return median(self.ratios)

    def interval(self, alpha: float = ALPHA) -> tuple[float, float] | None:
        """Return a confidence interval that holds the median, or None with too few pairs."""
        for ratio in self.ratios[self._sequence.count :]:
            self._sequence.add(ratio)
        ends = self._sequence.interval(alpha)
        return ends and (min(ends[0], self.ratio), max(ends[1], self.ratio))

    @property
    def bound(self) -> float:
        """This is the ratio at the threshold. For very short runs, `resolution` raises it."""
        return 1 + max(self._threshold, self.resolution / median(self._of_a))

    @property
    def weight(self) -> float:
        """This is the geometric mean of the first pair, a size that favours no ratio."""
        return sqrt(self._of_a[0] * self._of_b[0])

    def leaning(self, share: float = 1) -> Difference:
        """Return where the median lies, however unsure, against this share of the threshold."""
        if not self.ratios:
            return "unclear"
        bound = 1 + share * (self.bound - 1)
        return "slower" if self.ratio > bound else "faster" if self.ratio < 1 / bound else "same"

    def outcome(self) -> Difference:
        """Return how B compares with A.

        B is slower or faster if the median is past the threshold and the whole interval is past
        half of it. It is the same if the whole interval is within the threshold.
        """
        if (interval := self.interval()) is None:
            return "unclear"
        (low, high), bound = interval, self.bound
        margin = (1 + bound) / 2
        if self.ratio > bound:
            wider = self.interval(self._false_alarm)
            return "slower" if wider and wider[0] > margin else "unclear"
        if self.ratio < 1 / bound:
            return "faster" if high < 1 / margin else "unclear"
        return "same" if low >= 1 / bound and high <= bound else "unclear"

    def slight_gap(self) -> float | None:
        """Return the seconds between A and B, if only `resolution` keeps them from differing."""
        if self.outcome() in ("faster", "slower") or (interval := self.interval()) is None:
            return None
        is_apart = interval[0] > 1 + self._threshold or interval[1] < 1 / (1 + self._threshold)
        is_slight = 1 / self.bound <= self.ratio <= self.bound
        return abs(self.ratio - 1) * median(self._of_a) if is_apart and is_slight else None

    def pairs_to_decide(self) -> float:
        """Estimate how many pairs in all would decide the outcome, if the median stays.

        The interval narrows with the square root of the number of pairs, once there are a few.
        """
        usual = 8  # these decide most comparisons of runs that share a core
        if len(self.ratios) < usual / 2 or (interval := self.interval()) is None:
            return usual
        distance, bound = abs(log(self.ratio)), log(self.bound)
        room = distance - bound / 2 if distance > bound else bound - distance
        half_width = log(interval[1] / interval[0]) / 2
        return len(self.ratios) * max(half_width / max(room, half_width / 10, 1e-9), 1.25) ** 2


def in_turns(first: Iterable[Run], second: Iterable[Run]) -> PairedTimes:
    """Pair two solutions' AC runs that were taken back to back on one machine, for a report.

    A report fails no build, and its slow cells have few runs, so two pairs can decide.
    """
    times = PairedTimes(threshold=0.05, fewest=2)
    earlier, later = (
        {
            (run.turn, run.test, run.machine): run.cpu_seconds or 0
            for run in runs
            if run.verdict == Verdict.AC and run.turn is not None
        }
        for runs in (first, second)
    )
    for turn in sorted(earlier.keys() & later.keys()):
        times.add(earlier[turn], later[turn])
    return times


class PairedLayouts(PairedTimes):
    """This judges pairs that each had a layout of their own.

    Half of those may be lucky for A and half for B, and then a median would jump between the two.
    So the ratio is Hodges and Lehmann's: the median of the geometric means of any two.
    """

    @property
    def ratio(self) -> float:
        return median(sqrt(x * y) for x, y in combinations_with_replacement(self.ratios, 2))


class PairedCounts(PairedTimes):
    """This judges ratios of instruction counts as PairedTimes judges those of times.

    Counts mostly repeat from run to run, and then two pairs are enough.
    """

    resolution = 0.0

    def _counts_repeat(self) -> bool:
        sides = self._of_a, self._of_b
        return all(max(side) <= min(side) * (1 + self._threshold / 5) for side in sides)

    def interval(self, alpha: float = ALPHA) -> tuple[float, float] | None:
        if len(self.ratios) < 2 or not self._counts_repeat():
            return super().interval(alpha)
        return min(self._of_b) / max(self._of_a), max(self._of_b) / min(self._of_a)
