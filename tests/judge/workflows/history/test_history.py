import json

import pytest

from tests.support import ANSWER, git, needs

pytestmark = [needs("gcc"), needs("git")]

HOSTILE = "<script>alert(1)</script> ##[error] \x1b[31m"


class Repository:
    def __init__(self, workspace):
        self.workspace, self.folder = workspace, workspace.folder / "repo"
        workspace.sample()
        suite = "solutions: 'src/*'\ntests: [{path: ../tests, time_limit: 0.2s}]"
        workspace.write("repo/s.yaml", suite + "\ncheck: {threshold: 100%}")
        workspace.c_program('\n#include "../cost.h"\nSPIN(COST); ANSWER();', "repo/src/a.c")
        git(self.folder, "init", "-qb", "trunk")
        self.start = self.costs(0.004)

    def commit(self, subject="next", **files):
        for name, text in files.items():
            self.workspace.write(f"repo/{name}", text)
        git(self.folder, "add", "-A")
        git(self.folder, "commit", "-qm", subject, "--allow-empty")
        return git(self.folder, "rev-parse", "HEAD").strip()

    def costs(self, cost, subject="next"):
        return self.commit(subject, **{"cost.h": f"#define COST {cost}\n"})

    def history(self, *options, status=1, what=("--suite", "s.yaml")):
        """Returns what it printed, and the first solution's timeline."""
        arguments = "history", f"{self.start}..", *what, "--out", "../out", *options
        shown = self.workspace.run(*arguments, status=status, cwd=self.folder).stdout
        results = json.loads((self.workspace.folder / "out/results.json").read_text())
        return shown, results["history"][0]


@pytest.fixture
def repo(workspace):
    return Repository(workspace)


def steps(timeline):
    return {
        x["commit"]: x["step"]["outcome"] if x["step"] else x["verdict"] for x in timeline["points"]
    }


def test_each_step_is_named_and_only_changes_are_measured(workspace, repo):
    repo.commit(README="words")
    repo.costs("0.004 // a remark")
    slower = repo.costs(0.04, HOSTILE)
    broken, wrong = repo.costs("oops"), repo.costs('puts("1") * 0.0')
    faster = repo.costs(0.013)
    workspace.write("repo/cost.h", "#define COST 9")
    before = git(repo.folder, "status", "--porcelain"), (repo.folder / ".git/index").read_bytes()
    shown, timeline = repo.history()
    expected = {repo.start: "AC", slower: "slower", broken: "CE", wrong: "WA", faster: "faster"}
    assert steps(timeline) == expected
    assert timeline["whole"]["outcome"] == "slower"
    assert shown.splitlines()[0].endswith("1 slower, 2 gaps") and "oops" in shown
    assert "<script>" in shown and "##[" not in shown and "\x1b" not in shown
    page = (workspace.folder / "out/report.html").read_text()
    assert "<script>" not in page and "&lt;script&gt;" in page and "image/svg+xml" in page
    assert (repo.folder / ".git/index").read_bytes() == before[1]
    assert git(repo.folder, "status", "--porcelain") == before[0]


@pytest.mark.slow
def test_find_follows_a_rename_and_a_merge_and_steps_over_a_gap(repo):
    repo.costs(0.0041)
    repo.costs("oops")
    repo.costs(0.0042)
    git(repo.folder, "checkout", "-qb", "topic")
    repo.costs(0.03)
    git(repo.folder, "checkout", "-q", "trunk")
    git(repo.folder, "merge", "-q", "--no-ff", "-m", "the merge", "topic")
    merge = git(repo.folder, "rev-parse", "HEAD")[:8]
    git(repo.folder, "mv", "src/a.c", "src/b.c")
    repo.costs(0.031)
    shown, _ = repo.history("--find")
    assert f"\nfirst slower: {merge} the merge\n" in shown and "blame" not in shown


@pytest.mark.slow
def test_a_creep_has_no_single_commit_to_blame(repo):
    for number in range(1, 8):
        repo.costs(0.004 * 1.35**number)
    assert "No single commit" in repo.history("--find")[0]


@pytest.mark.slow
def test_a_version_far_over_the_limit_is_slower_and_no_gap(repo):
    repo.costs("oops")
    late = repo.costs(9)
    shown, timeline = repo.history("--find")
    assert timeline["first_slower"] == late and "It follows a gap" in shown


@pytest.mark.slow
def test_an_end_that_does_not_build_is_counted_as_not_compared(repo):
    repo.costs(0.0041)
    repo.costs("oops")
    assert "1 not compared" in repo.history(status=0)[0].splitlines()[0]
    repo.history("--strict")


def test_nothing_runs_if_nothing_has_changed(workspace, repo):
    repo.commit(**{"other.h": "", "src/.keep": ""})
    shown, timeline = repo.history(status=0)
    assert shown.strip().endswith(": 1 unchanged") and not timeline["points"]


@pytest.mark.slow
def test_a_python_verification_file(workspace, repo):
    work = f"def text():\n    sum(range(%d))\n    return {ANSWER!r}\n"
    marked = "# verification-helper: PROBLEM https://judge.example/tests\n"
    files = {"a.py": marked + "from words import text\nprint(text())", "words.py": work % 1}
    repo.start = repo.commit(**files)
    repo.commit(**{"unused.py": "1"})
    repo.commit(**{"unused.py": "2"})
    slower = repo.commit(**{"words.py": work % 10**7})
    _, timeline = repo.history(what=("--verify", "a.py", "--problems", "../tests"))
    assert steps(timeline) == {repo.start: "AC", slower: "slower"}


def test_a_bad_range_is_named(workspace, repo):
    repo.commit()
    causes = {"HEAD": "no range", "v9..": "no commit named v9", "HEAD..HEAD^": "did you mean"}
    for text, cause in causes.items():
        assert cause in workspace.refusal("history", text, "--suite", "repo/s.yaml")
