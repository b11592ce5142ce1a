"""This module runs two solutions in pairs on one core, and keeps the ratios between them.

Two runs that follow each other meet different speeds of the machine. Two that share the core at
the same time meet the same, and each is still charged only its own CPU time. But they share the
caches too, so such a time is good for a ratio alone, and shrinks a difference that the caches make.
"""

import random
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from itertools import count
from typing import NamedTuple

from judge.common import console, platforms
from judge.common.errors import JudgeError
from judge.common.measure import Measure
from judge.execution import cores, valgrind
from judge.expectations.settings import CheckSettings
from judge.judging.counting import CountingRunner
from judge.judging.runner import Runner
from judge.results import NO_INTERVAL, Comparison, Run, Verdict
from judge.results.ratios import ALPHA, PairedCounts, PairedLayouts, PairedTimes
from judge.results.records import Pairing
from judge.submissions.build import CompileError
from judge.submissions.layouts import has_other_layouts
from judge.submissions.solution import Solution
from judge.testsets import Test
from judge.timing.scheduler import Finished, Question, RunRequest, Scheduler, Turn

MOST_GAINS = 5  # functions that are named for having gained instructions
ENOUGH_PAIRS = 12  # these decide nearly any comparison of runs that share a core

Sides = tuple[Solution, Solution]  # A and B


class FailedRun(Exception):
    """A run did not pass, so its solution cannot be measured."""

    def __init__(self, run: Run) -> None:
        self.run = run


class _Pair(NamedTuple):
    number: int  # in the order that all pairs were taken
    a: float
    b: float
    was_shared: bool


class PairedRunner:
    """This runs solutions alone for their verdicts, and in pairs for their ratios.

    A run's figure is its CPU time, or its instruction count if there is a `counter`.
    """

    def __init__(
        self,
        runner: Runner,
        counter: CountingRunner | None,
        settings: CheckSettings,
        on_run: Callable[[Run], None],
    ) -> None:
        self.runner, self._counter, self.settings, self._on_run = runner, counter, settings, on_run
        self.excused: set[tuple[str, str]] = set()  # solutions and tests that are timed though WA
        self._alone = defaultdict[tuple[str, str], list[Run]](list)  # by solution and test
        self._pairs = defaultdict[tuple[str, str, str, Pairing], list[_Pair]](list)
        self._costs: dict[tuple[Solution, Test], float] = {}  # of each one's last run
        self._ratios: dict[object, PairedTimes] = {}  # kept, so that each pair is weighed once
        self._layouts = Counter[Sides]()  # how many have been tried
        self._numbers, self._scheduler = count(1), Scheduler(0)

    def judge(self, solution: Solution, test: Test) -> Run:
        """Run the solution alone, once, for its verdict."""
        return self._run_alone(self.runner, solution, test)

    def qualify(self, solutions: Sequence[Solution], tests: Sequence[Test]) -> None:
        """Raise FailedRun unless every solution passes every test."""
        for test in tests:
            for solution in solutions:
                if (run := self.judge(solution, test)).verdict != Verdict.AC:
                    raise FailedRun(run)

    def pair_last_runs(self, sides: Sides, test: Test) -> None:
        """Count the two solutions' last runs alone as a pair. They must have been close in time."""
        self._keep(sides, test, Pairing.ALONE, [self._alone[x.name, test.name][-1] for x in sides])

    def settle(self, question: Question, comparisons: float = 1) -> None:
        """Run pairs until the question has no request left, or the budget is spent.

        The default budget is multiplied by `comparisons`, but one that the user chose is not. A run
        that does not pass raises FailedRun.
        """
        share = 1 if self.settings.is_budget_chosen else comparisons
        self._scheduler = Scheduler(self.settings.budget * share)
        for (solution, test), seconds in self._costs.items():
            self._scheduler.expect(solution, test, seconds)
        self._scheduler.settle(question, self._run_round)

    def _run_round(self, requests: Sequence[RunRequest]) -> Finished:
        for test, (a, b), *_, pairing in requests:
            seconds = self.run_pair((a, b), test, pairing)
            yield Turn(test, (a, b)), [seconds / 2] * 2

    def run_pair(self, sides: Sides, test: Test, pairing: Pairing) -> float:
        """Run one pair, and return the seconds that it took, building and warming up aside.

        Raise FailedRun if either run does not pass.
        """
        for solution in sides:
            if solution not in (self._counter or self.runner).warm:
                self._measured_alone(solution, test)
        with ExitStack() as stack:
            entrants = list(sides)
            if pairing == Pairing.LAYOUTS:
                self._layouts[sides] += 1
                for index, solution in enumerate(sides):
                    entrants[index] = self._in_layout(solution, self._layouts[sides], test)
                    stack.callback(self.runner.release, entrants[index])
            started, order = time.monotonic(), random.sample(entrants, 2)
            runs = self._shared(order, test) if pairing != Pairing.ALONE else None
            runs = runs or [self._measured_alone(x, test) for x in order]
            seconds = time.monotonic() - started
        if pairing == Pairing.LAYOUTS:
            seconds = max(seconds - sum(run.preparation_seconds or 0 for run in runs), 0)
        self._keep(sides, test, pairing, runs if order == entrants else runs[::-1])
        self._costs |= {(solution, test): seconds / 2 for solution in sides}
        return seconds

    def _in_layout(self, solution: Solution, layout: int, test: Test) -> Solution:
        try:
            return self.runner.in_layout(solution, layout)
        except (CompileError, JudgeError, OSError) as error:
            run = Run(
                solution=solution.name, test=test.name, verdict=Verdict.JE, message=str(error)
            )
            self._on_run(run)
            raise FailedRun(run) from None

    def _keep(self, sides: Sides, test: Test, pairing: Pairing, runs: Sequence[Run]) -> None:
        was_shared = runs[0].shared_seconds is not None
        a, b = (run.instructions or run.shared_seconds or run.cpu_seconds or 0 for run in runs)
        pair = _Pair(next(self._numbers), a, b, was_shared)
        is_both = pairing == Pairing.SHARED and not was_shared
        for kind in [pairing, Pairing.ALONE] if is_both else [pairing]:
            self._pairs[sides[0].name, sides[1].name, test.name, kind].append(pair)

    def _shared(self, entrants: Sequence[Solution], test: Test) -> list[Run] | None:
        """Run the two at the same time, or return None if they must run alone."""
        if self._counter:
            return None
        if obstacle := self._obstacle_to_sharing(entrants, test):
            console.notice_once(f"pairs run one after the other, which is less precise: {obstacle}")
            return None
        runs = self.runner.judge_sharing(entrants, test)
        for run in runs or ():
            self._on_run(run)
        return runs and list(map(self._passed, runs))

    def _obstacle_to_sharing(self, entrants: Sequence[Solution], test: Test) -> str | None:
        checkers = self.runner.settings.checkers
        if not platforms.IS_LINUX:
            return "this system cannot keep two runs on one core"
        if checkers and (checkers.is_interactive or checkers.passes > 1):
            return "the problem is interactive, or has several passes"
        # Before a run, twice the memory that it will need is touched.
        known = (self._alone[x.name, test.name] for x in entrants)
        needs = (2 * (x[-1].memory_bytes or 0) if x else test.memory_limit for x in known)
        return (
            "the free memory does not hold both" if sum(needs) > cores.available_memory() else None
        )

    def _run_alone(self, runner: Runner, solution: Solution, test: Test) -> Run:
        self._on_run(run := runner.judge(solution, test))
        self._alone[solution.name, test.name].append(run)
        self._costs[solution, test] = run.wall_seconds or 0
        return run

    def _measured_alone(self, solution: Solution, test: Test) -> Run:
        return self._passed(self._run_alone(self._counter or self.runner, solution, test))

    def _passed(self, run: Run) -> Run:
        """Return the run if it has a figure that counts, or else raise FailedRun."""
        is_excused = run.verdict == Verdict.WA and (run.solution, run.test) in self.excused
        if not (run.is_accepted or is_excused) or (self._counter and run.instructions is None):
            raise FailedRun(run)
        return run

    def release(self, solution: Solution) -> None:
        """End the processes that are kept warm for the solution."""
        for runner in filter(None, (self.runner, self._counter)):
            runner.release(solution)

    def has_other_layouts(self, sides: Sides) -> bool:
        """Tell whether both can be laid out in memory afresh, and that could change their ratio."""
        return not self._counter and all(map(has_other_layouts, sides))

    def figures_alone(self, solution: Solution, test: Test) -> list[float]:
        """Return the times, or the counts, of the solution's runs alone on this test."""
        runs = self._alone[solution.name, test.name]
        figures = (run.instructions if self._counter else run.cpu_seconds for run in runs)
        return [figure for figure in figures if figure is not None]

    def _taken(self, sides: Sides, tests: Sequence[Test], pairing: Pairing) -> list[_Pair]:
        by_test = (self._pairs[sides[0].name, sides[1].name, x.name, pairing] for x in tests)
        return sorted(pair for pairs in by_test for pair in pairs)

    def ratios(
        self, sides: Sides, tests: Sequence[Test], pairing: Pairing, false_alarm: float = ALPHA
    ) -> PairedTimes:
        """Return the ratios of B to A on these tests, from the pairs that were run in this way."""
        if (key := (sides, tuple(x.name for x in tests), pairing, false_alarm)) not in self._ratios:
            kind = PairedLayouts if pairing == Pairing.LAYOUTS else PairedTimes
            self._ratios[key] = (PairedCounts if self._counter else kind)(
                self.settings.threshold, false_alarm
            )
        ratios = self._ratios[key]
        for pair in self._taken(sides, tests, pairing)[len(ratios.ratios) :]:
            ratios.add(pair.a, pair.b)
        return ratios

    def is_owed(self, pairs: PairedTimes, pairing: Pairing) -> bool:
        """Tell whether one more pair is to run even if the budget is spent.

        The first that shares a core always is. A budget that the user did not choose also grows
        to hold ENOUGH_PAIRS.
        """
        grows = not self.settings.is_budget_chosen and len(pairs.ratios) < ENOUGH_PAIRS
        if grows and self._scheduler.spent >= self._scheduler.budget:
            console.notice_once(
                "the default budget holds too few pairs to decide, so it grows; a --budget of your "
                "own is kept"
            )
        return grows or (pairing == Pairing.SHARED and not pairs.ratios)

    def comparison(
        self, sides: Sides, tests: Sequence[Test], pairing: Pairing, false_alarm: float
    ) -> Comparison:
        """Return the comparison of B with A on these tests together, named after the first test."""
        pairs, test = self.ratios(sides, tests, pairing, false_alarm), tests[0]
        (low, high), outcome = pairs.interval() or NO_INTERVAL, pairs.outcome()
        more = max(pairs.pairs_to_decide() - len(pairs.ratios), 1)
        needed = self._scheduler.spent + more * self._scheduler.cost(test, sides)
        was_shared = any(pair.was_shared for pair in self._taken(sides, tests, pairing))
        return Comparison(
            a=sides[0].name,
            b=sides[1].name,
            test=test.name,
            tests=len(tests),
            ratio=pairs.ratio,
            low=low,
            high=high,
            outcome=outcome,
            pairs=len(pairs.ratios),
            pairing=Pairing.ALONE if pairing == Pairing.SHARED and not was_shared else pairing,
            measure=self.settings.measure,
            needed_seconds=needed if outcome == "unclear" else None,
            gap_seconds=pairs.slight_gap(),
            gains=self._gains(sides, test),
        )

    def _gains(self, sides: Sides, test: Test) -> list[tuple[str, int]]:
        """Return the functions that run the most extra instructions in B, with those numbers."""
        by_function = self._counter.by_function if self._counter else {}
        before, after = (by_function.get((solution, test.name)) for solution in sides)
        if before is None or after is None:
            return []
        least = before.total() * self.settings.threshold / 100
        return [(x, gain) for x, gain in (after - before).most_common(MOST_GAINS) if gain > least]


def require_tools(settings: CheckSettings) -> None:
    """Raise UsageError if the chosen measure needs Valgrind, and that is missing."""
    if settings.measure == Measure.INSTRUCTIONS:
        valgrind.require()


@contextmanager
def open_pairs(
    runner: Runner, settings: CheckSettings, on_run: Callable[[Run], None] = lambda _: None
) -> Iterator[PairedRunner]:
    """Yield a PairedRunner, with the runner pinned to a core that no other judge is timing on."""
    with ExitStack() as stack:
        stack.callback(setattr, runner, "core", runner.core)
        runner.core, counter = stack.enter_context(cores.reserve()), None
        if settings.measure == Measure.INSTRUCTIONS:
            counter = stack.enter_context(CountingRunner(runner.settings, runner.core))
        yield PairedRunner(runner, counter, settings, on_run)
