import pytest

from judge.execution.messages import Outcome
from judge.execution.sandbox import Execution
from judge.formats.luogu import LuoguEntry, markings
from judge.formats.testlib import TESTLIB
from judge.results.scores import WHOLE, Group, Marked, Marking, group_totals


def whole(*groups):
    """Each group comes with its tests' scores out of 10; None stands for a rejection."""
    tests = [
        Marked(Marking(groups=(WHOLE, group), most=10, accepted=10), score is not None, score)
        for group, scores in groups
        for score in scores
    ]
    return str(group_totals(tests)[""])


@pytest.mark.parametrize(
    ("keys", "scores", "total"),
    [
        ({}, [10, None, 4], "14 of 30"),
        ({"aggregation": "min"}, [10, 4], "4 of 10"),
        ({"aggregation": "avg"}, [10, 4], "7 of 10"),
        ({"aggregation": "pass-fail", "most": 30}, [10, 10], "30 of 30"),
        ({"aggregation": "pass-fail", "most": 30}, [10, None], "0 of 30"),
        ({"needs": "all"}, [10, None], "0 of 20"),
        ({"needs": "any", "stops": True}, [10, None, 10], "10 of 30"),
    ],
)
def test_aggregation(keys, scores, total):
    assert whole((Group(name="a", **keys), scores)) == total


def test_a_group_scores_only_if_those_that_it_requires_have_passed():
    first, second = Group(name="a"), Group(name="b", requires=("a",))
    third = Group(name="c", requires=("b",))
    assert whole((first, [10]), (second, [10]), (third, [10])) == "30 of 30"
    assert whole((first, [10, None]), (second, [10]), (third, [10])) == "10 of 40"


@pytest.mark.parametrize(
    ("scores", "total"), [([20, 20, 30, 30], "70 of 100"), ([40, 40, 60, 60], "40 of 100")]
)
def test_luogus_subtasks_when_the_last_test_fails(scores, total):
    entries = [LuoguEntry(score=score, subtaskId=i // 2) for i, score in enumerate(scores)]
    tests = [Marked(marking, i < 3, None) for i, marking in enumerate(markings(entries))]
    assert str(group_totals(tests)[""]) == total


@pytest.mark.parametrize(
    ("status", "said", "ruling"),
    [
        (0, "ok 3 numbers", (True, None, False)),
        (0, "partially correct (0) no", (False, 0, False)),
        (1, "partially correct (1) hardly", (True, 0.01, True)),
        (90, "partially correct (40) under TESTSYS", (True, 0.4, True)),
        (100, "partially correct (100)", (True, 1, False)),
        (1, "wrong answer got:\npartially correct (100)", (False, None, False)),
        (150, "partially correct (150)", None),
        (7, "points 0.25 a part", (True, 0.25, True)),
        (7, "points 25", (True, 0.25, True)),
        (7, "points 1.0", (True, 1, False)),
        (7, "points 250", None),
        (7, "points points_info=x", None),
        (3, "FAIL the answer is worse", None),
    ],
)
def test_testlibs_endings(status, said, ruling):
    execution = Execution(Outcome(0, 0, 0, None, status), b"", None, said, b"")
    found = TESTLIB.ruling(execution, None, is_scored=False)
    assert (found and (found.is_right, found.share, found.is_partial(None))) == ruling
