import random

import pytest

from judge.results.ratios import PairedCounts, PairedTimes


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


def test_the_interval_holds_however_often_it_is_looked_at():
    rng, misses = random.Random(5), 0
    for _ in range(200):
        times, intervals = PairedTimes(0.05, alpha=0.1), []
        for _ in range(100):
            times.add(1, rng.lognormvariate(0, 1))
            intervals.append(times.interval() or (0, 2))
        misses += any(not low <= 1 <= high for low, high in intervals)
    assert 0 < misses <= 20


@pytest.mark.parametrize(
    ("ratios", "expected"),
    [
        ([10] * 2, "unclear"),
        ([10] * 3, "slower"),
        ([0.1] * 3, "faster"),
        ([1.3] * 3, "unclear"),
        ([10, 10, 1, 10], "unclear"),
        ([1] * 9, "unclear"),
    ],
)
def test_a_few_pairs_decide_only_a_gross_difference(ratios, expected):
    times = PairedTimes(0.05, 0.01)
    for ratio in ratios:
        times.add(1, ratio)
    assert times.outcome() == expected and (times.interval() is None) == (expected == "unclear")


def test_the_luck_of_one_preparation_is_no_difference():
    rng, times = random.Random(6), PairedTimes(0.05, 0.01)
    for pair in range(200):
        times.add(1, (1.2, 1)[pair % 2] * rng.lognormvariate(0, 0.01), pair % 2)
        assert times.outcome() == "unclear"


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
