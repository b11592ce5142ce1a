"""Which runs `tables --resume` keeps, decided with a pool that only notes its jobs."""

import json

import pytest

from judge.common.errors import UsageError
from judge.judging.runner import Judged
from judge.options.shared import Options
from judge.results import Run
from judge.suites.solutions import suite_solutions
from judge.workflows.recorder import Recorder
from judge.workflows.session import Session
from judge.workflows.tables.journal import Journal
from judge.workflows.tables.sweep import Sweep
from tests.support import ROOT

SUITE = "solutions: [a.py, b.py]\ntests: [{path: tests, time_limit: %s}]"


class NotingPool:
    def __init__(self, fields, cpu):
        self.judged, self._fields, self._machine = [], fields, {"cpu": cpu}

    def capacity(self):
        return 1

    def machines(self):
        return {"here": self._machine}

    def judge(self, job, lane):
        self.judged.append(name := job.solution.name)
        fields = {"verdict": "AC", "cpu_seconds": 0.1} | self._fields.get(name, {})
        return Judged(Run(solution=name, test=job.test.name, machine="here", **fields))


@pytest.fixture
def resume(workspace):
    """This resumes the sweep, and returns the solutions that had to run. `fields` are of a.py's."""
    workspace.sample()
    workspace.write("s.yaml", SUITE % "1s")
    for name in "a.py", "b.py":
        workspace.write(name, "print(input())")

    def run(repeats=1, cpu="one", **fields):
        session = Session(Options(suite=str(workspace.folder / "s.yaml")))
        suite = session.suite()
        plan = session.plan(suite, suite_solutions(suite, [], session.build_options))
        pool, journal = NotingPool({"a.py": fields}, cpu), Journal(workspace.folder, resume=True)
        sweep = Sweep(Recorder(plan), journal, pool, repeats)
        sweep.refuse_other_machines()
        sweep.run()
        return pool.judged

    return run


def test_only_the_missing_runs_are_made(resume):
    assert resume() == ["a.py", "b.py"]
    assert resume() == []
    assert resume(repeats=2) == ["a.py", "b.py"]


def test_a_change_to_a_solution_or_a_limit_drops_its_runs(workspace, resume):
    resume()
    workspace.write("a.py", "print(input(), 1)")
    assert "a.py" in resume()
    workspace.write("s.yaml", SUITE % "2s")
    assert resume() == ["a.py", "b.py"]


@pytest.mark.parametrize(
    ("fields", "again"),
    [
        ({"verdict": "WA"}, []),
        ({"verdict": "RE", "ending": "crashed"}, []),
        ({"verdict": "RE", "ending": "killed"}, ["a.py"]),
        (
            {"verdict": "RE", "message": "killed by SIGTERM"},
            ["a.py"],
        ),  # as earlier releases said it
        ({"verdict": "JE"}, ["a.py"]),
    ],
)
def test_a_failure_is_kept_unless_the_run_was_cut_short(resume, fields, again):
    resume(**fields)
    assert resume() == again


def test_a_line_that_a_crash_cut_short_costs_one_run(workspace, resume):
    resume()
    path = workspace.folder / "journal.jsonl"
    path.write_bytes(path.read_bytes()[:-20])
    assert resume() == ["b.py"]
    assert json.loads(path.read_text().splitlines()[-1])["run"]["solution"] == "b.py"


def test_runs_of_another_kind_of_machine_are_not_mixed_in(resume):
    resume()
    with pytest.raises(UsageError, match="another kind of machine"):
        resume(cpu="other")


def test_a_journal_of_format_1_is_read_whole(workspace):
    data = (ROOT / "tests/fixtures/journal-format-1.jsonl").read_bytes()
    workspace.write("journal.jsonl", data)
    assert len(Journal(workspace.folder, resume=True).runs) == data.count(b'"run"') > 1
    workspace.write("journal.jsonl", data.replace(b'"format": 1', b'"format": 2'))
    with pytest.raises(UsageError, match="newer polyjudge"):
        Journal(workspace.folder, resume=True)
