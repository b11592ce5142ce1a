"""What a solution is compared with at the baseline, and whether it has changed. Nothing is run."""

import pytest

from judge.options.shared import Options
from judge.revisions import completeness
from judge.revisions.baseline import find_baseline
from judge.revisions.matching import departures, trace
from judge.suites.solutions import suite_solutions
from judge.workflows.gate.building import Builder
from judge.workflows.gate.suite_at_baseline import SuiteAtBaseline, key_of
from judge.workflows.session import Session
from tests.support import commit_all, git, needs

pytestmark = [needs("gcc"), needs("git")]


class Project:
    """A committed suite, whose one solution includes cost.h from first/ or second/."""

    def __init__(self, workspace):
        self.write, self.folder = workspace.write, workspace.folder
        self.write("s.yaml", "solutions: '*.c'\ninclude: [first, second]\ntests: [{n: 1}]")
        self.write("a.c", "#include <cost.h>\nint main(void) { return COST; }")
        self.write("first/unused.h", "")
        self.write("second/cost.h", "#define COST 1")
        commit_all(self.folder)

    def against_head(self):
        session = Session(Options(suite=str(self.folder / "s.yaml")))
        suite, self.baseline = session.suite(), find_baseline(self.folder, "HEAD")
        past = SuiteAtBaseline(suite, session, self.baseline)
        keys = {name: key_of(name, suite) for name in suite.solutions}
        self.departures = {x.solution: x.outcome for x in departures(past, keys.values())}
        self.builder = Builder(session, self.baseline)
        solutions = suite_solutions(suite, [], session.build_options)
        matches = (trace(x, keys[x.name], past, keys.values()) for x in solutions)
        return {match.solution.name: self.builder.built(match) for match in matches}


@pytest.fixture
def project(workspace):
    return Project(workspace)


@pytest.mark.parametrize(
    ("name", "text", "is_timed"),
    [
        ("first/unused.h", "#define COST 2", False),
        ("second/cost.h", "#define COST 1 // the same program", False),
        ("second/cost.h", "#define COST 2", True),
        ("first/cost.h", "#define COST 2", True),  # it is found first
    ],
)
def test_only_a_change_to_the_program_is_timed(project, name, text, is_timed):
    path = project.write(name, text)
    match = project.against_head()["a.c"]
    assert bool(match.rivals) == is_timed
    assert not is_timed or path in match.change.files


def test_a_renamed_solution_is_compared_with_its_past(project):
    git(project.folder, "mv", "a.c", "b.c")
    project.write("second/cost.h", "#define COST 2")
    match = project.against_head()["b.c"]
    assert [x.other_name for x in match.rivals] == ["a.c"]
    assert not match.is_new and not project.departures


def test_a_new_solution_is_compared_with_a_removed_one(project):
    git(project.folder, "rm", "-q", "a.c")
    project.write("b.c", "int main(void) {}")
    match = project.against_head()["b.c"]
    assert match.is_new and [x.other_name for x in match.rivals] == ["a.c"]
    assert project.departures == {"a.c": "removed"}


def test_a_solution_that_is_renamed_out_of_the_suite_is_dropped(project):
    project.write("b.c", "int main(void) {}")
    git(project.folder, "mv", "a.c", "a.cc")
    project.against_head()
    assert project.departures == {"a.c": "dropped"}


def test_a_header_that_git_ignores_is_a_reason_not_to_compare(project):
    project.write(".gitignore", "made.h")
    project.write("second/made.h", "#define COST 2")
    project.write("second/cost.h", '#include "made.h"')
    match = project.against_head()["a.c"]
    files = project.builder.solution_files(match.solution)
    project.builder.built(match, files)
    [reason] = completeness.reasons_not_to_compare(files, project.baseline)
    assert "made.h, which git ignores" in reason
