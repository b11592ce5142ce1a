"""`submit` ranks a solution by timing it in pairs with the built-ins, or with its variants."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from judge.common import console
from judge.expectations.settings import CheckSettings
from judge.judging.plan import Plan
from judge.judging.runner import Runner
from judge.results import Comparison, Run, Verdict
from judge.results.ratios import ALPHA
from judge.results.records import Pairing
from judge.submissions.solution import BuiltInSolution, Solution
from judge.testsets import Test
from judge.timing.difference import DifferenceTest
from judge.timing.pairs import FailedRun, PairedRunner, open_pairs
from judge.timing.scheduler import RunRequest

SMALLEST_ANSWER = 500  # bytes: below this, the times are those of starting and stopping
FULL_INPUT = 0.9  # of the longest input: random numbers are a little shorter than maximal ones
PATIENCE = 4  # a built-in is stopped at this many times the submission's time
SETTINGS = CheckSettings.model_validate({"budget": "6s"})  # for the runs after each one's first
SECONDS_FOR_A_VARIANT = 4
FAR_APART = 1.5  # runs alone soon decide such a ratio, so these never share the core


class Ranking(NamedTuple):
    runs: list[list[Run]]  # of each solution, the submission's first
    comparisons: list[Comparison]  # in each, B is a built-in
    limit: float  # the seconds at which a built-in was stopped


def _is_far_apart(rival: DifferenceTest) -> bool:
    ratio = rival.ratios(Pairing.ALONE).ratio
    return not rival.ratios().ratios and max(ratio, 1 / ratio) > FAR_APART


def _comparisons(
    pairs: PairedRunner, solutions: Sequence[Solution], test: Test
) -> list[Comparison]:
    """Compare the first solution with each other one. One that fails a run is left out."""
    own, *others = solutions
    passed = [
        solution for solution in solutions if pairs.judge(solution, test).verdict == Verdict.AC
    ]
    rivals: dict[str, DifferenceTest] = {}
    for other in (x for x in others if x in passed and own in passed):
        pairs.pair_last_runs((own, other), test)
        rivals[other.name] = DifferenceTest(pairs, (own, other), [test], ALPHA, tries_layouts=False)

    def question() -> Iterator[RunRequest]:
        for rival in rivals.values():
            if not _is_far_apart(rival):
                yield from rival.requests()
            elif rival.ratios(Pairing.ALONE).outcome() == "unclear":
                yield from rival.requests_of(Pairing.ALONE)

    while True:
        try:
            pairs.settle(question)
            break
        except FailedRun as failed:
            if rivals.pop(failed.run.solution, None) is None:
                return []
    return [
        x.comparison_of(Pairing.ALONE) if _is_far_apart(x) else x.comparison()
        for x in rivals.values()
    ]


def plainest_large_test(tests: Sequence[Test]) -> Test:
    """Return a test of the largest size that has a full input and no special shape, if any does.

    A row's label names each way in which its tests are special, so the shortest is the plainest.
    Times play no part, as noise would then choose among the tests of one size.
    """
    size = max(test.size for test in tests)
    lengths = {test: test.input.stat().st_size for test in tests if test.size == size}
    least = FULL_INPUT * max(lengths.values())
    return min((test for test in lengths if lengths[test] >= least), key=lambda x: len(x.row))


def beside_built_ins(plan: Plan, own_runs: Sequence[Run], every_version: bool) -> Ranking | None:
    """Time the plan's one solution and the built-ins on a large test, and return the ranking.

    It is None if the solution is a built-in, the problem has none, or the test is too small.
    """
    if isinstance(plan.solutions[0], BuiltInSolution):
        return None
    test = plainest_large_test(plan.tests)
    own = own_runs[plan.tests.index(test)]
    built_ins = plan.suite.problem.built_ins
    if test.answer.stat().st_size < SMALLEST_ANSWER or not own.cpu_seconds or not built_ins:
        return None
    last_versions = {built_in.column: name for name, built_in in built_ins.items()}
    names = built_ins if every_version else last_versions.values()
    limit = min(test.time_limit, round(max(PATIENCE * own.cpu_seconds, 1.0), 1))
    shortened = replace(test, time_limit=limit, memory_limit=max(test.memory_limit, 2**31))
    solutions = [plan.solutions[0], *(BuiltInSolution(name, name) for name in names)]
    runs: dict[str, list[Run]] = {solution.name: [] for solution in solutions}

    def keep(run: Run) -> None:
        runs[run.solution].append(run)
        step(run.summary)

    with (
        Runner(plan.run_settings) as runner,
        console.progress("timing it in pairs with the built-ins", lines=False) as step,
        open_pairs(runner, SETTINGS, keep) as pairs,
    ):
        comparisons = _comparisons(pairs, solutions, shortened)
    return Ranking(list(runs.values()), comparisons, limit)


def among_themselves(plan: Plan, runs: Mapping[Solution, Sequence[Run]]) -> list[Comparison]:
    """Time a solution's variants on a large test, each against the one that was fastest there."""
    test = plainest_large_test(plan.tests)
    solutions = sorted(runs, key=lambda x: runs[x][plan.tests.index(test)].cpu_seconds or 0)
    settings = CheckSettings.model_validate({"budget": f"{SECONDS_FOR_A_VARIANT * len(runs)}s"})
    with (
        Runner(plan.run_settings) as runner,
        console.progress("timing its variants in pairs", lines=False) as step,
        open_pairs(runner, settings, lambda run: step(run.summary)) as pairs,
    ):
        return _comparisons(pairs, solutions, test)
