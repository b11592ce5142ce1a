from judge.judging.plan import make_plan
from judge.suites.suite import load_suite
from judge.workflows.rank import plainest_large_test


def test_the_ranking_is_on_the_largest_dense_test(workspace):
    tests = "{n: 9}, {n: 99, m: 1}, {n: 99, shape: [maximal, zero_slope]}, {n: 99}, {n: 99, m: 98}"
    plan = make_plan(load_suite(str(workspace.write("s.yaml", f"tests: [{tests}]"))), [])
    assert plainest_large_test(plan.tests).name == "n99_1"
