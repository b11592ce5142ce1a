import pytest

from tests.support import MIB, SAMPLE, linux_only

ON_THE_SAMPLE = """
import os, sys, time
import numpy as np
def compose(f, g):
    if f[1] == 9:
        {}
    return horner(f, g)
"""


def twice(workspace):
    workspace.write("tests/2.in", SAMPLE)
    return workspace.sample()


@pytest.mark.parametrize(
    ("action", "verdict", "message"),
    [
        ("while True: pass", "TLE", ""),
        ("time.sleep(1000)", "TLE", "wall-clock"),
        ("f[0] = 2", "WA", "x^0: expected 26, got 27"),
        ("1 / 0", "RE", "1 / 0"),
        ("os._exit(0)", "RE", "exit status 0"),
        ("np.ones(2**27, np.uint8)", "MLE", ""),
        ("np.ones(2**60, np.uint8)", "MLE", ""),
    ],
)
def test_verdicts_and_the_run_after(workspace, action, verdict, message):
    workspace.write("tests/2.in", "1 1\n1 2\n3 4\n")
    path = workspace.function(ON_THE_SAMPLE.format(action))
    run, after = workspace.judge_all(path, seconds=0.5, mebibytes=64)
    assert (run.verdict, after.verdict) == (verdict, "AC")
    assert message in run.message and "function_host" not in run.message


def test_a_function_may_close_descriptors(workspace):
    path = workspace.function(ON_THE_SAMPLE.format("os.closerange(3, 256)"))
    assert workspace.judge(path).verdict == "AC"


def test_preparation_is_recorded_but_not_judged(workspace):
    text = """
        import time, numpy
        table = numpy.ones(100 << 20, "u1")
        while time.process_time() < 2: pass
        compose = horner
    """
    run = workspace.judge(workspace.function(text), seconds=1, mebibytes=50)
    assert run.verdict == "AC"
    assert run.cpu_seconds < 0.5 and run.preparation_seconds > 2 and run.memory_bytes < 20 * MIB


def test_the_clock_is_not_the_solutions_to_set(workspace):
    action = "t = time.process_time() + 0.3\n        while time.process_time() < t: pass"
    text = (
        ON_THE_SAMPLE.format(action)
        + "\nimport resource\nresource.getrusage = time.perf_counter = lambda *a: 0"
    )
    assert workspace.judge(workspace.function(text)).cpu_seconds >= 0.3


@pytest.mark.parametrize(
    ("text", "verdict", "words"),
    [
        ("compose = horner\nraise KeyError('at import')", "RE", "KeyError: 'at import'"),
        ("def compose(f, g):\n    raise KeyError('in warm-up')", "RE", "in compose"),
        ("compose = horner\nwhile True: pass", "TLE", "in <module>"),
        ("compose = horner\nhog = [b'x' * 2**20 + bytes(i) for i in range(9999)]", "MLE", "import"),
        ("def compose(f, g)\n", "CE", "SyntaxError"),
    ],
)
@pytest.mark.slow
def test_a_failed_preparation_is_a_verdict(workspace, text, verdict, words):
    limit = 8 if verdict == "TLE" else 60
    runs = workspace.judge_all(workspace.function(text), twice(workspace), preparation_limit=limit)
    assert [run.verdict for run in runs] == [verdict] * 2
    assert words in runs[0].message


@pytest.mark.parametrize("name", ["my solution-1.py", "numpy.py", "解法.py"])
def test_neighbours_printing_and_changed_arguments(workspace, name):
    workspace.function("", "a b/helpers/deep/maths.py")
    workspace.write("a b/neighbour.py", "from helpers.deep.maths import horner")
    text = """
        from neighbour import horner
        def compose(f, g):
            print("debugging", f.dtype)
            assert f.dtype == g.dtype == "int64"
            f[:], g[:] = horner(f, g), 0
            return f
    """
    runs = workspace.judge_all(workspace.write(f"a b/{name}", text), twice(workspace))
    assert [run.verdict for run in runs] == ["AC", "AC"], runs[0].message


def test_parallel_numba(workspace):
    text = """
        import numba
        @numba.njit(parallel=True, cache=True)
        def copy(a):
            out = a.copy()
            for i in numba.prange(len(a)):
                out[i] = a[i]
            return out
        def compose(f, g):
            return horner(copy(f), g)
    """
    runs = workspace.judge_all(workspace.function(text), twice(workspace))
    assert [run.verdict for run in runs] == ["AC", "AC"], runs[0].message


@linux_only
@pytest.mark.parametrize("pool", ["ThreadPoolExecutor", "ProcessPoolExecutor"])
@pytest.mark.slow
def test_the_time_of_a_pool_that_outlives_the_warm_up(workspace, pool):
    text = f"""
        import time
        from concurrent.futures import {pool}
        def spin(seconds):
            end = time.thread_time() + seconds
            while time.thread_time() < end: pass
        pool = {pool}(2)
        def compose(f, g):
            list(pool.map(spin, [0.2 * (f[1] == 9)] * 2))
            return horner(f, g)
    """
    for run in workspace.judge_all(workspace.function(text), twice(workspace)):
        assert run.verdict == "AC", run.message
        assert run.cpu_seconds >= 0.4


@pytest.mark.slow
def test_the_warm_up_of_a_built_in_reaches_every_kernel():
    """This runs in a fresh process, since a kernel that an earlier test loaded would hide a gap."""
    import subprocess
    import sys

    script = """
import gc, numba
from tests.support import series
def compiled():
    return sum(len(x.signatures) for x in gc.get_objects() if isinstance(x, numba.core.dispatcher.Dispatcher))
tests = [series.parameters(n, m, shape) for n, m in [(1, 1), (1500, 1), (1500, 1500)] for shape in ("dense", "zero")]
for name in series.built_ins:
    solve = series.harness(is_built_in=True).around(series.load(name))
    ladder, corners = series.warm_up(tests, is_built_in=True)
    for parameters in ladder + corners:
        solve(series.generate(parameters, "warm-up"))
    before = compiled()
    for parameters in tests:
        solve(series.generate(parameters, "1"))
    assert compiled() == before, name
"""  # noqa: E501
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
