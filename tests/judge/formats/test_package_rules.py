"""What a Kattis package expects of its submissions, decided on scripted runs."""

import pytest

from judge.formats.folders import read_package
from judge.formats.icpc.rules import fits
from judge.results import Run

LATER = "problem_format_version: 2025-09\nlimits: {time_limit: 1}\n"


class ScriptedTrial:
    """Its solution gets these verdicts on the sample and the secret test, each in `seconds`."""

    solution, feedback = "a.py", "the validator's words"

    def __init__(self, verdicts, seconds=0.1):
        self.verdicts = dict(zip(["sample/1", "secret/2"], verdicts.split(), strict=True))
        self.time_limits, self.seconds = dict.fromkeys(self.verdicts, 1.0), seconds

    def attempts(self, test, allowed, retries):
        verdict = self.verdicts[test]
        return [Run(solution="a.py", test=test, verdict=verdict, cpu_seconds=self.seconds)]

    def passes_within(self, test, seconds):
        return self.seconds < seconds

    def scores(self, runs):
        return {}


def expectation(workspace, folder, metadata=LATER, rules=""):
    for name in "sample/1.in", "sample/1.ans", "secret/2.in", "secret/2.ans":
        workspace.write(f"p/data/{name}", "1")
    workspace.write("p/problem.yaml", metadata)
    workspace.write("p/submissions/submissions.yaml", rules)
    workspace.write(f"p/submissions/{folder}/a.py", "")
    [found] = read_package(workspace.folder / "p", ()).solutions.values()
    return found


def statuses(expected, trial):
    return {check.status for check in expected.checks(trial, headroom=1, retries=0)} - {"passed"}


@pytest.mark.parametrize(
    ("name", "pattern", "answer"),
    [
        ("accepted/a.py", "accepted", True),
        ("accepted/a.py", "accept", False),
        ("accepted/a.py", "*/{a,b}.{py,cpp}", True),
        ("accepted/a.py", "*.py", False),
        ("secret/g/x-hard", "secret/*/*-hard", True),
        ("secret/[1]", "secret/[1]", True),
    ],
)
def test_patterns(name, pattern, answer):
    assert fits(name, pattern) == answer


@pytest.mark.parametrize(
    ("metadata", "folder", "verdicts", "passes"),
    [
        (LATER, "accepted", "AC AC", True),
        (LATER, "accepted", "AC WA", False),
        (LATER, "wrong_answer", "AC WA", True),
        (LATER, "wrong_answer", "AC AC", False),
        (LATER, "wrong_answer", "RE WA", False),
        (LATER, "run_time_error", "AC MLE", True),
        (LATER, "run_time_error", "WA RE", False),
        ("", "run_time_error", "WA RE", True),
        (LATER, "rejected", "AC OLE", True),
    ],
)
def test_a_folders_name_says_what_is_expected(workspace, metadata, folder, verdicts, passes):
    found = statuses(expectation(workspace, folder, metadata), ScriptedTrial(verdicts))
    assert found == (set() if passes else {"failed"})


@pytest.mark.parametrize(
    ("rules", "verdicts", "passes"),
    [
        ("{sample: {permitted: [AC]}, secret: {required: [WA]}}", "AC WA", True),
        ("{sample: {permitted: [AC]}, secret: {required: [WA]}}", "WA WA", False),
        ("{message: words}", "AC WA", True),
        ("{message: overflow}", "AC WA", False),
        ("{secret/9: {required: [WA]}}", "AC WA", False),
    ],
)
def test_rules_of_its_own(workspace, rules, verdicts, passes):
    expected = expectation(workspace, "mixed", rules=f"mixed: {rules}")
    assert statuses(expected, ScriptedTrial(verdicts)) == (set() if passes else {"failed"})


@pytest.mark.parametrize(
    ("folder", "verdicts", "near", "far"),
    [("accepted", "AC AC", 0.6, 0.4), ("time_limit_exceeded", "TLE TLE", 1.4, 1.6)],
)
def test_a_time_too_near_the_limit_is_unclear(workspace, folder, verdicts, near, far):
    expected = expectation(workspace, folder)
    assert statuses(expected, ScriptedTrial(verdicts, near)) == {"unclear"}
    assert statuses(expected, ScriptedTrial(verdicts, far)) == set()


def test_a_limit_is_worked_out_from_what_must_be_within_it(workspace):
    accepted = expectation(workspace, "accepted", metadata="")
    assert not accepted.lacks_a_time_limit  # its own verdicts need none
    assert accepted.least_time_limit(ScriptedTrial("AC AC", 0.5)) == 3  # five times, rounded up


def test_a_stated_limit_is_not_worked_out(workspace):
    too_slow = expectation(workspace, "time_limit_exceeded", metadata="")
    assert too_slow.lacks_a_time_limit and not too_slow.with_stated_limit().lacks_a_time_limit
