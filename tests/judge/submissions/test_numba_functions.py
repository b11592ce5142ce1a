"""A solution's compiled functions are kept between commands, and never run stale."""

import os
import subprocess
import sys
import textwrap

import pytest

from judge.submissions.launches import STARTUP, functions_folder
from tests.support import ANSWER, ROOT, SAMPLE, linux_only

pytestmark = linux_only

# Each has a `kernel` that depends on VALUE in another way.
DEPENDENCIES = {
    "constant": "kernel = njit(lambda: VALUE)",
    "global": "x = VALUE\nkernel = njit(lambda: x)",
    "array": "x = np.arange(9) * VALUE\nkernel = njit(lambda: x[1])",
    "tuple": "x = (0, (VALUE, 0))\nkernel = njit(lambda: x[1][0])",
    "closure": "kernel = (lambda x: njit(lambda: x))(VALUE)",
    "default": "inner = njit(lambda x=VALUE: x)\nkernel = njit(lambda: inner())",
    "callee": "inner = njit(lambda: VALUE)\nkernel = njit(lambda: inner())",
    "module": "m = ModuleType('m'); m.x = VALUE\nkernel = njit(lambda: m.x)",
    "passed module": """
        m = ModuleType('m'); m.x = VALUE
        inner = njit(lambda given: given.x)
        kernel = njit(lambda: inner(m))""",
    "patched numpy": "np.planted = VALUE\nkernel = njit(lambda: np.planted)",
    "signature": """
        inner = njit(f"int64(int{[0, 8, 16][VALUE]})")(lambda x: 1 + x // 256)
        kernel = njit(lambda: inner(256))""",
    "locals": """
        @njit(locals={"x": [0, numba.int8, numba.int16][VALUE]})
        def kernel():
            x = 256
            return 1 + x // 256""",
    "jitable": "inner = register_jitable(lambda: VALUE)\nkernel = njit(lambda: inner())",
    "overload": """
        def inner(): pass
        overload(inner)(lambda: lambda: VALUE)
        kernel = njit(lambda: inner())""",
    "intrinsic": """
        @intrinsic
        def inner(_):
            return numba.int64(), lambda context, *_: context.get_constant(numba.int64, VALUE)
        kernel = njit(lambda: inner())""",
    "named tuple": """
        Pair = namedtuple("Pair", ["x y", "y x"][VALUE - 1])
        kernel = njit(lambda: Pair(1, 2).x)""",
    "compiled before a change": """
        x = 1
        inner = njit(lambda: x)
        VALUE == 1 and inner()
        x = 2
        kernel = njit(lambda: inner())""",
    "recursion with a literal": """
        @njit
        def gcd(a, b): return a if b == 0 else gcd(b, a % b)
        outer = njit(lambda n: gcd(n, 2) * VALUE // n)
        kernel = lambda: outer(VALUE)""",
    "recursion with a signature": """
        @njit("i8(i8)")
        def count(n): return count(n - 1) + 1 if n else 0
        kernel = njit(lambda: count(VALUE))""",
    "parallel callee": """
        @njit(parallel=True)
        def total(n):
            t = 0
            for i in numba.prange(n): t += i
            return t
        kernel = njit(lambda: total(3) - 3 + VALUE)""",
    "inherited option": """
        inner = njit(lambda a, b: (a + b) - a)
        outer = njit(fastmath=VALUE == 2)(lambda a: 1 + int(inner(a, 1.0)))
        kernel = lambda: outer(1e16)""",
    "overload compiled before a change": """
        x = VALUE
        def inner(): pass
        overload(inner)(lambda: lambda: x)
        njit(lambda: inner())()
        x = 5
        kernel = njit(lambda: inner() + 0)""",
    "class": """
        @numba.experimental.jitclass([])
        class Own:
            def __init__(self): pass
            def get(self): return VALUE
        outer = njit(lambda own: own.get())
        kernel = lambda: outer(Own())""",
    "method": """
        overload_method(numba.types.Integer, "planted")(lambda x: lambda x: VALUE)
        kernel = njit(lambda: np.int64(0).planted())""",
}
NOT_KEPT = {"named tuple", "compiled before a change", "overload compiled before a change", "class"}

RUN_EACH = """
import sys, types, _polyjudge_numba
compiled = []
_polyjudge_numba.install(lambda: compiled.append(1))
for number, text in enumerate(sys.argv[1:]):
    module = sys.modules[f"case{number}"] = types.ModuleType(f"case{number}")
    exec(compile(text, "/user/case.py", "exec"), vars(module))
    compiled.clear()
    print(module.kernel(), bool(compiled))
"""
IMPORTS = """
import numba, numpy as np
from collections import namedtuple
from types import ModuleType
from numba import njit
from numba.extending import *
"""


@pytest.mark.slow
def test_whatever_a_function_depends_on_is_in_its_key(tmp_path):
    def results(value):
        cases = [textwrap.dedent(x).replace("VALUE", str(value)) for x in DEPENDENCIES.values()]
        folders = dict.fromkeys(["POLYJUDGE_FUNCTIONS", "POLYJUDGE_NEW_FUNCTIONS"], str(tmp_path))
        variables = {"PYTHONPATH": str(STARTUP), "POLYJUDGE_PACKAGES": str(ROOT / "solutions")}
        command = [sys.executable, "-S", "-c", f"import sys; sys.path += {sys.path!r}\n{RUN_EACH}"]
        text = subprocess.check_output(
            [*command, *(IMPORTS + x for x in cases)], env=os.environ | folders | variables
        )
        return dict(zip(DEPENDENCIES, text.decode().splitlines(), strict=True))

    assert results(1) == dict.fromkeys(DEPENDENCIES, "1 True")
    assert results(2) == dict.fromkeys(DEPENDENCIES, "2 True")
    for value, compiled in (1, NOT_KEPT), (2, NOT_KEPT - {"compiled before a change"}):
        assert results(value) == {name: f"{value} {name in compiled}" for name in DEPENDENCIES}


@pytest.mark.slow
def test_an_edit_compiles_only_what_it_affects(workspace):
    helper = "import numba\nSTEP = {}\n@numba.njit\ndef step(a):\n    return a + STEP\n"
    text = """
        import numba, helper
        @numba.njit
        def apart(a):
            return a.copy()
        @numba.njit
        def caller(a):
            return helper.step(a)
        def compose(f, g):
            return horner(caller(apart(f)), g)
    """
    folder, seen = functions_folder(path := workspace.function(text)), set()

    def verdict_and_compiled(step, above=""):
        workspace.write("helper.py", above + helper.format(step))
        verdict, new = workspace.judge(path).verdict, set(folder.iterdir()) - seen
        seen.update(new)
        return verdict, sorted(file.name.partition("-")[0] for file in new)

    assert verdict_and_compiled(0) == ("AC", ["apart", "caller", "step"])
    assert verdict_and_compiled(0, above="# a comment\n") == ("AC", [])
    assert verdict_and_compiled(1) == ("WA", ["caller", "step"])
    for file in seen:
        file.write_bytes(file.read_bytes()[:-9])
    assert verdict_and_compiled(0) == ("AC", [])  # the damaged files are made again


SLOW_TO_COMPILE = f"""
import time, numba
def spin(): pass
@numba.extending.overload(spin)
def _():
    end = time.process_time() + 5
    while time.process_time() < end: pass
    return lambda: None
n = int(input().split()[0])
class Own(Exception): pass
numba.njit(lambda: {{}})()
print("{ANSWER}")
"""


@pytest.mark.slow
@pytest.mark.parametrize("problem", ["series", "any"])
def test_compiling_is_left_out_of_a_programs_time(workspace, problem):
    workspace.write("a.py", SLOW_TO_COMPILE.format("spin()"))
    options = "--tests", workspace.sample(), "--problem", problem, "--time-limit", "4s"
    [run] = workspace.saved_runs("submit", "a.py", *options)
    assert (run["verdict"], run["message"]) == ("AC", "")


@pytest.mark.slow
def test_compiling_that_cannot_be_left_out_is_said(workspace):
    text = f"import numba, os\nx = os.urandom(8).hex()\nnumba.njit(lambda: x)()\nprint('{ANSWER}')"
    run = workspace.judge(workspace.write("a.py", text))
    assert run.verdict == "AC" and "includes numba's compiling" in run.message


def test_a_judged_run_cannot_add_to_what_is_kept(workspace):
    text = f"""
        import os
        for name in "POLYJUDGE_NEW_FUNCTIONS", "POLYJUDGE_FUNCTIONS":
            try:
                os.makedirs(os.environ[name], exist_ok=True)
                open(os.environ[name] + "/memo-0.nbc", "w").write(input())
            except OSError:
                pass
        print("{ANSWER}")
    """
    workspace.write("tests/2.in", SAMPLE)
    runs = workspace.judge_all(path := workspace.write("a.py", text))
    assert [run.verdict for run in runs] == ["AC", "AC"]
    assert not list(functions_folder(path).iterdir())
