import json
import os
import shutil
import time
from contextlib import ExitStack

import pytest

from judge.execution import cores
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
    assert result["needed_seconds"] > 8 and "too short to decide; about --budget" in shown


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
