"""This module times a solution's versions, to find what each step cost or which first did."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import pairwise
from statistics import median
from typing import TypeVar

from judge.common.measure import Measure
from judge.execution.cores import affordable_warm
from judge.results import Comparison, Run, Verdict
from judge.results.history import Point, Step
from judge.results.ratios import ALPHA, FALSE_ALARM, PairedTimes
from judge.results.records import Pairing
from judge.revisions import completeness
from judge.testsets import Test
from judge.timing.pairs import FailedRun, PairedRunner
from judge.timing.scheduler import RunRequest
from judge.timing.slowdown import SlowdownTest
from judge.workflows.gate.regressions import ROOM, with_room
from judge.workflows.history.versions import Version

MOST_WARM = 16  # versions that are kept prepared at a time
PAIRS_FOR_A_POINT = 4  # of the plot
MOST_IN_A_PROBE = 25  # pairs; a version that they leave undecided is close to the threshold

Pair = tuple[Version, Version]
Result = TypeVar("Result")


class VersionTimer:
    """This judges and times the versions of one solution.

    Each may take ROOM times the limit, so that the report can show how far over it they are.
    """

    def __init__(
        self, pairs: PairedRunner, tests: Sequence[Test], tell: Callable[[str], None]
    ) -> None:
        self._pairs, self._tell = pairs, tell
        self._tests = list(map(with_room, tests))
        self._limits = {test.name: test.time_limit for test in tests}
        self._passed: dict[Version, dict[str, float]] = {}  # seconds, by test
        self._failures: dict[Version, Run] = {}
        self._steps: dict[Pair, Step] = {}
        self._start: Version | None = None  # the first version that has a time
        self.shown = self._tests[0]  # the test that is plotted
        self.comparisons: list[Comparison] = []

    @property
    def time_limit(self) -> float | None:
        """This is the plotted test's time limit, or None if instructions are counted."""
        is_timed = self._pairs.settings.measure == Measure.TIME
        return self._limits[self.shown.name] if is_timed else None

    def is_gap(self, version: Version) -> bool:
        """Tell whether the version is wrong, absent or does not build. A TLE is not a gap.

        The version is judged on the first call.
        """
        if version not in self._passed:
            self._judge(version)
            self._pairs.release(version.solution)
        return version in self._failures and self._failures[version].verdict != Verdict.TLE

    def _judge(self, version: Version) -> None:
        passed = self._passed[version] = {}
        for test in self._tests:
            run = self._pairs.judge(version.solution, test)
            files = self._pairs.runner.solution_files(version.solution)
            if leak := files and next(completeness.leaks(files, version.baseline), None):
                run = run.model_copy(update={"verdict": Verdict.CE, "message": leak})
            if run.verdict == Verdict.AC:
                passed[test.name] = run.cpu_seconds or 0
            elif run.verdict != Verdict.SKIP or version.is_absent:
                self._failures[version] = run
                break
        if not passed:
            self._failures.setdefault(version, run)
        self._tell(f"{version.solution.name}: {self._failures.get(version, run).verdict}")

    def compare_all(self, versions: Sequence[Version]) -> Step | None:
        """Compare each version with the one before it. Return the step from the first to the last.

        Gaps are left out, and the result is None unless two versions remain.
        """
        self._retrying(lambda: self._compare_all(versions))
        right = [version for version in versions if not self.is_gap(version)]
        return self._steps.get((right[0], right[-1])) if right else None

    def _compare_all(self, versions: Sequence[Version]) -> None:
        right = [version for version in versions if not self.is_gap(version)]
        steps = list(pairwise(right))
        self._choose_plot(right)
        size = max(min(affordable_warm(1, self.shown.memory_limit), MOST_WARM) - 2, 1)
        for at in range(0, len(steps), size):
            alphas = dict.fromkeys(steps[at : at + size], FALSE_ALARM / 2 / len(steps))
            if at + size >= len(steps):
                alphas[right[0], right[-1]] = FALSE_ALARM / 2
            self._decide(alphas)

    def _choose_plot(self, versions: Sequence[Version]) -> None:
        """Plot from the first version that has a time, on the last such one's heaviest test."""
        if timed := [version for version in versions if version not in self._failures]:
            self._start, self.shown = timed[0], self._heaviest_first(timed[-1])[0]

    def bisect(
        self, version_at: Callable[[int], Version], indexes: range
    ) -> tuple[Step | None, int | None]:
        """Compare the ends of a range, and if the last is slower, find the first commit that is.

        Return the step between the ends, and that commit's index. Gaps are left out.
        """

        def first_right(order: Iterable[int]) -> int | None:
            return next((i for i in order if not self.is_gap(version_at(i))), None)

        def compare_ends() -> tuple[int, int] | None:
            first, last = first_right(indexes), first_right(reversed(indexes))
            if first is None or last is None or version_at(first) is version_at(last):
                return None
            self._choose_plot(pair := (version_at(first), version_at(last)))
            self._decide({pair: FALSE_ALARM / 2})
            return first, last

        if (ends := self._retrying(compare_ends)) is None:
            return None, None
        (low, high), start = ends, version_at(ends[0])
        if (whole := self._steps[start, version_at(high)]).outcome != "slower":
            return whole, None
        self.shown = next(test for test in self._tests if test.name == whole.test)

        def is_slower(version: Version) -> bool:
            if version in (version_at(low), version_at(high)):
                return version is version_at(high)
            return self._probe(start, version)

        def search() -> None:
            nonlocal low, high
            while start not in self._failures:
                inner = sorted(range(low + 1, high), key=lambda i: abs(2 * i - low - high))
                if (middle := first_right(inner)) is None:
                    break
                low, high = (low, middle) if is_slower(version_at(middle)) else (middle, high)
            pair = version_at(low), version_at(high)
            if pair not in self._steps and not any(map(self.is_gap, pair)):
                self._decide({pair: FALSE_ALARM / 2}, [self.shown])

        self._retrying(search)
        return whole, None if start in self._failures else high

    def _probe(self, start: Version, version: Version) -> bool:
        """Tell whether the version is over the threshold slower than the start, on `shown`."""
        if version in self._failures:
            return True
        # The search needs only a side of the threshold. Its last step is then decided in full.
        self._pairs.settle(lambda: self._plot_requests(start, version, MOST_IN_A_PROBE))
        self._pairs.release(version.solution)
        ratio = self._for_the_plot(start, version).verdict().ratio
        self._tell(f"{version.solution.name}: {ratio:.2f}x the start")
        return ratio > self._shared_ratios(start, version).bound

    def _for_the_plot(self, start: Version, version: Version) -> SlowdownTest:
        sides = start.solution, version.solution
        return SlowdownTest(self._pairs, sides, [self.shown], ALPHA, tries_layouts=False)

    def _shared_ratios(self, start: Version, version: Version) -> PairedTimes:
        return self._pairs.ratios((start.solution, version.solution), [self.shown], Pairing.SHARED)

    def _plot_requests(self, start: Version, version: Version, most: int) -> Iterator[RunRequest]:
        """Yield the pairs that the version's ratio to the start needs, with `most` at once."""
        has_enough = len(self._shared_ratios(start, version).ratios) >= most
        for request in self._for_the_plot(start, version).requests():
            if request.pairing != Pairing.SHARED or not has_enough:
                yield request

    def _retrying(self, work: Callable[[], Result]) -> Result:
        """Call `work`. If a version that had passed fails in it, note that, and call it again."""
        while True:
            try:
                return work()
            except FailedRun as failed:
                name = failed.run.solution
                self._failures[next(x for x in self._passed if x.solution.name == name)] = (
                    failed.run
                )

    def _heaviest_first(self, version: Version) -> list[Test]:
        seconds = self._passed[version]
        return sorted((x for x in self._tests if x.name in seconds), key=lambda x: -seconds[x.name])

    def _decide(self, alphas: dict[Pair, float], tests: Sequence[Test] = ()) -> None:
        """Compare these pairs within one budget, each with its own chance of a false alarm.

        Each version is paired with the start too, since the plot shows its ratio to that.
        """
        tests_by_pair: dict[Pair, SlowdownTest] = {}
        for (a, b), alpha in alphas.items():
            if a in self._failures or b in self._failures:
                self._steps[a, b] = self._step_over_the_limit(a, b)
            else:
                own = tests or self._heaviest_first(b)
                tests_by_pair[a, b] = SlowdownTest(
                    self._pairs, (a.solution, b.solution), own, alpha
                )
        entrants = {x for pair in alphas for x in pair if x not in self._failures}

        start = None if self._start in self._failures else self._start

        def question() -> Iterator[RunRequest]:
            for test in tests_by_pair.values():
                yield from test.requests()
            for version in entrants:
                if start and version is not start:
                    yield from self._plot_requests(start, version, PAIRS_FOR_A_POINT)

        self._tell(f"timing {len(entrants)} versions in pairs")
        self._pairs.settle(question, comparisons=max(len(entrants) / 2, 1))
        for pair, test in tests_by_pair.items():
            self.comparisons.append(comparison := test.verdict())
            self._steps[pair] = Step.of(comparison, pair[0].commit.hash)
        for version in entrants:
            self._pairs.release(version.solution)

    def _step_over_the_limit(self, a: Version, b: Version) -> Step:
        """Return the step between two versions of which one or both are too slow to be timed."""
        late, other = (b, a) if b in self._failures else (a, b)
        test = self._failures[late].test
        seconds = self._passed[other].get(test)
        is_clear = seconds is not None and 2 * seconds < ROOM * self._limits[test]
        if not is_clear:
            return Step(since=a.commit.hash, outcome="unclear", test=test)
        return Step(since=a.commit.hash, outcome="slower" if late is b else "faster", test=test)

    def points(self, versions: Sequence[Version]) -> Iterator[Point]:
        """Yield a point for each judged version: the start's figure, times its ratio to that."""
        before = None
        for version in (x for x in versions if x in self._passed):
            point = Point(commit=version.commit.hash, subject=version.commit.subject)
            if before and (step := self._steps.get((before, version))):
                point = point.model_copy(update={"step": step})
            if run := self._failures.get(version):
                where = f"on {run.test}: " if run.verdict not in (Verdict.CE, Verdict.SKIP) else ""
                copy = version.baseline.copy.of(version.baseline.repository)
                cause = where + run.message.replace(f"{copy}/", "")
                update: dict[str, object] = {"verdict": run.verdict, "cause": cause}
            else:
                update = self._plotted_figures(version)
            yield point.model_copy(update=update)
            before = before if self.is_gap(version) else version

    def _plotted_figures(self, version: Version) -> dict[str, object]:
        start = self._start or version
        if not (alone := self._pairs.figures_alone(start.solution, self.shown)):
            return {}
        base = median(alone)
        if version is start:
            return {"figure": base, "low": base, "high": base}
        if not self._shared_ratios(start, version).ratios:
            return {}
        found = self._for_the_plot(start, version).verdict()
        low, high = (found.low, found.high) if found.has_interval else (found.ratio, found.ratio)
        return {"figure": base * found.ratio, "low": base * low, "high": base * high}
