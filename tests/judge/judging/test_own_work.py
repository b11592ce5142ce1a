"""A run's figures hold its own work, all of it, and nothing else."""

import time

import pytest

from tests.support import ANSWER, MIB, SAMPLE, linux_only, needs

pytestmark = [linux_only, pytest.mark.slow]

LEAVES_A_NOTE = """
import mmap, os
{}
def compose(f, g):
    if f[1] == 9:
        {}
    return horner(f, g)
"""


def judge_twice(workspace, path, **options):
    workspace.write("tests/2.in", SAMPLE)
    runs = workspace.judge_all(path, workspace.sample(), **options)
    assert [run.verdict for run in runs] == ["AC", "AC"], [run.message for run in runs]
    return runs


@pytest.mark.parametrize(
    ("at_import", "in_a_run"),
    [
        ("os.mkdir('memo')", "os.mkdir('memo/note')"),
        ("open('memo', 'w').write('a')", "assert open('memo').read() == 'a'; os.remove('memo')"),
        ("memo = mmap.mmap(-1, 1)", "assert not memo[0]; memo[0] = 1"),
        (
            "memo = os.open('memo', os.O_RDWR | os.O_CREAT); os.remove('memo')",
            "assert not os.pread(memo, 1, 0); os.write(memo, b'1')",
        ),
    ],
    ids=["folder", "file", "mapping", "descriptor"],
)
def test_a_function_leaves_nothing_for_the_next_run(workspace, at_import, in_a_run):
    judge_twice(workspace, workspace.function(LEAVES_A_NOTE.format(at_import, in_a_run)))


@needs("gcc")
def test_a_program_leaves_nothing_in_shared_memory(workspace):
    note = f'"/dev/shm/{workspace.folder.name}"'
    body = f'if (fopen({note}, "r")) return 7; fopen({note}, "w"); ANSWER();'
    judge_twice(workspace, workspace.c_program(body))


@pytest.mark.parametrize("use", ["buffer[::4096] = 2", "buffer[::4096].sum()"])
def test_a_kept_buffer_counts_when_it_is_used(workspace, use):
    at_import = "import numpy; buffer = numpy.ones(200 << 20, 'u1')"
    path = workspace.function(LEAVES_A_NOTE.format(at_import, use))
    assert workspace.judge(path, mebibytes=128).verdict == "MLE"
    assert 190 * MIB < workspace.judge(path, mebibytes=256).memory_bytes < 230 * MIB


def test_a_buffer_that_every_call_uses_counts_once(workspace):
    text = """
        import numpy
        buffer = numpy.ones(600 << 20, "u1")
        def compose(f, g):
            buffer[::4096] = 2
            return horner(f, g)
    """
    run = workspace.judge(workspace.function(text), mebibytes=640)
    assert run.verdict == "AC", run.message
    assert run.memory_bytes > 590 * MIB


def test_a_kernel_that_only_one_large_shape_reaches_is_compiled_first(workspace):
    text = """
        import time, numba, solutions
        def slow_to_compile():
            end = time.process_time() + 2
            while time.process_time() < end: pass
        @numba.extending.overload(slow_to_compile)
        def _():
            slow_to_compile()
            return lambda: None
        kernel = numba.njit(lambda: slow_to_compile())
        def compose(f, g):
            if len(f) == 301 and len(g) == 18:
                kernel()
            return solutions.compose(f, g)
    """
    workspace.function(text)
    workspace.write("s.yaml", "time_limit: 1s\ntests: [{n: 300, m: 17}, {n: 400}]")
    runs = workspace.saved_runs("submit", "solution.py", "--suite", "s.yaml", "--rank", "none")
    assert [run["verdict"] for run in runs] == ["AC", "AC"]


def test_a_library_without_bytecode_is_compiled_first(workspace):
    lines = "".join(f"def f{i}(x): return [x + {i} for _ in x]\n" for i in range(15_000))
    workspace.write("library.py", lines)
    source = f"import library\nprint('{ANSWER}')"
    path = workspace.write("program.py", source)
    started = time.process_time()
    compile(lines, "library.py", "exec")
    compiling = time.process_time() - started
    for run in judge_twice(workspace, path):
        assert run.cpu_seconds < compiling / 2


def test_what_the_warm_up_compiles_costs_no_second_preparation(workspace):
    text = """
        import numba
        same = numba.njit(cache=True)(lambda f: f)
        def compose(f, g):
            return horner(same(f), g)
    """
    assert [run.message for run in judge_twice(workspace, workspace.function(text))] == ["", ""]
