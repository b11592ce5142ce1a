import shutil
import sys
from xml.etree import ElementTree

import pytest

from judge.expectations.settings import CheckSettings
from judge.results import Run, Verdict
from judge.workflows.gate.trial import RunnerTrial
from tests.judge.judging.test_jobs import job
from tests.support import ANSWER, ROOT, commit_all, git, needs

pytestmark = [needs("gcc"), needs("git")]

CALLS_NAIVE = "def compose(f, g):\n    return built_in('series', 'naive/v1')(f, g)"


class ScriptedRunner:
    feedback = ""

    def __init__(self, times):
        self.times = times

    def judge(self, solution, test):
        seconds = self.times.pop(0)
        verdict = Verdict.AC if seconds < test.time_limit else Verdict.TLE
        return Run(solution=solution.name, test=test.name, verdict=verdict, cpu_seconds=seconds)


@pytest.mark.parametrize(
    ("expect", "times", "status"),
    [
        ("AC", [7.9], "passed"),
        ("AC", [8.1, 7], "passed"),
        ("AC", [8.1, 8.1, 8.1], "failed"),
        ({"headroom": 4}, [2.1, 2.2, 1.9], "passed"),
        ({"headroom": 4}, [2.1, 2.2, 2.1], "failed"),
        ({"headroom": 4}, [5], "failed"),
        ("may_exceed", [9], "passed"),
        ("WA", [1], "failed"),
    ],
)
def test_expectations_and_retries(expect, times, status):
    runner, one = ScriptedRunner(times), job(5, seconds=8)
    settings = CheckSettings(expect={"a": expect})
    trial = RunnerTrial(runner, one.solution, [one.test])
    [check] = settings.of("a").checks(trial, settings.headroom, settings.retries)
    assert check.status == status and not runner.times


@needs("g++")
@pytest.mark.slow
def test_the_examples_do_what_their_suite_says(workspace):
    shown = workspace.run("check", "--suite", ROOT / "examples/suite.yaml").stdout
    assert ": passed" in shown and "FAIL" not in shown


def test_a_failure_is_named_in_every_form(workspace):
    workspace.c_program("SPIN(0.3); ANSWER();", "a<&>.c")
    workspace.sample()
    workspace.write("s.yaml", "solutions: [a<&>.c]\ntests: [{path: tests}]\ncheck: {headroom: 100}")
    summary = workspace.write("summary.md", "earlier\n")
    environment = {"GITHUB_STEP_SUMMARY": str(summary)}
    result = workspace.run(
        "check", "--suite", "s.yaml", "--junit", "j.xml", status=1, env=environment
    )
    assert "a<&>.c" in result.stdout and "headroom 100 allows 100ms" in result.stdout
    [case] = ElementTree.parse(workspace.folder / "j.xml").iter("testcase")
    assert case.get("classname") == "a<&>.c" and case.find("failure") is not None
    assert summary.read_text().startswith("earlier\n\n## polyjudge check, s.yaml: failed")


@pytest.fixture
def repository(workspace):
    workspace.sample()
    workspace.write("repo/cost.h", "#define COST 0.01")
    workspace.c_program('\n#include "cost.h"\nSPIN(COST); ANSWER();', "repo/a.c")
    workspace.c_program("ANSWER();", "repo/gone.c")
    suite = "solutions: [a.c, gone.c]\ntests: [{path: ../tests}]\ncheck: {threshold: 100%}"
    workspace.write("repo/s.yaml", suite)
    commit_all(workspace.folder / "repo")
    return workspace.folder / "repo"


def test_against_a_commit(workspace, repository):
    arguments = ["check", "--suite", "repo/s.yaml", "--against", "HEAD"]
    assert "(2 unchanged, 2 judged)" in workspace.run(*arguments).stdout
    workspace.write("repo/cost.h", "#define COST 0.1")
    shutil.copy(repository / "gone.c", repository / "fresh.c")
    workspace.write("repo/s.yaml", (repository / "s.yaml").read_text().replace("gone", "fresh"))
    before = git(repository, "status", "--porcelain"), git(repository, "diff")
    result = workspace.run(*arguments, status=1)
    assert all(word in result.stdout for word in ("slower", "new: since", "removed: since"))
    assert (git(repository, "status", "--porcelain"), git(repository, "diff")) == before


def test_what_cannot_be_compared_is_never_a_pass(workspace, repository):
    assert "no commit named" in workspace.refusal(
        "check", "--suite", "repo/s.yaml", "--against", "v9"
    )
    workspace.write("repo/cost.h", "#define COST 0.011")
    arguments = "check", "--suite", "repo/s.yaml", "--against", "HEAD", "--budget", "1ms"
    shown = " ".join(workspace.run(*arguments, status=1).stdout.split())
    assert "1 not compared" in shown and "about --budget" in shown
    workspace.write("repo/s.yaml", "solutions: [kinoshita_li/v4]\ntests: [{path: ../tests}]")
    result = workspace.run("check", "--suite", "repo/s.yaml", "--against", "HEAD", status=2)
    assert "nothing was measured" in result.stdout


@pytest.mark.slow
def test_a_shallow_clone_serves_if_it_holds_the_commit(workspace, repository):
    for cost in 0.02, 0.2:
        workspace.write("repo/cost.h", f"#define COST {cost}")
        commit_all(repository)
    git(workspace.folder, "clone", "-q", "--depth=2", repository.as_uri(), "shallow")
    arguments = "check", "--suite", "shallow/s.yaml", "--against"
    assert "a.c: slower" in workspace.run(*arguments, "HEAD^", status=1).stdout
    assert "shallow clone" in workspace.refusal(*arguments, "HEAD^^")


def test_three_dots_mean_the_merge_base(workspace, repository):
    git(repository, "checkout", "-qb", "trunk")
    workspace.write("repo/cost.h", "#define COST 0.0001")
    commit_all(repository)
    git(repository, "checkout", "-qb", "topic", "HEAD^")
    shown = workspace.run("check", "--suite", "repo/s.yaml", "--against", "trunk...").stdout
    assert "2 unchanged" in shown


@pytest.mark.slow
def test_a_filter_that_cannot_fetch_matters_only_for_files_in_use(workspace, repository):
    workspace.write("repo/.gitattributes", "*.big filter=absent")
    workspace.write("repo/data.big", "#define COST 0.01")
    commit_all(repository)
    workspace.write("repo/cost.h", '#include "data.big"')
    commit_all(repository)
    for key, value in ("required", "true"), ("smudge", "false"), ("clean", "cat"):
        git(repository, "config", f"filter.absent.{key}", value)
    arguments = "check", "--suite", "repo/s.yaml", "--include", "repo", "--against", "HEAD"
    workspace.run(*arguments[:3], "--against", "HEAD", "--only", "gone.c")
    assert "cannot fetch" in " ".join(workspace.run(*arguments, status=1).stdout.split())


def test_a_new_solution_is_held_against_a_removed_one(workspace, repository):
    git(repository, "rm", "-q", "gone.c")
    workspace.write("repo/b.py", f"sum(range(10**7))\nprint({ANSWER!r})")
    workspace.write("repo/s.yaml", (repository / "s.yaml").read_text().replace("gone.c", "b.py"))
    shown = workspace.run("check", "--suite", "repo/s.yaml", "--against", "HEAD", status=1).stdout
    assert "b.py: slower" in shown and "against gone.c" in " ".join(shown.split())


@pytest.mark.slow
def test_so_is_an_old_file_that_takes_its_place_in_the_suite(workspace, repository):
    suite = "solutions: %s\ntests: [{path: ../tests}]"
    workspace.c_program("SPIN(0.1); ANSWER();", "repo/slow.c")
    workspace.write("repo/s.yaml", suite % "a.c")
    commit_all(repository)
    workspace.write("repo/s.yaml", suite % "slow.c")
    shown = workspace.run("check", "--suite", "repo/s.yaml", "--against", "HEAD", status=1).stdout
    assert "slow.c: slower" in shown


def test_a_renamed_solution_that_the_suite_no_longer_finds_fails(workspace, repository):
    workspace.write("repo/s.yaml", "solutions: '*.c'\ntests: [{path: ../tests}]")
    commit_all(repository)
    git(repository, "mv", "a.c", "a.cc")
    shown = workspace.run("check", "--suite", "repo/s.yaml", "--against", "HEAD", status=1).stdout
    assert "FAIL a.c: dropped: it was renamed to a.cc" in shown


def test_what_a_solution_prints_is_no_command_to_a_ci_runner(workspace):
    workspace.sample()
    text = "  ::error::a\\nb ##[group]c\\n"
    workspace.c_program(f'fputs("{text}", stderr); puts("##[error]x"); return 1;', "a.c")
    workspace.write("b.c", "#error x ##[error]\n#error\n ::warning::y")
    workspace.write("s.yaml", "solutions: '*.c'\ntests: [{path: tests}]")
    for command in ("check", "--suite", "s.yaml"), ("submit", "a.c", "--tests", "tests"):
        result = workspace.run(*command, status=1)
        lines = (result.stdout + result.stderr).splitlines()
        assert any("error" in line for line in lines)
        assert not [line for line in lines if line.lstrip().startswith("::") or "##[" in line]


@pytest.mark.slow
def test_unclear_is_shown_and_a_flag_makes_it_fail(workspace, repository):
    # Each run takes one time or twenty times that, by a bit of the clock: few pairs cannot tell.
    coin = "struct timespec t; clock_gettime(0, &t); SPIN(t.tv_nsec >> 10 & 1 ? 0.002 : 0.04);"
    workspace.c_program(coin + "ANSWER();", "repo/a.c")
    workspace.write("repo/s.yaml", "solutions: [a.c]\ntests: [{path: ../tests}]")
    commit_all(repository)
    workspace.c_program(coin + "ANSWER(); fflush(stderr);", "repo/a.c")
    arguments = ["check", "--suite", "repo/s.yaml", "--against", "HEAD", "--budget", "3s"]
    # Rarely the coins agree so well that the pairs do decide, so allow another go.
    for flags, status in ([], 0), (["--fail-on-unclear"], 1):
        attempts = (workspace.start(*arguments, *flags) for _ in range(3))
        assert any("unclear: " in p.communicate()[0] and p.returncode == status for p in attempts)


@pytest.mark.slow
@pytest.mark.parametrize("solution", ["naive/v1", "calls.py"])
def test_built_ins_are_taken_from_each_commit_however_it_lays_them_out(workspace, solution):
    for name in ("judge", "solutions", "configs", "testdata"):
        shutil.copytree(ROOT / name, workspace.folder / name, ignore=lambda *_: ["__pycache__"])
    shutil.copy(ROOT / "run_judge.py", workspace.folder)
    workspace.write("calls.py", "from solutions.built_ins import built_in\n" + CALLS_NAIVE)
    suite = f"solutions: {solution}\ntests: [{{n: 9}}]\ncheck: {{threshold: 100%}}"
    workspace.write("s.yaml", suite)
    workspace.write(
        "judge/execution/function_host.py", "raise SystemExit('that commit\\'s judge has no part')"
    )
    # At that commit, the modules that today's harness imports have other names.
    (workspace.folder / "solutions/field.py").rename(workspace.folder / "solutions/old_field.py")
    for source in (workspace.folder / "solutions").rglob("*.py"):
        source.write_text(source.read_text().replace("solutions.field", "solutions.old_field"))
    commit_all(workspace.folder)
    for name in "judge", "solutions":
        shutil.rmtree(workspace.folder / name)
        shutil.copytree(ROOT / name, workspace.folder / name, ignore=lambda *_: ["__pycache__"])
    naive = workspace.folder / "solutions/survey/naive.py"
    naive.write_text(
        naive.read_text().replace("    total =", "    sum(range(3 * 10**6))\n    total =")
    )
    arguments = ["check", "--suite", "s.yaml", "--against", "HEAD"]
    result = workspace.run(*arguments, status=1, command=[sys.executable, "run_judge.py"])
    assert "slower" in result.stdout
