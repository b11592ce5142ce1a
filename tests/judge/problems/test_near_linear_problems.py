import pytest


@pytest.mark.slow
def test_every_solution_of_compose_mod_passes(workspace):
    workspace.write("s.yaml", "problem: compose-mod\ntests: [{n: 3}, {n: 50, shape: long_g}]")
    assert "passed (3 judged)" in workspace.run("check", "--suite", "s.yaml").stdout


def test_a_solution_that_does_not_apply_is_skipped_with_the_reason(workspace):
    suite = "problem: finite-rings\nsolutions: umans\ntests: [{q: [2, 4], n: 8}, {q: 2, n: 9999}]"
    workspace.write("s.yaml", suite)
    runs = workspace.saved_runs("check", "--suite", "s.yaml")
    assert [run["verdict"] for run in runs] == ["AC", "SKIP", "SKIP"]
    assert "small prime" in runs[1]["message"] and "digits" in runs[2]["message"]
