"""A race measures solutions in turns on one core, and gives the ratios between them."""

import random
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace

from judge.common import console
from judge.common.measure import Measure
from judge.execution import cores, valgrind
from judge.judging.counting import CountingRunner
from judge.judging.runner import Runner
from judge.results import NO_INTERVAL, Comparison, Run, Verdict
from judge.results.ratios import PairedCounts, PairedTimes
from judge.submissions.solution import ProgramSolution, Solution
from judge.suites.expectations import CheckSettings
from judge.testsets import Test
from judge.workflows.rounds import Doubt, Question, Rounds, Turn, one_by_one

MOST_GAINS = 5  # functions that are named for having gained instructions
OVERDRAFT = 4  # a comparison that looks like a slowdown may take this many default budgets


class FailedRun(Exception):
    """A run did not pass, so its solution cannot be measured."""

    def __init__(self, run: Run) -> None:
        self.run = run


def _twin(solution: Solution) -> Solution:
    """Return a copy of a function solution, which the runner will prepare separately.

    Each preparation has a speed of its own, so the turns alternate between two. A program is
    returned as it is, since it starts afresh in every run.
    """
    is_program = isinstance(solution, ProgramSolution)
    return solution if is_program else replace(solution, name=f"{solution.name}\0")


class Race:
    """A race keeps the figure of each solution in each turn on each test.

    A figure is the CPU time from `runner`, or the instruction count if there is a `counter`.
    Verdicts always come from `runner`.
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
        self._figures = defaultdict[tuple[str, str], dict[int, float]](dict)  # by turn
        self._turns = Counter[str]()  # by test
        self._rounds = Rounds(0)
        self._first_pairs: list[tuple[Solution, Test, float]] = []  # each run, with its seconds

    def judge(self, solution: Solution, test: Test) -> Run:
        """Run the solution once for its verdict. The run is no part of any turn."""
        return self._run(self.runner, solution, test)

    def judge_in_a_turn(self, tests: Mapping[Solution, Test]) -> dict[Solution, Run]:
        """Judge each solution on its copy of one test, which may have a limit of its own.

        The order is random. If all pass, the runs also count as the first turn on that test.
        """
        order = random.sample([*tests], len(tests))
        runs = {solution: self.judge(solution, tests[solution]) for solution in order}
        if all(run.is_accepted for run in runs.values()):
            for solution, run in runs.items():
                self._figures[solution.name, run.test][0] = run.cpu_seconds or 0
                self._first_pairs.append((solution, tests[solution], run.wall_seconds or 0))
        return runs

    def settle(self, question: Question, comparisons: float = 1) -> None:
        """Run turns until the question has no doubt left, or the budget is spent.

        The default budget is multiplied by `comparisons`, but one that the user chose is not. A run
        that does not pass raises FailedRun.
        """

        def prepared_doubts() -> list[Doubt]:  # preparing is not on the budget
            doubts = list(question())
            for test, solutions, *_ in doubts:
                for entrant in (x for solution in solutions for x in self._preparations(solution)):
                    if entrant not in (self._counter or self.runner).warm:
                        self._figure(entrant, test)
            return doubts

        self._rounds = Rounds(
            self.settings.budget * (1 if self.settings.is_budget_chosen else comparisons)
        )
        for entrant, test, seconds in self._first_pairs:
            self._rounds.expect(entrant, test, seconds)
        # Those pairs are on the budget, but leave half of it for what they have found.
        self._rounds.spent = min(sum(x for *_, x in self._first_pairs), self._rounds.budget / 2)
        self._first_pairs.clear()
        self._rounds.settle(prepared_doubts, one_by_one(self.take))

    def take(self, turn: Turn) -> None:
        """Run one turn, and keep each solution's figure."""
        number = self._turns[turn.test.name] = self._turns[turn.test.name] + 1
        for solution in turn.solutions:
            preparations = self._preparations(solution)
            figure = self._figure(preparations[number % len(preparations)], turn.test)
            self._figures[solution.name, turn.test.name][number] = figure

    def release(self, solution: Solution) -> None:
        """End the processes that are kept warm for the solution."""
        for runner in filter(None, (self.runner, self._counter)):
            runner.release(solution)
            runner.release(_twin(solution))

    def figures(self, solution: Solution, test: Test) -> list[float]:
        return list(self._figures[solution.name, test.name].values())

    def pairs(self, a: Solution, b: Solution, tests: Sequence[Test], alpha: float) -> PairedTimes:
        """Return the ratios of B to A on these tests, from the turns in which both have run."""
        pairs = (PairedCounts if self._counter else PairedTimes)(self.settings.threshold, alpha)
        preparations = max(len(self._preparations(solution)) for solution in (a, b))
        for test in tests:
            of_a, of_b = (self._figures[solution.name, test.name] for solution in (a, b))
            for number in of_a.keys() & of_b.keys():
                pairs.add(of_a[number], of_b[number], number % preparations)
        return pairs

    def is_owed(self, pairs: PairedTimes) -> bool:
        """Tell whether one more pair must run whatever it costs.

        The first always must. A budget that the user did not choose also grows to hold the fewest
        pairs that can give an interval.
        """
        is_too_few = not self.settings.is_budget_chosen and pairs.interval() is None
        if is_too_few and self._rounds.spent >= self._rounds.budget:
            console.notice_once(
                "the default budget holds too few pairs to decide, so it grows; a --budget of your "
                "own is kept"
            )
        return is_too_few or not pairs.ratios

    def may_overdraw(self) -> bool:
        """Tell whether a likely slowdown may be measured on, though the budget is spent."""
        has_room = self._rounds.spent < OVERDRAFT * self._rounds.budget
        return has_room and not self.settings.is_budget_chosen

    def comparison(
        self, a: Solution, b: Solution, tests: Sequence[Test], alpha: float
    ) -> Comparison:
        """Return the comparison of B with A on these tests together, named after the first test."""
        pairs, test = self.pairs(a, b, tests, alpha), tests[0]
        (low, high), outcome = pairs.interval() or NO_INTERVAL, pairs.outcome()
        more = max(pairs.pairs_to_decide() - len(pairs.ratios), 1)
        needed = self._rounds.spent + more * self._rounds.cost(test, (a, b))
        return Comparison(
            a=a.name,
            b=b.name,
            test=test.name,
            tests=len(tests),
            ratio=pairs.ratio,
            low=low,
            high=high,
            outcome=outcome,
            pairs=len(pairs.ratios),
            measure=self.settings.measure,
            needed_seconds=needed if outcome == "unclear" else None,
            gap_seconds=pairs.slight_gap(),
            gains=self._gains(a, b, test),
        )

    def compare(self, a: Solution, b: Solution, test: Test, alpha: float) -> Comparison:
        """Run pairs on one test, until that is decided or its budget is spent."""

        def question() -> Iterator[Doubt]:
            if (pairs := self.pairs(a, b, [test], alpha)).outcome() == "unclear":
                yield Doubt(test, (a, b), is_owed=self.is_owed(pairs))

        self.settle(question)
        return self.comparison(a, b, [test], alpha)

    def qualify(self, solutions: Sequence[Solution], tests: Sequence[Test]) -> None:
        """Raise FailedRun unless every solution passes every test."""
        for test in tests:
            for solution in solutions:
                if (run := self.judge(solution, test)).verdict != Verdict.AC:
                    raise FailedRun(run)

    def _preparations(self, solution: Solution) -> list[Solution]:
        return [solution] if self._counter else list(dict.fromkeys([solution, _twin(solution)]))

    def _gains(self, a: Solution, b: Solution, test: Test) -> list[tuple[str, int]]:
        """Return the functions that run the most extra instructions in B, with those numbers."""
        by_function = self._counter.by_function if self._counter else {}
        before, after = (by_function.get((solution, test.name)) for solution in (a, b))
        if before is None or after is None:
            return []
        least = before.total() * self.settings.threshold / 100
        return [(x, gain) for x, gain in (after - before).most_common(MOST_GAINS) if gain > least]

    def _run(self, runner: Runner, solution: Solution, test: Test) -> Run:
        run = runner.judge(solution, test)
        run = run.model_copy(update={"solution": run.solution.removesuffix("\0")})
        self._on_run(run)
        return run

    def _figure(self, solution: Solution, test: Test) -> float:
        """Run the solution once, and return its time or count. Raise FailedRun if it fails."""
        run = self._run(self._counter or self.runner, solution, test)
        is_excused = run.verdict == Verdict.WA and (run.solution, test.name) in self.excused
        figure = run.instructions if self._counter else run.cpu_seconds
        if figure is None or not (run.is_accepted or is_excused):
            raise FailedRun(run)
        return figure


def require_tools(settings: CheckSettings) -> None:
    """Raise UsageError if the chosen measure needs Valgrind, and that is missing."""
    if settings.measure == Measure.INSTRUCTIONS:
        valgrind.require()


@contextmanager
def open_race(
    runner: Runner, settings: CheckSettings, on_run: Callable[[Run], None] = lambda _: None
) -> Iterator[Race]:
    """Yield a race, with the runner pinned to a core that no other judge is timing on."""
    with ExitStack() as stack:
        stack.callback(setattr, runner, "core", runner.core)
        runner.core, counter = stack.enter_context(cores.reserve()), None
        if settings.measure == Measure.INSTRUCTIONS:
            counter = stack.enter_context(CountingRunner(runner.settings, runner.core))
        yield Race(runner, counter, settings, on_run)
