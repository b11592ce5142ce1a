"""`submit` ranks a solution by timing it in turns with the built-in solutions."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from judge.common import console
from judge.judging.plan import Plan
from judge.judging.runner import Runner
from judge.reports.document import Block
from judge.reports.ranking import against_rivals
from judge.results import Run, Verdict
from judge.results.ratios import in_turns
from judge.submissions.solution import BuiltInSolution, Solution
from judge.testsets import Test
from judge.workflows.rounds import Doubt, Rounds, Turn, one_by_one

SMALLEST_ANSWER = 500  # bytes: below this, the times are those of starting and stopping
FULL_INPUT = 0.9  # of the longest input: random numbers are a little shorter than maximal ones
PATIENCE = 4  # a built-in is stopped at this many times the submission's time
BUDGET_SECONDS = 6.0  # for the turns after the first


class _Ranking:
    """This times the first of `solutions` against each of the others, on one test."""

    def __init__(
        self, runner: Runner, solutions: Sequence[Solution], test: Test, step: Callable[[str], None]
    ) -> None:
        self._runner, self._test, self._step = runner, test, step
        self._own, *self._rivals = solutions
        self.runs: dict[str, list[Run]] = {solution.name: [] for solution in solutions}
        self._turns = 0

    def run(self) -> None:
        rounds = Rounds(BUDGET_SECONDS)
        self._take(Turn(self._test, (self._own, *self._rivals)))
        for solution in self._own, *self._rivals:
            rounds.expect(solution, self._test, self.runs[solution.name][0].wall_seconds or 0)
        rounds.settle(self._doubts, one_by_one(self._take))

    def _take(self, turn: Turn) -> None:
        self._turns += 1
        for solution in turn.solutions:
            run = self._runner.judge(solution, turn.test).model_copy(update={"turn": self._turns})
            self.runs[solution.name].append(run)
            self._step(run.summary)
            if run.verdict != Verdict.AC:
                self._runner.release(solution)

    def _doubts(self) -> Iterator[Doubt]:
        """Yield each rival that is not yet known to be faster, slower or the same."""
        for rival in self._rivals:
            own, theirs = self.runs[self._own.name], self.runs[rival.name]
            has_passed = all(run.verdict == Verdict.AC for run in own + theirs)
            if has_passed and in_turns(own, theirs).outcome() == "unclear":
                yield Doubt(self._test, (self._own, rival))


def plainest_large_test(tests: Sequence[Test]) -> Test:
    """Return a test of the largest size that has a full input and no special shape, if any does.

    A row's label names each way in which its tests are special, so the shortest is the plainest.
    Times play no part, as noise would then choose among the tests of one size.
    """
    size = max(test.size for test in tests)
    lengths = {test: test.input.stat().st_size for test in tests if test.size == size}
    least = FULL_INPUT * max(lengths.values())
    return min((test for test in lengths if lengths[test] >= least), key=lambda x: len(x.row))


def beside_built_ins(plan: Plan, own_runs: list[Run], every_version: bool) -> list[Block]:
    """Time the plan's one solution and the built-ins on a large test, and return the ranking.

    The list is empty if the problem has no built-ins, or the test is too small to time.
    """
    test = plainest_large_test(plan.tests)
    own = own_runs[plan.tests.index(test)]
    built_ins = plan.suite.problem.built_ins
    if test.answer.stat().st_size < SMALLEST_ANSWER or not own.cpu_seconds or not built_ins:
        return []
    last_versions = {built_in.column: name for name, built_in in built_ins.items()}
    names = built_ins if every_version else last_versions.values()
    limit = min(test.time_limit, round(max(PATIENCE * own.cpu_seconds, 1.0), 1))
    shortened = replace(test, time_limit=limit, memory_limit=max(test.memory_limit, 2**31))
    solutions = [plan.solutions[0], *(BuiltInSolution(name, name) for name in names)]
    with (
        Runner(plan.run_settings) as runner,
        console.progress("timing it in turns with the built-ins", lines=False) as step,
    ):
        ranking = _Ranking(runner, solutions, shortened, step)
        ranking.run()
    return [against_rivals(list(ranking.runs.values()), limit)]
