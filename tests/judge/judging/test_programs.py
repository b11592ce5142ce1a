"""These tests check programs' verdicts. A limit is far from the time, unless it is under test."""

import time

import numpy as np
import pytest

from judge.common.errors import UsageError
from judge.submissions.kind import Kind
from tests.support import MIB, SAMPLE, SAMPLE_ANSWER, linux_only, needs, processes_in

pytestmark = needs("gcc")

TOUCH = "for (int i = 0; i < {count}; i++) {{ volatile char *p = malloc({size}); for (long j = 0; j < {size}; j += 4096) p[j] = 1; }} ANSWER();"  # noqa: E501


@pytest.mark.parametrize(
    ("body", "verdict", "message"),
    [
        ("ANSWER();", "AC", ""),
        ("ANSWER(); sleep(1000);", "TLE", "wall-clock cap of 2s"),
        ("int p[2]; char c; if (!pipe(p)) return read(p[0], &c, 1);", "TLE", "wall-clock"),
        ("raise(SIGSTOP); ANSWER();", "TLE", "wall-clock"),
        ("signal(SIGTERM, SIG_IGN); for (;;);", "TLE", ""),
        ("SPIN(0.503); ANSWER();", "TLE", ""),
        ('puts("1"); fflush(stdout); SPIN(0.6);', "TLE", ""),
        ('for (;;) puts("more");', "OLE", "of output"),
        ('signal(SIGXFSZ, SIG_IGN); for (;;) puts("more");', "OLE", ""),
        (r'puts("\xff\xfe\x80");', "WA", "expected 26"),
        ("assert(1 == 2);", "RE", "SIGABRT"),
        ('fputs("last words", stderr); ANSWER(); return 3;', "RE", "exit status 3\nlast words"),
        ('fputs("a note", stderr); ANSWER();', "AC", ""),
        ("return undeclared;", "CE", "undeclared"),
    ],
)
def test_verdicts(workspace, body, verdict, message):
    run = workspace.judge(workspace.c_program(body), seconds=0.5)
    assert run.verdict == verdict
    assert message in run.message


@pytest.mark.parametrize(
    "body",
    [
        TOUCH.format(count=1, size=2**32),
        TOUCH.format(count=10**6, size=2**14),
        TOUCH.format(count=1, size=70 * MIB),
        "fork(); fork();" + TOUCH.format(count=1, size=30 * MIB) + "sleep(5);",
    ],
)
def test_too_much_memory(workspace, body):
    run = workspace.judge(workspace.c_program(body), mebibytes=64)
    assert run.verdict == "MLE"
    assert 64 * MIB < run.memory_bytes < 1024 * MIB


def test_an_endless_error_stream_is_cut_off(workspace):
    body = "static char block[1 << 16]; for (;;) fwrite(block, 1, sizeof block, stderr);"
    assert workspace.judge(workspace.c_program(body)).verdict == "OLE"


@linux_only
@pytest.mark.parametrize("parent", ["sleep(1000);", "ANSWER();"])
def test_a_grandchild_in_its_own_session_is_timed_and_killed(workspace, parent):
    spin = (
        "if (!fork()) { setsid(); if (!fork()) { signal(SIGTERM, SIG_IGN); for (;;); } _exit(0); }"
    )
    workspace.c_program(spin + parent)
    arguments = ["submit", "solution.c", "--tests", workspace.sample(), "--time-limit", "1s"]
    result = workspace.run(*arguments, status=int(parent != "ANSWER();"))
    assert parent == "ANSWER();" or "TLE" in result.stdout
    assert not processes_in(workspace.temporary)
    assert not list(workspace.temporary.iterdir())


@linux_only
def test_children_that_nobody_waits_for_are_timed(workspace):
    child = "if (!fork()) { SPIN(0.3); _exit(0); } sleep(1);"
    run = workspace.judge(
        workspace.c_program(f"signal(SIGCHLD, SIG_IGN); {child} {child} ANSWER();")
    )
    assert run.cpu_seconds > 0.35


@linux_only
def test_the_memory_figure_is_the_solutions_own(workspace):
    ballast = np.ones(400 * MIB, np.uint8)
    run = workspace.judge(workspace.c_program("ANSWER();"))
    assert ballast.all() and 0 < run.memory_bytes < 5 * MIB


def test_the_stack_is_as_large_as_the_memory_limit(workspace):
    body = "volatile char a[100 << 20]; for (int i = sizeof a; i--;) a[i] = 1; ANSWER();"
    run = workspace.judge(workspace.c_program(body))
    assert run.verdict == "AC" and run.memory_bytes > 100 * MIB


def test_megabytes_of_right_answer(workspace):
    n = 400000
    workspace.write("big/1.in", f"{n} 1\n{'998244352 ' * (n + 1)}\n0 1\n")
    workspace.write("big/1.out", "998244352 " * (n + 1))
    program = workspace.c_program(f'for (int i = 0; i <= {n}; i++) printf("998244352 ");')
    assert workspace.judge(program, tests=workspace.folder / "big").verdict == "AC"


def test_a_program_is_handed_the_clean_form(workspace):
    workspace.write("odd/1.in", SAMPLE.replace(" ", "\t").replace("\n", "\r\n").encode("utf-16"))
    program = workspace.write(
        "p.py", f"assert open(0).read() == {SAMPLE!r}\nprint({SAMPLE_ANSWER!r})"
    )
    assert workspace.judge(program, tests=workspace.folder / "odd").verdict == "AC"


@needs("g++")
def test_a_build_is_cached_by_all_its_content_wherever_it_lives(workspace):
    header = workspace.write(
        "我的 解法/lib/答案.hpp", f"#define ANSWER {SAMPLE_ANSWER.strip()!r}".replace("'", '"')
    )
    text = '#include <cstdio>\n#include "lib/答案.hpp"\n'
    text += "#ifdef ONLINE_JUDGE\nint main() { puts(ANSWER); }\n#endif"
    program = workspace.write("我的 解法/a b.cpp", f"{text}\n// {time.time()}")
    assert workspace.judge(program).verdict == "AC"
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("judge.submissions.build._BUILD_AND_PRINT", "exit 1")
        assert workspace.judge(program).verdict == "AC"
    header.write_text('#define ANSWER "1"')
    assert workspace.judge(program).verdict == "WA"


@needs("rustc")
def test_rust_with_a_module(workspace):
    workspace.write("answer.rs", f'pub const TEXT: &str = "{SAMPLE_ANSWER.strip()}";')
    program = workspace.write(
        "my solution.rs", 'mod answer;\nfn main() { println!("{}", answer::TEXT); }'
    )
    run = workspace.judge(program)
    assert run.verdict == "AC", run.message


def test_any_executable(workspace):
    script = workspace.write("script", f"#!/bin/sh\necho {SAMPLE_ANSWER}")
    with pytest.raises(UsageError, match="chmod"):
        workspace.judge(script)
    script.chmod(0o755)
    assert workspace.judge(script).verdict == "AC"


def test_a_language_of_the_users_own(workspace, monkeypatch):
    table = """
        shell: {suffixes: [.shell], run: [sh, "{source}"]}
        absent: {suffixes: [.abs], build: [no-such-compiler, "{source}"]}
    """
    monkeypatch.setenv("POLYJUDGE_LANGUAGES", str(workspace.write("languages.yaml", table)))
    assert workspace.judge(workspace.write("a.shell", f"echo {SAMPLE_ANSWER}")).verdict == "AC"
    with pytest.raises(UsageError, match="needs no-such-compiler"):
        workspace.judge(workspace.write("a.abs", ""))


def test_python_that_reads_its_input_is_a_program_unless_told(workspace):
    path = workspace.function("compose = horner\nif __name__ == '__main__':\n    print(input())")
    assert workspace.judge(path).verdict == "WA"
    assert workspace.judge(path, kind=Kind.FUNCTION).verdict == "AC"
