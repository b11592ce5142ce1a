import json
import random
from math import exp, pi, tan

import pytest

from judge.results.confidence import ConfidenceSequence
from judge.results.ratios import PairedCounts, PairedTimes
from tests.support import ROOT


def outcome(rng, slowdown, pairs=400):
    """Return the outcome on a simulated machine that drifts twofold and delays one run in ten."""
    times, speed = PairedTimes(0.05, 0.01), 1.0
    for _ in range(pairs):
        speed = min(max(speed * rng.lognormvariate(0, 0.1), 1), 2)
        a, b = (
            0.05 * speed * rng.lognormvariate(0, 0.04) * rng.choice([1] * 9 + [3]) for _ in "ab"
        )
        times.add(a, b * slowdown)
        if times.outcome() != "unclear":
            break
    return times.outcome()


@pytest.mark.parametrize(("slowdown", "expected"), [(1, "same"), (1.1, "slower"), (0.9, "faster")])
def test_outcomes_under_noise(slowdown, expected):
    rng = random.Random(4)
    assert sum(outcome(rng, slowdown) == expected for _ in range(100)) >= 99


RECORDED = json.loads((ROOT / "tests/fixtures/recorded-ratios.json").read_text())
NOISES = {
    "normal": lambda rng: rng.lognormvariate(0, 0.01),
    "wide": lambda rng: rng.lognormvariate(0, 0.2),
    "uniform": lambda rng: exp(rng.uniform(-0.1, 0.1)),
    "Cauchy": lambda rng: exp(max(min(0.01 * tan(pi * rng.random()), 3), -3)),
    "two speeds": lambda rng: rng.choice([1, 1.2]) / rng.choice([1, 1.2]) * rng.gauss(1, 0.005),
    "recorded alone": lambda rng: rng.choice(rng.choice(RECORDED["alone"])) ** rng.choice([1, -1]),
    "recorded shared": lambda rng: (
        rng.choice(rng.choice(RECORDED["shared"])) ** rng.choice([1, -1])
    ),
}


@pytest.mark.parametrize("noise", NOISES.values(), ids=NOISES)
def test_the_interval_holds_however_often_it_is_looked_at(noise):
    rng, misses = random.Random(5), 0
    for _ in range(100):
        # It only ever narrows, so the last interval has missed if any has.
        sequence = ConfidenceSequence(fewest=3)
        for _ in range(60):
            sequence.add(noise(rng))
        low, high = sequence.interval(0.05)
        misses += not low <= 1 <= high
    # Where a machine has two sharp speeds, the first few ratios can agree and all be wrong.
    assert misses <= (10 if noise is NOISES["two speeds"] else 5)


def of_ratios(ratios, false_alarm=0.01):
    times = PairedTimes(0.05, false_alarm)
    for ratio in ratios:
        times.add(1, ratio)
    return times


@pytest.mark.parametrize(
    ("ratios", "expected"),
    [
        ([10] * 2, "unclear"),
        ([10] * 3, "slower"),
        ([0.1] * 3, "faster"),
        ([1.3, 1.2, 1.4], "unclear"),
        ([10, 10, 1, 10], "slower"),
        ([1.002, 0.995, 1, 1.004], "same"),
        ([1.04, 0.95, 1, 1.03], "unclear"),
        ([1.1, 1.105, 1.095, 1.1, 1.11], "slower"),
        ([1.1, 1.2, 1.06, 1.07, 1.3], "unclear"),
    ],
)
def test_the_better_the_ratios_agree_the_fewer_it_takes(ratios, expected):
    assert of_ratios(ratios).outcome() == expected


def test_a_later_outlier_undoes_no_decision():
    ratios = [1.81, 2.20, 3.21, 2.72, 2.82, 2.80, 2.96, 0.3, 30]
    assert {of_ratios(ratios[:n], 0.05).outcome() for n in range(3, 10)} == {"slower"}
    assert of_ratios([1.002, 0.995, 1, 1.004, 1.7]).outcome() == "same"


def test_only_slower_shares_its_error_among_comparisons():
    for ratio, alone, among_many in (1.1, "slower", "unclear"), (0.9, "faster", "faster"):
        outcomes = (of_ratios([ratio] * 4, x).outcome() for x in (0.05, 1e-9))
        assert [*outcomes] == [alone, among_many]


@pytest.mark.parametrize(
    ("counts", "expected"),
    [
        ([1000, 1000], "same"),
        ([1020, 1020], "slower"),
        ([1020], "unclear"),
        ([1020, 1040], "unclear"),
    ],
)
def test_counts_decide_at_once_only_if_they_repeat(counts, expected):
    pairs = PairedCounts(0.01, 0.01)
    for count in counts:
        pairs.add(1000, count)
    assert pairs.outcome() == expected
