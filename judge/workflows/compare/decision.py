"""The gate's question to the plan: is B slower than A on any of these tests?

The heaviest test is measured until it is decided, since it tells most. Every other test gets a
cheap look, and more only while it is suspect. So a slowdown that shows on one test alone is found,
and a solution with thirty tests does not cost thirty comparisons.
"""

from collections.abc import Iterator, Sequence

from judge.results import Comparison
from judge.results.ratios import PairedTimes
from judge.submissions.solution import Solution
from judge.testsets import Test
from judge.workflows.compare.race import Race
from judge.workflows.rounds import Doubt

# A test is cleared once so many more of its ratios are harmless than are not. If a slowdown leaves
# one ratio in eight looking harmless, that clears it wrongly once in (7 / 1)^2 = 49 times.
LEAD_TO_CLEAR = 2
SUSPECTS_AT_A_TIME = 2  # one that is slower decides, so the others can wait


def _looks_slower(pairs: PairedTimes) -> bool:
    return bool(pairs.ratios) and pairs.excess() > 0


class Inquiry:
    """The first of `tests` is the heaviest."""

    def __init__(
        self, race: Race, a: Solution, b: Solution, tests: Sequence[Test], alpha: float
    ) -> None:
        self._race, self._sides = race, (a, b)
        self._heaviest, *self._others = tests
        # Half the chance of an error is the heaviest test's, and the others share the rest.
        self._alphas = {test.name: alpha / 2 / len(self._others) for test in self._others}
        self._alphas[self._heaviest.name] = alpha / 2 if self._others else alpha

    def _pairs(self, test: Test) -> PairedTimes:
        return self._race.pairs(*self._sides, test, self._alphas[test.name])

    def _suspects(self) -> list[tuple[Test, PairedTimes]]:
        """Return the other tests that are neither cleared nor decided, the most suspect first."""
        every = ((test, self._pairs(test)) for test in self._others)
        still_open = [
            (test, pairs)
            for test, pairs in every
            if pairs.outcome() == "unclear" and pairs.harmless_lead() < LEAD_TO_CLEAR
        ]
        return sorted(still_open, key=lambda x: -x[1].excess() if x[1].ratios else 0)

    def _slower(self) -> list[Test]:
        tests = self._heaviest, *self._others
        return [test for test in tests if self._pairs(test).outcome() == "slower"]

    def doubts(self) -> Iterator[Doubt]:
        if self._slower():
            return
        if (pairs := self._pairs(self._heaviest)).outcome() == "unclear":
            yield self._doubt(self._heaviest, pairs, self._race.is_owed(pairs))
        for place, (test, pairs) in enumerate(self._suspects()):
            if len(pairs.ratios) < LEAD_TO_CLEAR and not _looks_slower(pairs):
                yield self._doubt(test, pairs, self._race.is_owed(pairs))
            elif place < SUSPECTS_AT_A_TIME:
                yield self._doubt(test, pairs, _looks_slower(pairs) and self._race.is_owed(pairs))

    def _doubt(self, test: Test, pairs: PairedTimes, is_owed: bool) -> Doubt:
        """Return a claim on the budget that grows with each ratio that points to a slowdown."""
        is_owed = is_owed or (_looks_slower(pairs) and self._race.may_overdraw())
        return Doubt(test, self._sides, max(2, -pairs.harmless_lead()), is_owed)

    def verdict(self) -> Comparison:
        """Return the comparison on the test that speaks for the solution."""
        undecided = [test for test, pairs in self._suspects() if _looks_slower(pairs)]
        has_interval = self._pairs(self._heaviest).interval() is not None
        test = [*self._slower(), *undecided * has_interval, self._heaviest][0]
        return self._race.comparison(*self._sides, test, self._alphas[test.name])


def decide(race: Race, a: Solution, b: Solution, tests: Sequence[Test], alpha: float) -> Comparison:
    """Spend one budget on the tests, of which the first is the heaviest, and give one answer."""
    inquiry = Inquiry(race, a, b, tests, alpha)
    race.settle(inquiry.doubts)
    return inquiry.verdict()
