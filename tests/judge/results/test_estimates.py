import pytest

from judge.results.estimates import is_settled


@pytest.mark.parametrize(
    ("times", "expected"),
    [([1] * 15, False), ([1] * 16, True), ([0.5] + [1] * 30, False), ([0.5] + [1] * 31, True)],
)
def test_a_cell_settles_when_its_fastest_runs_agree_or_never_will(times, expected):
    assert is_settled(times) == expected
