"""The gate's decision, on a simulated machine whose noise is seeded."""

import random
from collections import Counter
from dataclasses import replace
from types import SimpleNamespace

import pytest

from judge.execution import cores
from judge.expectations.settings import CheckSettings
from judge.reports.comparisons import comparisons_section, in_words
from judge.results import Run, Verdict
from judge.submissions.solution import BuiltInSolution
from judge.timing import pairs
from judge.timing.pairs import FailedRun, PairedRunner
from judge.timing.slowdown import decide
from judge.workflows.history.version_timer import VersionTimer
from judge.workflows.history.versions import Version
from tests.judge.judging.test_jobs import job
from tests.support import linux_only

pytestmark = linux_only

A, B = (BuiltInSolution(name, name) for name in "ab")
TESTS = [replace(job(5, seconds=1).test, name=str(number)) for number in range(20)]


class Machine:
    """Test 0 takes 0.2 s and the others `lightest`. `factor` says how much longer a run takes.

    Runs alone scatter by 7%, and shared runs by 1%. One run in twenty is held up by half.
    """

    settings = SimpleNamespace(checkers=None)

    def __init__(self, seed, factor, lightest=0.05):
        self.noise, self.factor, self.lightest = random.Random(seed), factor, lightest
        self.warm, self.clock, self.runs, self.shared = set(), 0.0, Counter(), 0

    def _run(self, solution, test, is_shared):
        seconds = 0.2 if test.name == "0" else self.lightest
        seconds *= self.factor(solution, test.name, is_shared)
        seconds *= self.noise.lognormvariate(0, 0.01 if is_shared else 0.07)
        seconds *= 1.5 if self.noise.random() < 0.05 else 1
        self.warm.add(solution)
        self.clock += seconds + 0.01
        self.runs[test.name] += 1
        time = {"shared_seconds" if is_shared else "cpu_seconds": seconds}
        return Run(solution=solution.name, test=test.name, verdict=Verdict.AC, **time)

    def judge(self, solution, test):
        return self._run(solution, test, False)

    def judge_sharing(self, solutions, test):
        self.shared += 1
        return [self._run(solution, test, True) for solution in solutions]

    def in_layout(self, solution, layout):
        return replace(solution, layout=layout)

    def release(self, solution):
        self.warm.discard(solution)

    def monotonic(self):
        return self.clock


def slowdowns(by_test):
    return lambda solution, test, _: by_test.get(test, 1) if solution.name == "b" else 1


def everywhere(ratio):
    return slowdowns({test.name: ratio for test in TESTS})


@pytest.fixture
def decided(monkeypatch):
    def run(seed, factor, tests=TESTS, kind=Machine, settings=None, **options):
        monkeypatch.setattr(pairs, "time", machine := kind(seed, factor, **options))
        monkeypatch.setattr(pairs, "random", random.Random(seed))
        runner = PairedRunner(machine, None, settings or CheckSettings(), lambda run: None)
        return decide(runner, (A, B), tests, 0.01), machine

    return run


def test_equal_solutions_are_the_same_and_most_runs_go_to_the_heaviest_test(decided):
    runs = Counter()
    for seed in range(20):
        result, machine = decided(seed, everywhere(1))
        assert result.outcome == "same" and len(machine.runs) == len(TESTS)
        runs += machine.runs
    assert runs.pop("0") > 2 * max(runs.values())


@pytest.mark.parametrize("ratio", [1.1, 1.3])
def test_a_slowdown_on_one_light_test_is_found(decided, ratio):
    results = [decided(seed, slowdowns({"13": ratio}))[0] for seed in range(20)]
    assert sum((result.outcome, result.test) == ("slower", "13") for result in results) >= 19


def test_a_slowdown_on_many_heavy_tests_takes_few_runs_of_each(decided):
    for seed in range(5):
        result, machine = decided(seed, everywhere(1.1), lightest=0.2)
        assert result.outcome == "slower" and machine.runs.total() <= 100


def test_a_gross_slowdown_takes_a_few_pairs(decided):
    result, _ = decided(0, everywhere(20))
    assert result.outcome == "slower" and result.pairs <= 4


@pytest.mark.parametrize("shift", [1, 2, 3])
@pytest.mark.parametrize("work", [1, 1.1])
def test_the_luck_of_a_layout_is_no_slowdown(decided, shift, work):
    def factor(solution, *_):
        """Half the places in a cache line cost a tenth, and B's edit has moved its loop."""
        is_b = solution.name == "b"
        place = (solution.layout + 1 + shift * is_b) % 4
        return (1.1 if place > 1 else 1) * (work if is_b else 1)

    outcomes = {decided(seed, factor, lightest=0.2)[0].outcome for seed in range(5)}
    assert outcomes == {"slower"} if work > 1 else outcomes <= {"same", "unclear"}


def unlucky(ratio):
    return lambda solution, *_: ratio if solution.name == "b" and not solution.layout else 1


@pytest.mark.parametrize("ratio", [1.25, 0.8])
def test_a_large_luck_shows_alone_too_and_is_no_difference(decided, ratio):
    results = [decided(seed, unlucky(ratio), TESTS[:1])[0] for seed in range(20)]
    assert {result.outcome for result in results} <= {"same", "unclear"}
    assert sum(abs(result.ratio - 1) < 0.05 for result in results) >= 18


@pytest.mark.parametrize("budget", ["2s", "3s", "4s"])
def test_a_budget_that_finds_a_difference_also_confirms_it(decided, budget):
    settings = CheckSettings.model_validate({"budget": budget})
    for seed in range(5):
        assert decided(seed, unlucky(1.2), TESTS[:1], settings=settings)[0].outcome != "slower"
        result, _ = decided(seed, everywhere(1.4), TESTS[:1], settings=settings)
        assert result.outcome != "slower" or (result.layouts and result.pairing == "alone")


def test_a_gain_that_sharing_hides_is_found(decided):
    def factor(solution, _, is_shared):
        return 1.8 if solution.name == "a" and not is_shared else 1

    assert {decided(seed, factor, TESTS[:1])[0].outcome for seed in range(10)} == {"faster"}


def test_a_bisection_finds_the_step_that_sharing_hides(monkeypatch):
    def factor(solution, _, is_shared):
        return 1.8 if int(solution.name) >= 3 and not is_shared else 1

    monkeypatch.setattr(pairs, "time", machine := Machine(0, factor))
    monkeypatch.setattr(pairs, "random", random.Random(0))
    machine.solution_files = lambda solution: None
    versions = [
        Version(SimpleNamespace(hash=x, subject=x), BuiltInSolution(x, x), None) for x in "01234567"
    ]
    runner = PairedRunner(machine, None, CheckSettings(), lambda run: None)
    timer = VersionTimer(runner, TESTS[:1], lambda words: None)
    whole, first_slower = timer.bisect(versions.__getitem__, range(8))
    assert (whole.outcome, first_slower) == ("slower", 3)
    times = {point.commit: point.figure for point in timer.points(versions)}
    assert times["3"] > 1.4 * times["2"]


def test_the_size_of_a_large_difference_comes_from_runs_alone(decided):
    def factor(solution, _, is_shared):
        return 1 if solution.name == "a" else 0.5 if is_shared else 0.25

    result, _ = decided(0, factor, TESTS[:1])
    assert (result.outcome, result.pairing) == ("faster", "alone") and result.ratio < 0.35
    assert " times as fast" in in_words(result)


@pytest.mark.parametrize("shared_ratio", [1, 0.92])
def test_a_slowdown_that_sharing_hides_on_the_heaviest_test_is_found(decided, shared_ratio):
    def factor(solution, test, is_shared):
        if solution.name == "a":
            return 1
        return shared_ratio if is_shared else 1.8 if test == "0" else 1

    assert {decided(seed, factor, lightest=0.1)[0].outcome for seed in range(10)} == {"slower"}


def test_without_memory_for_both_they_run_alone(decided, monkeypatch):
    monkeypatch.setattr(cores, "available_memory", lambda: -1)
    result, machine = decided(0, everywhere(1.5))
    assert (result.outcome, machine.shared) == ("slower", 0)


def test_a_wrong_answer_in_a_shared_run_counts(decided):
    class Unsteady(Machine):
        def judge_sharing(self, solutions, test):
            first, second = super().judge_sharing(solutions, test)
            return [first, second.model_copy(update={"verdict": Verdict.WA})]

    with pytest.raises(FailedRun):
        decided(0, everywhere(1), kind=Unsteady)


def test_a_clear_ratio_of_too_little_time_is_explained(decided):
    class Steady(Machine):
        def _run(self, solution, test, is_shared):
            run, seconds = super()._run(solution, test, is_shared), 0.002
            seconds *= 0.87 if solution.name == "b" else 1
            return run.model_copy(
                update={"shared_seconds" if is_shared else "cpu_seconds": seconds}
            )

    result, _ = decided(0, everywhere(1), kind=Steady)
    assert result.outcome == "same" and in_words(result).endswith(", but only 260µs apart")
    assert ", but only 260µs apart" in str([*comparisons_section([result])])
