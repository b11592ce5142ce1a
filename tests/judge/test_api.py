"""The judge from Python: in this process, under pytest from a wheel, and in a Jupyter kernel."""

import os
import subprocess
import sys
import zipfile
from functools import partial

import pytest

import judge
import solutions
from tests.support import ROOT, linux_only, needs

pytestmark = linux_only


def shifted(f, g, by=0):
    return solutions.compose(f, g) + by


def test_a_function_runs_in_the_sandbox_and_nothing_is_printed(workspace, capfd):
    target = str(workspace.folder / "written")

    def writes(f, g):
        open(target, "w").close()  # noqa: PTH123
        return solutions.compose(f, g)

    tests = workspace.sample()
    assert judge.submit(shifted, tests=tests, time_limit=5, memory_limit=2**28).passed
    wrong = judge.submit(partial(shifted, by=1), tests=tests, json=workspace.folder / "r.json")
    assert repr(wrong) == "<WA on 1 by shifted: coefficient of x^0: expected 26, got 27>"
    assert "<table>" in wrong._repr_html_() and "expected 26" in wrong._repr_html_()
    assert wrong.tests[0].time_limit == 4 and "judging shifted as a function" in wrong.notices
    assert repr(judge.load(workspace.folder / "r.json")) == repr(wrong)
    assert judge.submit(writes, tests=tests).runs[0].verdict == "RE"
    assert not (workspace.folder / "written").exists() and capfd.readouterr() == ("", "")


@needs("gcc")
def test_compare_and_tables(workspace):
    quick = workspace.c_program("SPIN(0.005); ANSWER();", "a.c")
    slow = workspace.c_program("SPIN(0.05); ANSWER();", "b.c")
    compared = judge.compare(quick, slow, tests=workspace.sample(), threshold="10%")
    assert compared.passed and compared.comparisons[0].outcome == "slower"
    suite = workspace.write("s.yaml", "solutions: [b.c]\ntests: [{path: tests, time_limit: 30ms}]")
    tabled = judge.tables(suite=suite, with_=quick, budget=0, out=workspace.folder / "out")
    assert tabled.passed and sorted(run.verdict for run in tabled.runs) == ["AC", "TLE"]


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"quik": True}, TypeError, "no option quik"),
        ({"time_limit": "2"}, judge.UsageError, "not a number with a unit"),
        ({"memory_limit": 256}, judge.UsageError, "from 1MiB"),
        ({"kind": "script"}, judge.UsageError, "one of"),
        ({"tolerance": 2}, judge.UsageError, "from 0 to"),
        ({"param": {"block": [1, 2]}}, judge.UsageError, "no solution here takes it"),
    ],
)
def test_bad_options(options, error, message):
    with pytest.raises(error, match=message):
        judge.submit(shifted, **options)


@pytest.fixture
def installed(workspace):
    """The environment of a process that has the wheel, and not this checkout."""
    pytest.importorskip("hatchling")
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", workspace.folder]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    site = workspace.folder / "site-packages"
    zipfile.ZipFile(next(workspace.folder.glob("*.whl"))).extractall(site)
    assert (site / "judge/py.typed").exists() and (site / "solutions/py.typed").exists()
    return {"PYTHONPATH": str(site)}


USERS_TESTS = """
import judge, numba, solutions
from helper import same
assert "site-packages" in judge.__file__
copy = numba.njit(lambda a: a.copy())
def right(f, g):
    return solutions.compose(same(copy(f)), g)
def endless(f, g):
    while f[1] == 9: pass
    return right(f, g)
def test_right():
    assert judge.submit(right, only="sample1").passed
def test_endless():
    result = judge.submit(endless, only="sample1", time_limit="200ms")
    assert result.passed
"""


@pytest.mark.slow
def test_under_pytest_from_a_wheel(workspace, installed):
    folder = workspace.write("user/test_mine.py", USERS_TESTS).parent
    workspace.write("user/helper.py", "def same(a):\n    return a")
    options = {"command": [sys.executable, "-m"], "env": installed, "cwd": folder}
    shown = workspace.run("pytest", status=1, **options).stdout
    assert "1 failed, 1 passed" in shown
    assert "TLE on sample1 by endless: used over 200ms of CPU time" in shown
    assert workspace.run("judge", "--version", **options).stdout.startswith("polyjudge ")


@pytest.mark.slow
def test_in_a_jupyter_kernel(workspace, installed):
    manager = pytest.importorskip("jupyter_client").KernelManager(transport="ipc")
    manager.ip = str(workspace.temporary / "k")
    manager.start_kernel(cwd=str(workspace.folder), env=os.environ | installed)
    client, shown = manager.client(), []
    cells = [
        "import judge, numba, solutions\n@numba.njit\ndef copy(a):\n    return a.copy()",
        "def mine(f, g):\n    return solutions.compose(copy(f), g)",
        "judge.submit(mine, only='sample1')",
    ]
    try:
        client.start_channels()
        client.wait_for_ready(120)
        for cell in cells:
            reply = client.execute_interactive(cell, output_hook=shown.append, timeout=300)
            assert reply["content"]["status"] == "ok", reply["content"]
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)
    [result] = [x for x in shown if x["msg_type"] in ("execute_result", "stream")]
    assert "Every test passed" in result["content"]["data"]["text/html"]
