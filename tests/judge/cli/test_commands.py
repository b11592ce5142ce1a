import json
import re
import shlex
import sys
import zipfile

import pytest
import typer
from typer.testing import CliRunner

from judge.cli.app import app
from tests.support import POLYJUDGE, ROOT, SAMPLE, SAMPLE_ANSWER, needs

FIXTURE = ROOT / "tests/fixtures/results-format-1.json"


def test_solve(workspace):
    assert workspace.run("solve", stdin=SAMPLE).stdout == SAMPLE_ANSWER
    path = workspace.write("in.txt", "4 3\n1 2 3 4 5\n1 2 3 4".encode("utf-16"))
    assert (
        workspace.run("solve", path, "--solution", "brent_kung/v2").stdout == "15 80 300 892 2069\n"
    )
    assert "standard input: line 1, column 1: n must" in workspace.refusal(
        "solve", stdin="9999999 1"
    )
    assert "did you mean naive/v" in workspace.refusal("solve", "--solution", "naive", stdin=SAMPLE)
    assert "absent: cannot read" in workspace.refusal("solve", "absent")


@pytest.mark.parametrize(
    "arguments", [["--help"], ["list"], ["report", FIXTURE, "--format", "html"]]
)
def test_commands_that_do_without_numba(workspace, arguments):
    result = workspace.run(*arguments, command=[sys.executable, "-X", "importtime", *POLYJUDGE[1:]])
    assert "judge.cli" in result.stderr and " numba" not in result.stderr


COMMANDS = typer.main.get_command(app).commands


@pytest.mark.parametrize("name", ["", *COMMANDS])
def test_each_help_ends_with_examples_that_parse(name):
    shown = CliRunner().invoke(app, [*name.split(), "--help"]).stdout
    _, examples = re.split(r"\n *Examples?:\n", shown)
    calls = [shlex.split(line.rpartition("|")[2]) for line in examples.splitlines()]
    assert calls and name in ("", *(call[1] for call in calls))
    for program, command, *arguments in calls:
        assert program == "polyjudge"
        COMMANDS[command].make_context(command, arguments)  # raises if they do not parse


def test_list(workspace):
    listing = workspace.run("list").stdout
    assert all(word in listing for word in ("brent_kung/v3", "library-checker", "c++", "usable"))


@pytest.mark.slow
def test_gen_writes_pairs_and_a_zip_for_luogu_that_submit_reads(workspace):
    workspace.write("s.yaml", "time_limit: 7s\ntests: [{n: [3, 200], m: 2}]")
    workspace.run("gen", "--suite", "s.yaml", "--out", "pairs")
    expected = workspace.run("solve", "pairs/n200_m2_1.in").stdout
    assert (workspace.folder / "pairs/n200_m2_1.out").read_text() == expected
    workspace.run("gen", "--suite", "s.yaml", "--out", "t.zip", "--with-limits")
    names = zipfile.ZipFile(workspace.folder / "t.zip").namelist()
    assert names == ["1.in", "1.out", "2.in", "2.out", "config.yml"]
    workspace.run("submit", "chunking/v4", "--tests", "t.zip", "--json", "r.json")
    results = json.loads((workspace.folder / "r.json").read_text())
    assert [test["time_limit"] for test in results["tests"]] == [7, 7]
    fields = "solution test verdict cpu_seconds wall_seconds memory_bytes message"
    assert set(results["runs"][0]) >= set(fields.split())


@pytest.mark.parametrize("name", ["a.py", pytest.param("a.cpp", marks=needs("g++"))])
@pytest.mark.slow
def test_a_starter_passes_and_is_ranked(workspace, name):
    workspace.run("new", name)
    ranked = name == "a.cpp"
    result = workspace.run("submit", name, "--quick", "--rank", "best" if ranked else "none")
    assert re.search(r"AC: (\d+) of \1 tests passed", result.stdout)
    assert bool(re.search(r"Rank \d of 5", result.stdout)) == ranked
    assert "exists already" in workspace.refusal("new", name)


@needs("g++")
@pytest.mark.parametrize(
    ("name", "most"),
    [
        ("assumes_zero_constant.py", 1),
        ("divides_by_slope.py", 2),
        ("overflow.cpp", 18),
        ("short_transform.cpp", 32),
    ],
)
@pytest.mark.slow
def test_stress_finds_and_shrinks_a_planted_fault(workspace, name, most):
    wrong = ROOT / "examples/wrong" / name
    result = workspace.run("stress", wrong, "--out", "found", "--budget", "3min", status=1)
    assert "Expected:" in result.stdout and "Got:" in result.stdout
    assert int((workspace.folder / "found/counterexample.in").read_text().split()[0]) <= most
    assert "WA" in workspace.run("submit", wrong, "--tests", "found", status=1).stdout


@pytest.mark.slow
def test_stress_on_a_right_solution_and_on_a_crash(workspace):
    assert "No failure" in workspace.run("stress", "chunking/v4", "--budget", "1s").stdout
    crash = workspace.function("def compose(f, g):\n    assert len(f) < 4\n    return horner(f, g)")
    assert "AssertionError" in workspace.run("stress", crash, status=1).stdout
    assert (workspace.folder / "counterexample.in").read_text() == "3 1\n0 0 0 0\n0 0\n"


@needs("gcc")
@pytest.mark.slow
def test_the_replay_of_a_counterexample_keeps_the_limits(workspace):
    workspace.c_program("SPIN(0.3); ANSWER();", "slow.c")
    limits = ["--time-limit", "50ms", "--memory-limit", "64MiB"]
    shown = workspace.run("stress", "slow.c", *limits, status=1).stdout
    replay = shlex.split(shown.rpartition("Replay it with: polyjudge")[2])
    assert replay[-4:] == limits and "TLE" in workspace.run(*replay, status=1).stdout


@needs("gcc")
def test_compare(workspace):
    workspace.c_program("SPIN(0.005); ANSWER();", "quick.c")
    workspace.c_program("SPIN(0.05); ANSWER();", "slow.c")
    workspace.c_program('puts("1");', "wrong.c")
    common = ["--tests", workspace.sample(), "--json", "r.json"]
    workspace.run("compare", "slow.c", "quick.c", *common)
    [comparison] = json.loads((workspace.folder / "r.json").read_text())["comparisons"]
    assert comparison["outcome"] == "faster"
    assert comparison["low"] <= comparison["ratio"] <= comparison["high"] < 1
    assert "WA" in workspace.run("compare", "slow.c", "wrong.c", *common, status=1).stdout
    assert not json.loads((workspace.folder / "r.json").read_text())["comparisons"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["kinoshita_li/v9"], "did you mean kinoshita_li/v"),
        (["naive/v1", "--time-limit", "2"], "--time-limit: '2' is not a number with a unit"),
        (["naive/v1", "--tests", "."], "no tests found"),
    ],
)
def test_bad_submissions(workspace, arguments, message):
    assert message in workspace.refusal("submit", *arguments)
