import os
import time

import pytest

from tests.support import needs, spinning, wait_until


def entry(workspace, kind, digit, days_unused):
    path = workspace.write(f"cache/{kind}/{digit * 64}", bytes(2**20))
    os.utime(path, (time.time() - days_unused * 86400,) * 2)
    return path


def test_the_least_recently_used_go_first_and_only_ours(workspace):
    old, middle, new = (entry(workspace, "tests", str(x), 9 - x) for x in range(3))
    theirs = workspace.write("cache/tests/mine.in", "1")
    environment = {"POLYJUDGE_CACHE": str(workspace.folder / "cache")}
    assert "3MiB in 3 entries" in workspace.run("cache", env=environment).stdout
    workspace.run("cache", "--prune", "2MiB", env=environment)
    assert [path.exists() for path in (old, middle, new)] == [False, True, True]
    workspace.write("s.yaml", "tests: [{n: 3}]")
    workspace.run(
        "gen",
        "--suite",
        "s.yaml",
        "--out",
        "t",
        env=environment | {"POLYJUDGE_CACHE_SIZE": "1.5MiB"},
    )
    assert [path.exists() for path in (middle, new)] == [False, True]
    workspace.run("cache", "--prune", "0", env=environment)
    assert list(theirs.parent.iterdir()) == [theirs]


def test_a_command_that_outgrows_the_cache_says_so(workspace):
    workspace.write("s.yaml", "problem: any\ntests: [{path: given}]")
    for name in "1.in", "1.out":
        workspace.write(f"given/{name}", name * 2**19)
    environment = {"POLYJUDGE_CACHE": str(workspace.folder / "c"), "POLYJUDGE_CACHE_SIZE": "1MiB"}
    result = workspace.run("gen", "--suite", "s.yaml", "--out", "t", env=environment)
    assert "set POLYJUDGE_CACHE_SIZE=1GiB" in result.stderr


@needs("gcc")
@pytest.mark.slow
def test_a_running_judge_keeps_what_it_uses(workspace):
    environment = {"POLYJUDGE_CACHE": str(workspace.folder / "cache")}
    workspace.write("tests/2.in", (workspace.sample() / "1.in").read_bytes())
    program = workspace.c_program("SPIN(1.5); ANSWER();")
    workspace.run(
        "submit", program, "--tests", "tests", "--time-limit", "10ms", env=environment, status=1
    )
    unused = entry(workspace, "tests", "a", 0)
    for path in (workspace.folder / "cache").glob("[a-z]*/*"):
        os.utime(path, (0, 0))
    with workspace.start("submit", program, "--tests", "tests", env=environment) as judge:
        wait_until(lambda: spinning(workspace.folder))
        assert "in use" in workspace.run("cache", "--prune", "0", env=environment).stderr
        judge.communicate()
    assert judge.returncode == 0 and not unused.exists()
