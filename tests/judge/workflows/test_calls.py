"""The workflows of `submit`, `compare` and `stress` can be called, and return what they find."""

import pytest

from judge.options.shared import Options
from judge.results.records import Ending
from judge.workflows.compare import compare
from judge.workflows.stress.run import stress
from judge.workflows.submit import submit_variants
from tests.support import needs

pytestmark = needs("gcc")


@pytest.mark.parametrize(
    ("body", "verdict", "ending"),
    [
        ("ANSWER();", "AC", Ending.FINISHED),
        ('puts("1");', "WA", Ending.FINISHED),
        ("abort();", "RE", Ending.CRASHED),
        ("raise(SIGKILL);", "RE", Ending.KILLED),
        ("SPIN(9);", "TLE", Ending.OVER_A_LIMIT),
        ("sleep(9);", "TLE", Ending.WALL_CLOCK_CAP),
    ],
)
def test_submit_says_how_each_run_ended(workspace, capsys, body, verdict, ending):
    options = Options(tests=workspace.sample(), time_limit=0.2)
    [submission] = submit_variants(str(workspace.c_program(body)), options).submissions
    assert [(run.verdict, run.ending) for run in submission.runs] == [(verdict, ending)]
    assert submission.passed == (verdict == "AC") == (submission.first_failure is None)
    assert not capsys.readouterr().out


def test_compare_returns_the_run_that_failed(workspace):
    a, b = (str(workspace.c_program(*x)) for x in [("ANSWER();", "a.c"), ('puts("1");', "b.c")])
    compared = compare(a, b, Options(tests=workspace.sample()))
    assert (compared.failed.solution, compared.failed.verdict) == (b, "WA")
    assert not compared.results.comparisons


def test_stress_returns_and_saves_the_smallest_input(workspace):
    found = stress(str(workspace.c_program('puts("x");')), Options(), workspace.folder, "1").failure
    assert found.input == b"1 1\n0 0\n0 0\n" and found.run.verdict == "WA"
    assert (workspace.folder / "counterexample.in").read_bytes() == found.input


def test_options_are_written_as_they_are_read():
    options = Options(quick=True, include=["a", "b"], budget=0.5, memory_limit=2**28, threshold=0.1)
    words = options.as_arguments("quick strict include budget memory_limit threshold suite")
    expected = (
        "--quick --include a --include b --budget 500ms --memory-limit 256MiB --threshold 10%"
    )
    assert " ".join(words) == expected
