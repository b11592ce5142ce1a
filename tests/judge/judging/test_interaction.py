"""These tests check whose failure counts in an interactive problem, and that no process is left."""

import json
import time

import pytest

from judge.execution import dialogue
from judge.judging.plan import make_plan
from judge.judging.runner import Runner
from judge.submissions.solution import BuildOptions
from judge.suites.solutions import named_solution
from judge.suites.suite import load_suite
from tests.support import commit_all, linux_only, needs, processes_in

pytestmark = [needs("gcc"), linux_only]

# The interactor says the test's number, and the solution has to say twice that.
ASKS = """
int n, reply; fscanf(fopen(argv[1], "r"), "%d", &n); printf("%d\\n", n); fflush(stdout);
if (scanf("%d", &reply) != 1 || reply != 2 * n) { fputs("not twice", stderr); return 1; }
"""
READS = 'int n; if (scanf("%d", &n) != 1) return 9;'
ANSWERS = READS + 'printf("%d\\n", 2 * n); fflush(stdout);'
MISTAKES = READS + 'puts("0"); fflush(stdout);'


def problem(workspace, solution, interactor=ASKS, more=""):
    workspace.write("tests/1.in", "21\n")
    workspace.c_program(solution, "a.c")
    source = workspace.c_program(interactor, "judge.c")
    source.write_text(source.read_text().replace("main(void)", "main(int argc, char **argv)"))
    suite = "problem: any\ninteractor: judge.c\nsolutions: a.c\ntests: [{path: tests}]\n"
    workspace.write("s.yaml", f"{suite}time_limit: 0.2s\n{more}")


def judged(workspace, status):
    [run] = workspace.saved_runs("submit", "a.c", "--suite", "s.yaml", status=status)
    assert not processes_in(workspace.folder)
    return run


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


@pytest.mark.parametrize(
    ("solution", "verdict", "words"),
    [
        (ANSWERS, "AC", ""),
        (MISTAKES + "while (getchar() != EOF); abort();", "WA", "not twice\nthe end of"),
        slow(MISTAKES + "for (;;);", "WA", "< 21\n> 0"),
        ('for (;;) puts("flood");', "WA", "> flood"),
        ("abort();", "RE", "SIGABRT"),
        slow("fclose(stdout); usleep(300000); abort();", "RE", "SIGABRT"),
        slow("return 0;", "WA", "not twice"),
        slow(ANSWERS + "abort();", "RE", "SIGABRT"),
        slow(ANSWERS + "for (;;);", "TLE", "CPU time"),
        (READS + 'printf("42\\n"); char c; read(0, &c, 1);', "TLE", "flush"),
    ],
)
@pytest.mark.slow
def test_the_solutions_verdict(workspace, solution, verdict, words):
    problem(workspace, solution)
    run = judged(workspace, int(verdict != "AC"))
    assert run["verdict"] == verdict and words in run["message"]


@pytest.mark.parametrize(
    "interactor",
    [
        "abort();",
        slow("for (;;) sleep(9);"),
        slow('signal(SIGPIPE, SIG_DFL); for (;;) puts("21                                 ");'),
        slow(ASKS + "return 3;"),
    ],
)
def test_a_failing_interactor_is_no_verdict(workspace, interactor):
    problem(workspace, ANSWERS, interactor)
    started = time.monotonic()
    assert "the interactor" in judged(workspace, 3)["message"]
    assert time.monotonic() - started < 50


@pytest.mark.slow
def test_the_interactors_time_and_memory_do_not_count(workspace):
    hog = "volatile char *p = malloc(1 << 28); for (int i = 0; i < 1 << 28; i += 4096) p[i] = 1;"
    problem(workspace, ANSWERS, hog + "SPIN(2.5);" + ASKS, "memory_limit: 64MiB")
    run = judged(workspace, 0)
    assert run["cpu_seconds"] < 0.1 and run["memory_bytes"] < 2**25


@pytest.mark.slow
def test_an_instant_crash_is_seen_first_even_by_a_judge_that_is_slow_to_look(
    workspace, monkeypatch
):
    problem(workspace, "abort();")
    suite = load_suite(str(workspace.folder / "s.yaml"))
    solution = named_solution(str(workspace.folder / "a.c"), suite, BuildOptions())
    plan, holding = make_plan(suite, [solution]), dialogue._holding
    monkeypatch.setattr(dialogue, "_holding", lambda pipe: time.sleep(0.1) or holding(pipe))
    with Runner(plan.run_settings) as runner:
        assert {runner.judge(solution, plan.tests[0]).verdict for _ in range(3)} == {"RE"}


def test_a_checker_reads_what_the_interactor_wrote(workspace):
    problem(workspace, ANSWERS, ASKS + 'fputs("7 queries", fopen(argv[2], "w"));', "checker: c.py")
    workspace.write("c.py", "import sys\nsys.exit('it took ' + open(sys.argv[2]).read())")
    assert judged(workspace, 1)["message"] == "it took 7 queries"


@pytest.mark.slow
def test_stress_and_the_gate(workspace):
    problem(
        workspace, ANSWERS, more="generator: g.py\nquick: [{args: []}]\ncheck: {threshold: 100%}"
    )
    workspace.write("g.py", "import sys\nprint(int(sys.argv[1]) % 10)")
    commit_all(workspace.folder)
    workspace.c_program("SPIN(0.05);" + ANSWERS.replace("2 * n", "2 * n + (n == 3)"), "a.c")
    assert (
        "slower"
        in workspace.run("check", "--suite", "s.yaml", "--against", "HEAD", status=1).stdout
    )
    result = workspace.run(
        "stress", "a.c", "--suite", "s.yaml", "--budget", "8s", "--out", "found", status=1
    )
    assert "Input:" in result.stdout and "Expected" not in result.stdout
    assert "(generator arguments: " in result.stderr
    assert (workspace.folder / "found/counterexample.in").read_text() == "3\n"


@pytest.mark.slow
def test_a_resumed_run_follows_the_interactor(workspace):
    problem(workspace, ANSWERS)
    workspace.run("tables", "--suite", "s.yaml", "--repeat", "2", "--jobs", "2")
    problem(workspace, ANSWERS, ASKS.replace("2 * n", "3 * n"))
    workspace.run("tables", "--suite", "s.yaml", "--repeat", "2", "--resume", status=1)
    runs = json.loads((workspace.folder / "results/results.json").read_text())["runs"]
    assert {run["verdict"] for run in runs} == {"WA"}
