"""This module decides, within one budget, whether B is slower than A on any of several tests.

Every test gets one pair of runs. The ratios of the heavy tests are then decided together, since a
slowdown mostly shows on them all. Each test is also decided alone for as long as it is suspect. So
a slowdown on one test is found, and a solution with thirty tests does not cost thirty comparisons.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from math import prod

from judge.common.measure import Measure
from judge.results import Comparison
from judge.results.ratios import PairedTimes
from judge.submissions.solution import Solution
from judge.testsets import Test
from judge.workflows.compare.race import Race
from judge.workflows.rounds import Doubt

HEAVY_SHARE = 1 / 3  # a test is heavy if it takes this share of the heaviest one's time
# A test is cleared once so many more of its ratios are harmless than are not. If a slowdown leaves
# one ratio in eight looking harmless, that clears it wrongly once in (7 / 1)^2 = 49 times.
LEAD_TO_CLEAR = 2
# A suspicion is strong if so many more ratios are past the threshold than are not, or if their
# median is past it by so much. Only a strong one is followed when the budget is spent.
STRONG_LEAD, STRONG_EXCESS = 3, 0.25
# A round has at most so many heavy tests, and as many suspects. One slower test decides the
# comparison, so the rest can wait.
AT_A_TIME = 3


def _is_strong(pairs: PairedTimes) -> bool:
    """Tell whether the ratios so far give a strong suspicion of a slowdown."""
    return pairs.slower_lead() >= STRONG_LEAD or pairs.excess() > STRONG_EXCESS


class Inquiry:
    """An inquiry compares B with A on several tests, with a chance `alpha` of a false alarm."""

    def __init__(
        self, race: Race, a: Solution, b: Solution, tests: Sequence[Test], alpha: float
    ) -> None:
        self._race, self._sides, self._tests = race, (a, b), tests
        # The heavy tests together get half the chance of an error. The single tests share the rest.
        self._alpha = alpha / 2 if tests[1:] else alpha
        self._alpha_of_one = self._alpha / len(tests)

    @cached_property
    def _heavy(self) -> list[Test]:
        """These are the tests that are decided together, the heaviest first.

        A test's weight is the geometric mean of A's and B's first figures, so that the choice
        favours no ratio.
        """
        weights = {
            test: prod(self._race.figures(side, test)[0] for side in self._sides) ** 0.5
            for test in self._tests
        }
        heaviest, *others = sorted(self._tests, key=lambda test: -weights[test])
        is_timed = self._race.settings.measure == Measure.TIME  # counts repeat: one test will do
        least = HEAVY_SHARE * weights[heaviest]
        return [heaviest, *(test for test in others if is_timed and weights[test] >= least)]

    def _together(self) -> PairedTimes:
        return self._race.pairs(*self._sides, self._heavy, self._alpha)

    def _alone(self) -> dict[Test, PairedTimes]:
        return {x: self._race.pairs(*self._sides, [x], self._alpha_of_one) for x in self._tests}

    def _suspects(self, alone: dict[Test, PairedTimes]) -> list[Test]:
        """Return the tests that are neither cleared nor decided, the most suspect first."""
        still_open = (
            test
            for test, pairs in alone.items()
            if pairs.outcome() == "unclear" and pairs.harmless_lead() < LEAD_TO_CLEAR
        )
        return sorted(still_open, key=lambda x: (not _is_strong(alone[x]), -alone[x].excess()))

    def doubts(self) -> Iterator[Doubt]:
        """Yield the pairs to run next. There are none once a slowdown has been shown."""
        alone, race = self._alone(), self._race
        if unseen := [test for test, pairs in alone.items() if not pairs.ratios]:
            yield from (Doubt(test, self._sides, is_owed=True) for test in unseen)
            return
        together = self._together()
        if "slower" in (together.outcome(), *(pairs.outcome() for pairs in alone.values())):
            return
        if together.outcome() == "unclear":
            is_owed = race.is_owed(together) or (_is_strong(together) and race.may_overdraw())
            for test in sorted(self._heavy, key=lambda x: len(alone[x].ratios))[:AT_A_TIME]:
                yield Doubt(test, self._sides, 2, is_owed)
        for test in self._suspects(alone)[:AT_A_TIME]:
            is_owed = _is_strong(alone[test]) and race.may_overdraw()
            yield Doubt(test, self._sides, max(1, 2 * alone[test].slower_lead()), is_owed)

    def verdict(self) -> Comparison:
        """Return the one comparison to report: of the heavy tests together, or of the worst alone.

        It is `unclear` while any undecided test still looks slower than the threshold.
        """
        alone, race = self._alone(), self._race
        together = race.comparison(*self._sides, self._heavy, self._alpha)
        slower = [test for test, pairs in alone.items() if pairs.outcome() == "slower"]
        strong = [test for test in self._suspects(alone) if _is_strong(alone[test])]
        strong = [test for test in strong if together.has_interval and alone[test].interval()]
        if together.outcome != "slower" and (tests := slower + strong):
            return race.comparison(*self._sides, tests[:1], self._alpha_of_one)
        is_cleared = together.outcome == "slower" or all(
            alone[test].excess() <= 0 for test in self._suspects(alone)
        )
        return together if is_cleared else together.model_copy(update={"outcome": "unclear"})


def decide(race: Race, a: Solution, b: Solution, tests: Sequence[Test], alpha: float) -> Comparison:
    """Spend one budget on comparing B with A on these tests, and return the verdict."""
    inquiry = Inquiry(race, a, b, tests, alpha)
    race.settle(inquiry.doubts)
    return inquiry.verdict()
