"""This module decides which of two solutions is faster, by a test that is valid after every pair.

A pair is one run of each solution, taken back to back, and gives one ratio of their times.

If r is the true median of the ratios, each ratio is above r like a fair coin. With k of n above,

    E = 2^n k! (n - k)! / (n + 1)!

is the likelihood ratio of a coin of unknown, uniform bias against the fair one. It is a martingale,
so by Ville's inequality it ever reaches 1 / alpha with probability at most alpha. The r for which
it has not reached it form the interval. Only the order of the ratios matters, so a run that the
machine held up counts no more than any other. (Herbert Robbins, "Statistical methods related to
the law of the iterated logarithm".)

That needs some ten pairs however far apart the times are. A gross difference is decided sooner, on
an assumption about the machine: that noise multiplies a ratio by over x at most once in 2 x^TAIL
pairs. All of n ratios are then over x r with probability at most (2 x^TAIL)^-n. Allowing that to be
alpha / (n (n + 1)) gives x for each n, and those chances sum to less than alpha.
"""

from bisect import insort
from collections.abc import Iterable
from itertools import count
from math import exp, lgamma, log
from statistics import median

from judge.results import Run, Verdict
from judge.results.records import Difference

ALPHA = 0.01  # the chance that any interval of one command ever misses its true median
# A smaller difference is within the noise of starting and stopping a process.
RESOLUTION_SECONDS = 0.0005
TAIL = 4  # on a two-core virtual machine, 3.8 fitted the median pair and 5.7 the worst in ten


def _log_evidence(above: int, pairs: int) -> float:
    """Return the logarithm of the likelihood ratio E from this module's docstring."""
    return pairs * log(2) + lgamma(above + 1) + lgamma(pairs - above + 1) - lgamma(pairs + 2)


class PairedTimes:
    """This collects the ratios B / A of two solutions' times on one test, and judges them.

    `threshold` is the smallest difference that matters, such as 0.05. `alpha` is the accepted
    chance that the interval misses the true median. A gross difference needs `fewest_for_gross`
    pairs.
    """

    resolution = RESOLUTION_SECONDS

    def __init__(self, threshold: float, alpha: float, fewest_for_gross: int = 3) -> None:
        self._threshold, self._needed = threshold, -log(alpha)
        self._fewest_for_gross = fewest_for_gross
        self._of_a: list[float] = []
        self._of_b: list[float] = []
        self._by_preparation: dict[int, list[float]] = {}
        self.ratios: list[float] = []  # kept sorted

    def add(self, a: float, b: float, preparation: int = 0) -> None:
        a, b = max(a, 1e-6), max(b, 1e-6)
        self._of_a.append(a)
        self._of_b.append(b)
        insort(self.ratios, b / a)
        self._by_preparation.setdefault(preparation, []).append(b / a)

    @property
    def ratio(self) -> float:
        return median(self.ratios)

    @property
    def fewest_pairs(self) -> int:
        """Return the number of pairs that the sign test needs to give an interval."""
        return next(n for n in count(1) if _log_evidence(0, n) >= self._needed)

    def interval(self) -> tuple[float, float] | None:
        """Return a confidence interval of the median ratio, or None if there are too few pairs.

        Each preparation (import and warm-up) of a function has a slightly different speed, which
        all its pairs share. So the interval is widened to hold the median of each preparation.
        """
        pairs, outside = len(self.ratios), 0
        while outside < pairs // 2 and _log_evidence(outside, pairs) >= self._needed:
            outside += 1
        if not outside:
            return self._gross_interval()
        medians = list(map(median, self._by_preparation.values()))
        return min(self.ratios[outside - 1], *medians), max(self.ratios[-outside], *medians)

    def _gross_interval(self) -> tuple[float, float] | None:
        """Return the ratios' range widened for noise, if even that is past the threshold."""
        if (pairs := len(self.ratios)) < self._fewest_for_gross:
            return None
        slack = exp((self._needed + log(pairs * (pairs + 1) / 2**pairs)) / (TAIL * pairs))
        # The ratios may show worse noise than was assumed.
        slack = max(slack, self.ratios[-1] / self.ratios[0])
        low, high = self.ratios[0] / slack, self.ratios[-1] * slack
        bound, _ = self._bounds()
        return (low, high) if low > bound or high < 1 / bound else None

    def _bounds(self) -> tuple[float, float]:
        """Return the ratios that are the threshold, and half the threshold, above 1.

        For very short runs the threshold is raised to `resolution`.
        """
        share = max(self._threshold, self.resolution / median(self._of_a))
        return 1 + share, 1 + share / 2

    def outcome(self) -> Difference:
        """Return how B compares with A.

        B is slower or faster if the median is past the threshold and the whole interval is past
        half of it. It is the same if the whole interval is within the threshold.
        """
        if (interval := self.interval()) is None:
            return "unclear"
        (low, high), (bound, margin) = interval, self._bounds()
        if low > margin and self.ratio > bound:
            return "slower"
        if high < 1 / margin and self.ratio < 1 / bound:
            return "faster"
        return "same" if low >= 1 / bound and high <= bound else "unclear"

    def slight_gap(self) -> float | None:
        """Return the seconds between A and B, if only `resolution` keeps them from differing."""
        if self.outcome() in ("faster", "slower") or (interval := self.interval()) is None:
            return None
        is_apart = interval[0] > 1 + self._threshold or interval[1] < 1 / (1 + self._threshold)
        return abs(self.ratio - 1) * median(self._of_a) if is_apart else None

    def excess(self) -> float:
        """Return by how much the median ratio is past the threshold; below zero if it is not."""
        return self.ratio - self._bounds()[0]

    def harmless_lead(self) -> int:
        """Return how many more ratios are within half the threshold than are past it."""
        margin = self._bounds()[1] if self.ratios else 1
        return sum(1 if ratio <= margin else -1 for ratio in self.ratios)

    def slower_lead(self) -> int:
        """Return how many more ratios are past the threshold than are not."""
        bound = self._bounds()[0] if self.ratios else 1
        return sum(1 if ratio > bound else -1 for ratio in self.ratios)

    def pairs_to_decide(self) -> float:
        """Estimate how many pairs in all would decide the outcome, if the median stays.

        The interval narrows with the square root of the number of pairs.
        """
        if (interval := self.interval()) is None:
            return 1.5 * self.fewest_pairs
        distance, (bound, margin) = abs(log(self.ratio)), map(log, self._bounds())
        room = distance - margin if distance > bound else bound - distance
        half_width = log(interval[1] / interval[0]) / 2
        return len(self.ratios) * max(half_width / max(room, half_width / 10, 1e-9), 1.25) ** 2


def in_turns(first: Iterable[Run], second: Iterable[Run]) -> PairedTimes:
    """Pair two solutions' AC runs that were taken back to back on one machine, for a report.

    A report fails no build, so its intervals may miss once in twenty, and two pairs can decide.
    """
    times = PairedTimes(threshold=0.05, alpha=0.05, fewest_for_gross=2)
    earlier, later = (
        {
            (run.test, run.turn, run.machine): run.cpu_seconds or 0
            for run in runs
            if run.verdict == Verdict.AC and run.turn is not None
        }
        for runs in (first, second)
    )
    for turn in earlier.keys() & later.keys():
        times.add(earlier[turn], later[turn])
    return times


class PairedCounts(PairedTimes):
    """This judges ratios of instruction counts as PairedTimes judges those of times.

    Counts mostly repeat from run to run, and then two pairs are enough.
    """

    resolution = 0.0

    def _counts_repeat(self) -> bool:
        sides = self._of_a, self._of_b
        return all(max(side) <= min(side) * (1 + self._threshold / 5) for side in sides if side)

    @property
    def fewest_pairs(self) -> int:
        return 2 if self._counts_repeat() else super().fewest_pairs

    def interval(self) -> tuple[float, float] | None:
        if len(self.ratios) < 2 or not self._counts_repeat():
            return super().interval()
        return min(self._of_b) / max(self._of_a), max(self._of_b) / min(self._of_a)
