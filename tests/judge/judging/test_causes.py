"""These tests check that the message of a failed run names its cause."""

import subprocess

import pytest

from tests.support import ANSWER, POLYJUDGE, SAMPLE, linux_only, needs

pytestmark = needs("gcc")


def test_the_first_failure_is_shown_with_both_ends_of_its_standard_error(workspace):
    body = 'for (int i = 0; i < 99999; i++) fprintf(stderr, "line %d\\n", i); puts("7 7");'
    arguments = ["submit", workspace.c_program(body), "--tests", workspace.sample()]
    shown = workspace.run(*arguments, status=1).stdout
    expected = SAMPLE.splitlines()[1], ANSWER, "1.out", "7 7", "line 0\n", "line 99998"
    assert all(text in shown for text in expected) and len(shown.splitlines()) < 60
    [run] = workspace.saved_runs(*arguments, status=1)
    assert run["stderr"].startswith("line 0\n") and run["stderr"].endswith("line 99998")


def test_the_first_line_of_a_long_crash_report_survives(workspace):
    body = 'for (int i = 0; i < 999; i++) fputs(i ? "legend\\n" : "the cause\\n", stderr); abort();'
    assert "the cause" in workspace.judge(workspace.c_program(body)).message


@pytest.mark.parametrize(
    ("body", "is_named"),
    [
        ('freopen("a.out", "w", stdout); ANSWER();', True),
        ('freopen("a.in", "r", stdin); puts("1");', True),
        ('\n#ifndef ONLINE_JUDGE\nfreopen("a.in", "r", stdin);\n#endif\nputs("1");', False),
    ],
)
def test_a_left_over_freopen(workspace, body, is_named):
    run = workspace.judge(workspace.c_program(body))
    assert run.verdict == "WA" and ("freopen" in run.message) == is_named


@pytest.mark.parametrize("name", ["a.c", "a.py", "header.h"])
def test_a_source_in_utf_16(workspace, name):
    path = workspace.write(name, "int x;".encode("utf-16"))
    main = workspace.c_program('\n#include "header.h"\n') if name == "header.h" else path
    run = workspace.judge(main)
    assert run.verdict == "CE" and f"{path} is saved as UTF-16" in run.message


@linux_only
def test_a_build_that_outgrows_its_space(workspace, monkeypatch):
    monkeypatch.setattr("judge.submissions.build.BUILD_SCRATCH_BYTES", 2**20)
    run = workspace.judge(workspace.c_program("static volatile int a[999999] = {1}; return a[1];"))
    assert run.verdict == "CE" and "1MiB of scratch space" in run.message


@linux_only
@needs("unshare")
def test_a_cache_on_a_noexec_mount_is_the_judges_fault(workspace):
    cache = workspace.write("cache/file", "").parent
    mount = f'mount -t tmpfs -o noexec none "{cache}" && exec "$@"'
    wrapper = ["unshare", "--map-root-user", "--mount", "sh", "-c", mount, "sh"]
    if subprocess.run([*wrapper, "true"]).returncode:
        pytest.skip("needs a private mount")
    arguments = ["submit", workspace.c_program("ANSWER();"), "--tests", workspace.sample()]
    options = {"command": [*wrapper, *POLYJUDGE], "env": {"POLYJUDGE_CACHE": str(cache)}}
    assert "noexec" in workspace.run(*arguments, status=3, **options).stdout
