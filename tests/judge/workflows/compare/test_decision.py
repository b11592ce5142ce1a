"""The gate's decision, on a simulated machine whose noise is seeded."""

import random
from collections import Counter
from dataclasses import replace

import pytest

from judge.reports.comparisons import comparisons_section, in_words
from judge.results import Run, Verdict
from judge.submissions.solution import BuiltInSolution
from judge.suites.expectations import CheckSettings
from judge.workflows import rounds
from judge.workflows.compare.decision import decide
from judge.workflows.compare.race import Race
from tests.judge.judging.test_jobs import job

A, B = (BuiltInSolution(name, name) for name in "ab")
TESTS = [replace(job(5, seconds=1).test, name=str(number)) for number in range(20)]


class Machine:
    """Test 0 takes 0.2 s and the others 0.05 s. One run in ten is held up by half."""

    lightest = 0.05

    def __init__(self, seed, slowdowns):
        self.noise, self.slowdowns = random.Random(seed), slowdowns
        self.warm, self.clock, self.runs = set(), 0.0, Counter()

    def judge(self, solution, test):
        seconds = (0.2 if test.name == "0" else self.lightest) * self.noise.lognormvariate(0, 0.02)
        seconds *= self.slowdowns.get(test.name, 1) if solution.name.startswith("b") else 1
        seconds *= 1.5 if self.noise.random() < 0.1 else 1
        self.warm.add(solution)
        self.clock += seconds
        self.runs[test.name] += 1
        return Run(solution=solution.name, test=test.name, verdict=Verdict.AC, cpu_seconds=seconds)

    def monotonic(self):
        return self.clock


@pytest.fixture
def decided(monkeypatch):
    def run(seed, slowdowns):
        monkeypatch.setattr(rounds, "time", machine := Machine(seed, slowdowns))
        monkeypatch.setattr(rounds, "random", random.Random(seed))
        race = Race(machine, None, CheckSettings(), lambda run: None)
        return decide(race, A, B, TESTS, 0.01), machine

    return run


def test_equal_solutions_raise_no_alarm_and_most_runs_go_to_the_heaviest_test(decided):
    runs = Counter()
    for seed in range(20):
        result, machine = decided(seed, {})
        assert result.outcome in ("same", "unclear") and len(machine.runs) == len(TESTS)
        runs += machine.runs
    assert runs.pop("0") > 2 * max(runs.values())


def test_a_slowdown_on_one_light_test_is_found(decided):
    results = [decided(seed, {"13": 1.3})[0] for seed in range(20)]
    assert sum((result.outcome, result.test) == ("slower", "13") for result in results) >= 19


def test_a_slowdown_on_many_heavy_tests_takes_few_runs_of_each(decided, monkeypatch):
    monkeypatch.setattr(Machine, "lightest", 0.2)
    for seed in range(5):
        result, machine = decided(seed, {test.name: 1.15 for test in TESTS})
        assert result.outcome == "slower" and result.tests > 10 and machine.runs.total() <= 100


def test_a_clear_ratio_of_too_little_time_is_explained(decided, monkeypatch):
    def judge(machine, solution, test):
        machine.clock += 0.01
        seconds = 0.002 * (0.87 if solution.name.startswith("b") else 1)
        return Run(solution=solution.name, test=test.name, verdict=Verdict.AC, cpu_seconds=seconds)

    monkeypatch.setattr(Machine, "judge", judge)
    result, _ = decided(0, {})
    assert result.outcome == "same" and in_words(result).endswith(", but only 260µs apart")
    assert "0.870 to 0.870, but only 260µs apart" in str([*comparisons_section([result])])


def test_a_gross_slowdown_takes_a_few_pairs(decided):
    result, _ = decided(0, {test.name: 20 for test in TESTS})
    assert result.outcome == "slower" and result.pairs <= 4
