import json
import os
import platform
import shutil
import time
from contextlib import ExitStack
from dataclasses import replace

import pytest

from judge.execution import cores
from judge.judging.plan import make_plan
from judge.judging.runner import Runner
from judge.submissions.solution import BuildOptions, find_solution
from judge.suites.suite import load_suite
from tests.support import ANSWER, C_HEADERS, linux_only, needs

pytestmark = [needs("gcc"), linux_only]

WORK = """
__attribute__((noinline)) void {name}(void) {{ for (volatile int i = 0; i < {steps}; i++); }}
"""


def comparison(workspace, *arguments):
    workspace.sample()
    shown = workspace.run("compare", *arguments, "--tests", "tests", "--json", "r.json").stdout
    [result] = json.loads((workspace.folder / "r.json").read_text())["comparisons"]
    return result, " ".join(shown.split())


def test_a_short_budget_is_kept_and_told(workspace):
    workspace.c_program("SPIN(0.4); ANSWER();", "a.c")
    result, shown = comparison(workspace, "a.c", "a.c", "--budget", "1s")
    assert (result["outcome"], result["pairs"]) == ("unclear", 1)
    assert result["needed_seconds"] > 4 and "too short to decide; about --budget" in shown


def test_a_pair_runs_at_once_on_one_core_and_gives_no_time(workspace):
    workspace.c_program("SPIN(0.2); ANSWER();", "a.c")
    workspace.c_program("SPIN(0.4); ANSWER();", "b.c")
    result, shown = comparison(workspace, "a.c", "b.c")
    assert (result["outcome"], result["pairing"]) == ("slower", "alone")
    assert "slower (2 times as slow)" in shown
    runs = json.loads((workspace.folder / "r.json").read_text())["runs"]
    shared = [run for run in runs if run["shared_seconds"]]
    assert len(shared) >= 4 and not any(run["cpu_seconds"] for run in shared)
    assert all(0.19 <= run["shared_seconds"] < 0.35 for run in shared if run["solution"] == "a.c")


def prepared_programs(workspace, *paths):
    suite = load_suite("p5373")
    solutions = [find_solution(str(path), suite.problem, BuildOptions()) for path in paths]
    plan = make_plan(suite, solutions, own_tests=workspace.sample(), time_limit=5)
    return Runner(plan.run_settings, cores.usable_cores()[0]), solutions, plan.tests[0]


def test_shared_runs_overlap(workspace):
    body = "SPIN(0.3); ANSWER();"
    runner, solutions, test = prepared_programs(
        workspace, *(workspace.c_program(body, x) for x in ("a.c", "b.c"))
    )
    with runner:
        first, second = map(runner.prepared, solutions)
        outcomes = [x.outcome for x in first.run_beside(second, test, runner.core)]
    assert all(x.waited_seconds > 0.1 and 0.29 <= x.cpu_seconds < 0.45 for x in outcomes)


def test_a_shared_run_never_gives_a_tle(workspace):
    paths = workspace.c_program("ANSWER();", "a.c"), workspace.c_program("SPIN(9);", "b.c")
    runner, solutions, test = prepared_programs(workspace, *paths)
    with runner:
        assert runner.judge_sharing(solutions, replace(test, time_limit=0.05)) is None
        assert runner.judge(solutions[0], test).verdict == "AC"


def test_a_set_of_layouts_puts_the_code_at_each_place_of_a_cache_line(workspace):
    path = workspace.c_program('printf("%lu", (unsigned long) main % 64);')
    runner, [solution], test = prepared_programs(workspace, path)
    with runner:
        copies = (runner.in_layout(solution, layout) for layout in range(1, 5))
        places = {int(runner.judge_in_full(copy, test).output) for copy in copies}
    assert places == {0, 16, 32, 48} or platform.machine() != "x86_64"


def test_it_waits_while_other_judges_hold_every_core(workspace):
    workspace.c_program("ANSWER();", "a.c")
    workspace.sample()
    with ExitStack() as held:
        held.enter_context(cores.claim([core := cores.usable_cores()[0]], lambda: False))
        assert os.sched_getaffinity(0) == {core}  # and so it is the command's only core
        command = workspace.start("compare", "a.c", "a.c", "--tests", "tests", "--budget", "1ms")
        assert any("waiting for a core" in line for line in command.stderr)
        time.sleep(0.3)
        assert command.poll() is None
    command.communicate()
    assert command.returncode == 0


@needs("valgrind")
@pytest.mark.slow
def test_instructions_of_a_program(workspace):
    for name, steps in ("a.c", 0), ("b.c", 20_000):
        work = WORK.format(name="usual", steps=10**6) + WORK.format(name="extra", steps=steps)
        main = f'int main(void) {{ usual(); extra(); puts("{ANSWER}"); }}'
        workspace.write(name, C_HEADERS + work + main)
    options = "--measure", "instructions", "--threshold", "1%"
    result, _ = comparison(workspace, "a.c", "a.c", *options)
    assert (result["outcome"], result["measure"]) == ("same", "instructions")
    assert result["ratio"] == pytest.approx(1, abs=1e-4)
    result, shown = comparison(workspace, "a.c", "b.c", *options)
    assert result["outcome"] == "slower" and result["ratio"] == pytest.approx(1.02, abs=0.002)
    assert [name for name, _ in result["gains"]] == ["extra"] and "gained the most" in shown


def test_counting_without_valgrind_is_refused(workspace):
    workspace.c_program("ANSWER();", "a.c")
    (workspace.folder / "gcc").symlink_to(shutil.which("gcc"))
    arguments = "compare", "a.c", "a.c", "--measure", "instructions"
    assert "needs Valgrind" in workspace.refusal(*arguments, env={"PATH": str(workspace.folder)})
