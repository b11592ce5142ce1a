"""This module finds whether B differs from A on some tests taken together, and by how much.

Pairs that share a core say whether there is a difference. It must then be confirmed. Unless it is
gross, it is measured in other layouts, since it may come only from where the code happens to lie.
If it is large, it is measured by pairs alone, since sharing shrinks it.
"""

from collections.abc import Iterator, Sequence

from judge.results import Comparison
from judge.results.ratios import PairedTimes
from judge.results.records import Pairing
from judge.submissions.layouts import LAYOUTS_IN_A_SET
from judge.testsets import Test
from judge.timing.pairs import ENOUGH_PAIRS, PairedRunner, Sides
from judge.timing.scheduler import RunRequest

LARGE = 1.15  # a ratio past this, either way, stands out of the noise of runs alone
GROSS = 1.5  # and one past this is no luck of a layout
CONFIRMING_PAIRS = 5  # a difference stands if the median of so many is past the threshold again
AT_A_TIME = 3  # tests in a round


def _is_large(pairs: PairedTimes) -> bool:
    """Tell whether the median so far is past both LARGE and the threshold, either way."""
    return bool(pairs.ratios) and max(pairs.ratio, 1 / pairs.ratio) > max(LARGE, pairs.bound)


class DifferenceTest:
    """This decides how B compares with A on these tests together.

    `false_alarm` is the accepted chance of a wrong `slower`.
    """

    def __init__(
        self,
        runner: PairedRunner,
        sides: Sides,
        tests: Sequence[Test],
        false_alarm: float,
        tries_layouts: bool = True,
    ) -> None:
        self._runner, self._sides, self.tests = runner, sides, tests
        self._false_alarm = false_alarm
        self._has_layouts = tries_layouts and runner.has_other_layouts(sides)

    def ratios(self, pairing: Pairing = Pairing.SHARED) -> PairedTimes:
        return self._runner.ratios(self._sides, self.tests, pairing, self._false_alarm)

    def confirmations(self) -> list[Pairing]:
        """Return the ways in which what the shared pairs show is to be measured again, in order."""
        shared = self.ratios()
        is_found = shared.outcome() in ("slower", "faster")
        # More pairs of these two builds would only show their luck more precisely.
        is_stuck = len(shared.ratios) >= ENOUGH_PAIRS and shared.outcome() == "unclear"
        is_suspect = is_found or (is_stuck and shared.leaning(share=0.5) != "same")
        ways = []
        if is_suspect and self._has_layouts and 1 / GROSS < shared.ratio < GROSS:
            ways.append(Pairing.LAYOUTS)
        if is_found and _is_large(shared):
            ways.append(Pairing.ALONE)
        return ways

    def _confirms(self, pairing: Pairing) -> bool:
        again = self._runner.ratios(self._sides, self.tests, pairing)
        is_enough = len(again.ratios) >= CONFIRMING_PAIRS or again.outcome() != "unclear"
        if pairing == Pairing.LAYOUTS and again.ratios:
            # One set is enough if the difference shows in every layout of it.
            margin = (1 + again.bound) / 2
            is_enough |= min(again.ratios) > margin or max(again.ratios) < 1 / margin
        return is_enough and again.leaning() == self.ratios().outcome()

    def _next_pairing(self) -> Pairing | None:
        for pairing in self.confirmations():
            again = self.ratios(pairing)
            is_of_layouts = pairing == Pairing.LAYOUTS
            if is_of_layouts and len(again.ratios) % LAYOUTS_IN_A_SET:
                return pairing
            if self._confirms(pairing):
                continue
            if again.outcome() != "unclear":
                return None
            if not is_of_layouts or len(again.ratios) < ENOUGH_PAIRS:
                return pairing
            if again.leaning() == "same":
                return None
            break
        return Pairing.SHARED if self.ratios().outcome() == "unclear" else None

    def requests(self, weight: float = 1) -> Iterator[RunRequest]:
        """Yield the pairs to run next. There are none once the outcome is settled."""
        if pairing := self._next_pairing():
            yield from self.requests_of(pairing, weight)

    def requests_of(self, pairing: Pairing, weight: float = 1) -> Iterator[RunRequest]:
        """Yield requests for the next pairs that are to be run in this way."""
        taken = {test: len(self._on(test, pairing).ratios) for test in self.tests}
        if pairing == Pairing.LAYOUTS:
            # A whole set of layouts runs on one test, and the test that differs most comes first.
            is_slower = self.ratios().ratio > 1
            worst_first = sorted(taken, key=lambda x: self._on(x).ratio, reverse=is_slower)
            tests = [min(worst_first, key=lambda x: (not taken[x] % LAYOUTS_IN_A_SET, taken[x]))]
        else:
            tests = sorted(taken, key=taken.__getitem__)
        # A difference that the budget has found is never reported without a second measurement.
        is_owed = self._runner.is_owed(self.ratios(pairing), pairing) or (
            pairing in self.confirmations() and sum(taken.values()) < LAYOUTS_IN_A_SET
        )
        for test in tests[: AT_A_TIME if pairing == Pairing.SHARED else 1]:
            yield RunRequest(test, self._sides, weight, is_owed, pairing)

    def _on(self, test: Test, pairing: Pairing = Pairing.SHARED) -> PairedTimes:
        return self._runner.ratios(self._sides, [test], pairing)

    def comparison_of(self, pairing: Pairing) -> Comparison:
        """Return the comparison by these pairs, on the tests that have had any."""
        tests = [test for test in self.tests if self._on(test, pairing).ratios]
        return self._runner.comparison(self._sides, tests, pairing, self._false_alarm)

    def comparison(self) -> Comparison:
        """Return the comparison by the shared pairs, as the confirmations have corrected it."""
        result = self.comparison_of(Pairing.SHARED)
        for pairing in (x for x in self.confirmations() if self.ratios(x).interval()):
            again = self.comparison_of(pairing)
            if self.ratios(pairing).leaning() != result.outcome:
                return again
            if pairing == Pairing.LAYOUTS:
                result = result.model_copy(update={"layouts": again.pairs})
                continue
            # Sharing only shrinks a difference, so its interval still bounds the end nearer to 1.
            if result.outcome == "slower":
                end = {"low": max(again.low, min(result.low, again.ratio))}
            else:
                end = {"high": min(again.high, max(result.high, again.ratio))}
            kept = result.model_dump(include={"outcome", "needed_seconds", "layouts"})
            result = again.model_copy(update=kept | end)
        return result
