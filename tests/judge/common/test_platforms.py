"""These tests imitate other systems, with mocks that each Python process loads as it starts."""

import os
import platform
import subprocess
import sys

import pytest

from judge.common import platforms
from tests.support import ROOT, SAMPLE, SAMPLE_ANSWER, linux_only, needs

WINDOWS = """
import os, signal, sys
import platformdirs, psutil  # which have their own code for Windows
del signal.SIGHUP, signal.SIGSTOP, os.fork, os.statvfs, os.getuid
sys.modules["fcntl"] = sys.modules["resource"] = None
"""
NOT_LINUX = """
import resource
from judge.common import platforms
platforms.IS_LINUX = False
def setrlimit(kind, limits, real=resource.setrlimit):
    if kind == resource.RLIMIT_STACK:
        raise ValueError("current limit exceeds maximum limit")
    real(kind, limits)
resource.setrlimit = setrlimit
"""
OLD_KERNEL = """
import os
real = os.uname()
os.uname = lambda: os.uname_result((*real[:2], "6.8.0", *real[3:]))
"""


def mock(workspace, text):
    return {"PYTHONPATH": str(workspace.write("mock/sitecustomize.py", text).parent)}


def mock_in_supervisors_too(workspace, text):
    """Supervisors put the user's path last, where Debian's own sitecustomize would hide a mock."""
    supervisor = f"{text}\nfrom judge.execution.supervisor import main\nmain()"
    start = f"from judge.execution import sandbox\nsandbox.SUPERVISOR = ['-c', {supervisor!r}]"
    return mock(workspace, f"{text}\n{start}")


@pytest.mark.slow
def test_windows(workspace):
    environment = mock(workspace, WINDOWS)
    workspace.write("s.yaml", "tests: [{n: 200}]")
    results = ROOT / "tests/fixtures/results-format-1.json"
    for arguments in ["--help"], ["list"], ["new", "a.py"], ["report", results], ["cache"]:
        workspace.run(*arguments, env=environment)
    assert workspace.run("solve", stdin=SAMPLE, env=environment).stdout == SAMPLE_ANSWER
    workspace.run(
        "gen", "--suite", "s.yaml", "--out", "t", env=environment | {"POLYJUDGE_CACHE": "c"}
    )
    assert len((workspace.folder / "t/n200_1.out").read_text().split()) == 201
    for arguments in (
        ["tables"],
        ["check"],
        ["submit", "a.py"],
        ["stress", "a.py"],
        ["compare", "a", "b"],
    ):
        assert "WSL" in workspace.refusal(*arguments, env=environment)


@needs("gcc")
@pytest.mark.slow
def test_judging_with_nothing_that_only_linux_has(workspace):
    workspace.sample()
    workspace.function("compose = horner")
    workspace.c_program("ANSWER();", "right.c")
    workspace.c_program("for (;;);", "slow.c")
    suite = "time_limit: 1s\nsolutions: [right.c, slow.c, solution.py]\n"
    suite += "tests: [{path: tests}, {path: tests}]"
    workspace.write("s.yaml", suite + "\ncheck: {expect: {slow.c: TLE}}")
    result = workspace.run(
        "check", "--suite", "s.yaml", env=mock_in_supervisors_too(workspace, NOT_LINUX)
    )
    assert "the sandbox is incomplete" in result.stderr


def test_apples_compiler(monkeypatch):
    monkeypatch.setattr(platforms, "IS_MACOS", True)
    monkeypatch.setattr(platform, "machine", lambda: "arm64")
    command = platforms.adapted_build(["g++", "-march=native", "a.cpp"])
    assert command[1] == "-mcpu=native" and command[-1] == "-std=gnu++17" and "stack" in command[-2]
    assert platforms.peak_memory_unit() == 1


def test_arm_processors_are_told_apart(workspace, monkeypatch):
    names = set()
    for parts in ["0xd0c"], ["0xd40"], ["0xd40", "0xd0c"]:
        cores = (
            f"Features\t: fp asimd\nCPU implementer\t: 0x41\nCPU part\t: {x}\n\n" for x in parts
        )
        monkeypatch.setattr(
            platforms, "CPU_INFORMATION", workspace.write("cpuinfo", "".join(cores))
        )
        names.add(platforms.processor_name())
    assert len(names) == 3 and platforms.processor_features() == ["fp", "asimd"]


@linux_only
@needs("gcc")
def test_the_limit_on_threads_on_an_old_kernel(workspace):
    workspace.sample()
    body = "pthread_t t; for (int i = 0; i < 2000; i++) assert(!pthread_create(&t, 0, idle, 0));"
    source = workspace.c_program(body + "sleep(1); ANSWER();").read_text()
    head = "#include <pthread.h>\nint pause(void);\nvoid* idle(void* x) { pause(); return x; }\n"
    arguments = "submit", workspace.write("solution.c", head + source), "--tests", "tests"
    environment = mock_in_supervisors_too(workspace, OLD_KERNEL)
    assert " RE " in workspace.run(*arguments, status=1, env=environment).stdout
    if os.geteuid() == 0:
        assert "faster than they are counted" in workspace.refusal(
            *arguments, "--require-confinement", env=environment
        )


@pytest.mark.slow
def test_the_library_with_numbas_compiler_switched_off(tmp_path):
    script = "import solutions; print(solutions.compose([1] * 99, [0, 1, 1])[:7])"
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1", "POLYJUDGE_CACHE": str(tmp_path)}
    shown = subprocess.check_output([sys.executable, "-c", script], env=environment, text=True)
    assert shown.split() == ["[", "1", "1", "2", "3", "5", "8", "13]"]


def test_the_version_and_a_missing_argument(workspace):
    assert workspace.run("--version").stdout.startswith("polyjudge ")
    assert "Missing argument" in workspace.refusal("submit")
