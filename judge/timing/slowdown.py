"""This module decides, within one budget, whether B is slower than A on any of several tests.

Every test gets one pair of runs. The ratios of the heavy tests are then decided together, since a
slowdown mostly shows on them all. Each test is also decided by itself for as long as it is suspect.
So a slowdown on one test is found, and thirty tests do not cost thirty comparisons.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property, partial

from judge.common.measure import Measure
from judge.results import Comparison
from judge.results.records import Difference, Pairing
from judge.testsets import Test
from judge.timing.difference import AT_A_TIME, LARGE, DifferenceTest
from judge.timing.pairs import PairedRunner, Sides
from judge.timing.scheduler import RunRequest

HEAVY_SHARE = 1 / 3  # a test is heavy if it takes this share of the heaviest one's time
FEW_PAIRS = 3  # with fewer, a median is so rough that half the threshold makes a test suspect


class SlowdownTest:
    """This compares B with A on several tests, with a chance `false_alarm` of a wrong `slower`."""

    def __init__(
        self,
        runner: PairedRunner,
        sides: Sides,
        tests: Sequence[Test],
        false_alarm: float,
        tries_layouts: bool = True,
    ) -> None:
        self._runner, self._sides = runner, sides
        self._difference = partial(DifferenceTest, runner, sides, tries_layouts=tries_layouts)
        # The chance is split among the heavy tests together, the heaviest alone, and each test.
        self._false_alarm = false_alarm / 3
        self._singles = [self._difference([x], self._false_alarm / len(tests)) for x in tests]

    @cached_property
    def _heavy(self) -> DifferenceTest:
        """These are the tests that are decided together, the heaviest first."""
        heaviest, *others = sorted(self._singles, key=lambda single: -single.ratios().weight)
        is_timed = self._runner.settings.measure == Measure.TIME  # counts repeat: one test will do
        least = HEAVY_SHARE * heaviest.ratios().weight
        heavy = [heaviest, *(x for x in others if is_timed and x.ratios().weight >= least)]
        return self._difference([single.tests[0] for single in heavy], self._false_alarm)

    def _suspects(self) -> list[DifferenceTest]:
        """Return the single tests that look slower, the worst first.

        What the heavy tests lost only by the luck of their layout is not held against any.
        """
        has_been_luck = self._heavy.ratios(Pairing.LAYOUTS).leaning() in ("same", "faster")
        luck = self._heavy.ratios().ratio if has_been_luck else 0

        def is_suspect(single: DifferenceTest) -> bool:
            shared = single.ratios()
            share = 0.5 if len(shared.ratios) < FEW_PAIRS else 1
            return shared.leaning(share) == "slower" and shared.ratio > luck * shared.bound

        suspects = filter(is_suspect, self._singles if self._singles[1:] else ())
        return sorted(suspects, key=lambda single: -single.ratios().ratio)

    @cached_property
    def _heaviest(self) -> DifferenceTest:
        return self._difference(self._heavy.tests[:1], self._false_alarm)

    def _hidden_by_sharing(self) -> Difference:
        """Return how B looks alone on the heaviest test, if that is far past what sharing shows.

        A table that has outgrown a cache can do that: beside B, A loses the cache too. What shows
        both ways may be the luck of a layout, and is left to the shared pairs and their checks.
        """
        alone, shared = self._heaviest.ratios(Pairing.ALONE), self._heaviest.ratios()
        if (leaning := alone.leaning()) not in ("slower", "faster"):
            return "same"
        unseen = alone.ratio / (shared.ratio if shared.leaning() == leaning else 1)
        large = max(LARGE, alone.bound)
        if leaning == "faster":
            return "faster" if unseen < 1 / large else "same"
        # One pair alone is so rough that it gets a second at the first sign of a slowdown.
        return "slower" if unseen > (large if alone.ratios[1:] else alone.bound) else "same"

    def requests(self) -> Iterator[RunRequest]:
        """Yield the pairs to run next. There are none once a slowdown has been shown."""
        if unseen := [single for single in self._singles if not single.ratios().ratios]:
            yield from (request for single in unseen for request in single.requests())
            return
        heavy, suspects = self._heavy, self._suspects()
        for difference in heavy, *suspects:
            if difference.confirmations() and (second := list(difference.requests())):
                yield from second
                return
            if difference.comparison().outcome == "slower":
                return
        alone, hidden = self._heaviest.ratios(Pairing.ALONE), self._hidden_by_sharing()
        if hidden == "slower" and alone.outcome() == "slower":
            return
        is_known_faster = "faster" in (alone.outcome(), heavy.ratios().outcome())
        if not alone.ratios or hidden == "slower" or (hidden == "faster" and not is_known_faster):
            yield from self._heaviest.requests_of(Pairing.ALONE)
        yield from heavy.requests(weight=2)
        yield from [request for single in suspects for request in single.requests()][:AT_A_TIME]

    def verdict(self) -> Comparison:
        """Return the one comparison to report: of the heavy tests together, or of the worst test.

        It is `unclear` while any undecided test still looks slower than the threshold.
        """
        together = self._heavy.comparison()
        others = [x.comparison() for x in self._suspects() if x.ratios().leaning() == "slower"]
        if (hidden := self._hidden_by_sharing()) != "same":
            alone = self._heaviest.comparison_of(Pairing.ALONE)
            if hidden == "slower":
                others.append(alone)
            elif alone.outcome == "faster" and together.outcome == "same":
                together = alone
        if slower := [x for x in (together, *others) if x.outcome == "slower"]:
            return slower[0]
        if doubts := [x for x in others if x.outcome == "unclear"]:
            worst = doubts[0] if doubts[0].has_interval else together
            return worst.model_copy(update={"outcome": "unclear"})
        return together


def decide(
    runner: PairedRunner, sides: Sides, tests: Sequence[Test], false_alarm: float
) -> Comparison:
    """Spend one budget on comparing B with A on these tests, and return the verdict."""
    test = SlowdownTest(runner, sides, tests, false_alarm)
    runner.settle(test.requests)
    return test.verdict()
