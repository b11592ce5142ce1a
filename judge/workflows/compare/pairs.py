"""Two solutions measured in turns."""

import random
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace

from judge.common import console
from judge.common.measure import Measure
from judge.execution import cores, valgrind
from judge.judging.counting import CountingRunner
from judge.judging.runner import Runner
from judge.judging.settings import RunSettings
from judge.results import NO_INTERVAL, Comparison, Run, Verdict
from judge.results.ratios import ALPHA, PairedCounts, PairedTimes
from judge.submissions.solution import ProgramSolution, Solution
from judge.suites.expectations import CheckSettings
from judge.testsets import Test

MOST_GAINS = 5


class FailedRun(Exception):
    def __init__(self, run: Run) -> None:
        self.run = run


def _twin(solution: Solution) -> Solution:
    """The same in a preparation of its own. A program starts afresh in every run anyway."""
    is_program = isinstance(solution, ProgramSolution)
    return solution if is_program else replace(solution, name=f"{solution.name}\0")


@dataclass(frozen=True)
class Pair:
    runner: Runner  # for verdicts and times
    counter: CountingRunner | None
    a: Solution
    b: Solution
    settings: CheckSettings
    on_run: Callable[[Run], None]

    def qualify(self, tests: Sequence[Test]) -> None:
        """Both must pass every test before any figure counts."""
        for test in tests:
            for solution in self.a, self.b:
                self._figure(self.runner, solution, test)

    def compare(self, test: Test, comparisons: int) -> Comparison:
        """`comparisons` is how many share the chance of an error."""
        runner, settings = self.counter or self.runner, self.settings
        preparations = [(self.a, self.b)]
        if not self.counter:
            preparations.append((_twin(self.a), _twin(self.b)))
        kind = PairedCounts if self.counter else PairedTimes
        pairs = kind(settings.threshold, ALPHA / comparisons)
        for solution in dict.fromkeys(x for both in preparations for x in both):
            if solution not in runner.warm:  # preparing is not on the budget
                self._figure(runner, solution, test)

        started, each = time.monotonic(), 0.0
        while pairs.outcome() == "unclear" and self._has_time(pairs, each):
            turn = len(pairs.ratios) % len(preparations)
            # By a coin, so that no drift or rhythm of the machine can favour one side.
            order = random.sample([0, 1], 2)
            figures = {side: self._figure(runner, preparations[turn][side], test) for side in order}
            pairs.add(figures[0], figures[1], turn)
            each = (time.monotonic() - started) / len(pairs.ratios)
        (low, high), outcome = pairs.interval() or NO_INTERVAL, pairs.outcome()
        return Comparison(
            a=self.a.name,
            b=self.b.name,
            test=test.name,
            ratio=pairs.ratio,
            low=low,
            high=high,
            outcome=outcome,
            pairs=len(pairs.ratios),
            measure=settings.measure,
            needed_seconds=each * pairs.pairs_to_decide() if outcome == "unclear" else None,
            gains=self._gains(),
        )

    def _has_time(self, pairs: PairedTimes, each: float) -> bool:
        """For one more pair, if it takes `each` as those before it did."""
        done, budget = len(pairs.ratios), self.settings.budget
        if (done + 1) * each <= budget:
            return True
        if self.settings.is_budget_chosen or done >= pairs.fewest_pairs:
            return False
        console.notice_once(
            f"the default budget holds too few pairs to decide, so {self.b.name} gets the fewest "
            "that can; a --budget of your own is kept"
        )
        return True

    def _gains(self) -> list[tuple[str, int]]:
        by_function = self.counter.by_function if self.counter else {}
        if self.a not in by_function or self.b not in by_function:
            return []
        gains = (by_function[self.b] - by_function[self.a]).most_common(MOST_GAINS)
        least = by_function[self.a].total() * self.settings.threshold / 100
        return [(function, gain) for function, gain in gains if gain > least]

    def _figure(self, runner: Runner, solution: Solution, test: Test) -> float:
        run = runner.judge(solution, test)
        run = run.model_copy(update={"solution": run.solution.removesuffix("\0")})
        self.on_run(run)
        figure = run.instructions or run.cpu_seconds
        if run.verdict != Verdict.AC or figure is None:
            raise FailedRun(run)
        return figure


def require_tools(settings: CheckSettings) -> None:
    if settings.measure == Measure.INSTRUCTIONS:
        valgrind.require()


@contextmanager
def open_pair(
    a: Solution,
    b: Solution,
    run_settings: RunSettings,
    settings: CheckSettings,
    on_run: Callable[[Run], None] = lambda _: None,
) -> Iterator[Pair]:
    """On a core that no other judge is timing on."""
    with cores.reserve() as core, Runner(run_settings, core) as runner:
        if settings.measure == Measure.TIME:
            yield Pair(runner, None, a, b, settings, on_run)
        else:
            with CountingRunner(run_settings, core) as counter:
                yield Pair(runner, counter, a, b, settings, on_run)
