"""A user's own columns and parameters, in the tables and at the gate."""

import json

import numpy as np
import pytest

from solutions.built_ins import built_in
from tests.support import P, by_big_integers, commit_all, linux_only, needs

pytestmark = [linux_only, needs("gcc")]

TUNED = "SPIN(0.001 * (WAIT - 3) * (WAIT - 3) * 10); ANSWER();"


def saved(workspace):
    return json.loads((workspace.folder / "results/results.json").read_text())


def suite_of(workspace, solutions):
    workspace.sample()
    return "--suite", workspace.write("s.yaml", f"solutions: {solutions}\ntests: [{{path: tests}}]")


@pytest.mark.slow
@pytest.mark.parametrize("algorithm", ["chunking", "brent_kung"])
@pytest.mark.parametrize("version", ["v1", "v2", "v3", "v4"])
def test_a_built_in_is_right_with_any_block(algorithm, version):
    compose, random = built_in("series", f"{algorithm}/{version}"), np.random.default_rng(0)
    for n, m in (1, 1), (2, 2), (70, 70), (90, 5):
        f, g = random.integers(0, P, n), random.integers(0, P, m)
        for block in 1, 2, 3, 7, 8, 33, n, n + 1, 10**12:
            assert compose(f, g, block=block).tolist() == by_big_integers(f, g, n), (n, m, block)


@pytest.mark.slow
def test_named_files_join_the_tables_of_their_versions(workspace):
    workspace.c_program("SPIN(0.04); ANSWER();", "a.c")
    workspace.c_program("SPIN(0.01); ANSWER();", "b.c")
    own = "{file: a.c, name: Mine, version: v1}, {file: b.c, name: Mine, version: v10}"
    suite = suite_of(workspace, f"['kino*/v1', {own}]")
    shown = workspace.run("tables", *suite, "--repeat", 1, "--verbose").stdout
    places = [(x["name"], x["table"][:10], x["column"]) for x in saved(workspace)["solutions"]]
    assert places == [
        ("kinoshita_li/v1", "version 1,", "Kinoshita-Li"),
        ("Mine/v1", "version 1,", "Mine"),
        ("Mine/v10", "version 10", "Mine"),
    ]
    assert any(line.split()[:2] == ["Mine/v1", "Mine/v10"] for line in shown.splitlines())
    assert len({solution["sha256"] for solution in saved(workspace)["solutions"]} - {""}) == 3


def test_a_narrowed_resume_keeps_the_rest_or_names_it(workspace):
    for name in "abcd":
        workspace.c_program("ANSWER();", f"{name}.c")
    options = *suite_of(workspace, "[a.c, b.c, c.c]"), "--repeat", 1
    workspace.run("tables", *options, "--with", "d.c")
    before = saved(workspace)
    for name in "ac":
        workspace.c_program("ANSWER(); return 0;", f"{name}.c")
    said = workspace.run("tables", *options, "--resume", "--only", "a.c").stderr
    after = saved(workspace)
    assert [run["solution"] for run in after["runs"]] == ["a.c", "b.c"]
    assert after["runs"][1] in before["runs"] and after["runs"][0] not in before["runs"]
    assert "left out of the saved reports" in said and "c.c" in said and "d.c" in said
    hashes = [[x["sha256"] for x in results["solutions"][:2]] for results in (before, after)]
    assert hashes[0][0] != hashes[1][0] and hashes[0][1] == hashes[1][1]


@pytest.mark.slow
@pytest.mark.parametrize("command", ["tables", "submit", "compare"])
def test_the_best_value_is_named(workspace, command):
    workspace.c_program(TUNED, "a.c")
    own = {"tables": ["--repeat", 4], "submit": ["a.c"], "compare": ["a.c", "a.c"]}[command]
    options = *own, *suite_of(workspace, "[a.c]"), "--param", "WAIT=1,3,6"
    *_, table = workspace.run(command, *options).stdout.partition("best parameters for a.c")
    words = table.splitlines()[3].split()
    assert (words[1], words[3], len(words)) == ("WAIT=3", "WAIT=1", 5)


@pytest.mark.slow
def test_each_kind_of_solution_gets_its_parameter(workspace):
    workspace.function(
        "def compose(f, g, k):\n    assert k in (2, 0.5, 'x')\n    return horner(f, g)"
    )
    workspace.write("program.py", "import os\nraise SystemExit(os.environ['k'])\ninput()")
    suite = suite_of(workspace, "[solution.py, program.py, kinoshita_li/v1]")
    workspace.run("tables", *suite, "--param", "k=2,0.5,x", "--repeat", 1, status=1)
    endings = {run["solution"]: run["message"][-3:].strip() for run in saved(workspace)["runs"]}
    assert endings.pop("kinoshita_li/v1") == "" and len(endings) == 6
    for value in "2", "0.5", "x":
        assert endings[f"solution.py[k={value}]"] == ""
        assert endings[f"program.py[k={value}]"].endswith(value)


def test_each_macro_must_count_and_no_variable_may_hide_one(workspace):
    workspace.c_program(f"\n#define IDLE 3\n{TUNED}", "a.c")
    options = *suite_of(workspace, "[a.c]"), "--param", "WAIT=1,2"
    assert "every value of IDLE" in workspace.refusal("tables", *options, "--param", "IDLE=1,2")
    assert "both a parameter" in workspace.refusal("tables", *options, "--env", "WAIT=1")


def test_a_truth_value_arrives_as_one(workspace):
    workspace.function("def compose(f, g, k):\n    assert k is False\n    return horner(f, g)")
    workspace.c_program("\n#if k\nANSWER();\n#endif\n", "a.c")
    listed = "[{file: solution.py, params: {k: false}}, {file: a.c, params: {k: true}}]"
    workspace.run("tables", *suite_of(workspace, listed), "--repeat", 1)
    assert {run["verdict"] for run in saved(workspace)["runs"]} == {"AC"}


@pytest.mark.parametrize(
    ("solutions", "parameter", "message"),
    [
        ("[a.c, naive/v1]", "block=1,2", "no solution here takes it"),
        ("[chunking/v1]", "block=0", "a whole number"),
        ("[a.c]", "WAIT", "as in block=16,32"),
        ("[a.c]", "WAIT=1,1", "all different"),
        ("[fixed.c]", "WAIT=1,2", "inside #ifndef"),
        ("[fixed.c]", "WAIT=1", "inside #ifndef"),
        ("[a.c, {file: naive/v1, params: {block: 2}}]", "WAIT=1", "takes no parameter block"),
        ("[{file: a.c, name: A}, {file: fixed.c, name: A}]", "WAIT=1", "would be named A"),
        ("[{file: a.c, vesion: v1}]", "WAIT=1", "did you mean version"),
    ],
)
def test_refusals(workspace, solutions, parameter, message):
    workspace.c_program(TUNED, "a.c")
    workspace.c_program(f"\n#define WAIT 3\n{TUNED}", "fixed.c")
    options = *suite_of(workspace, solutions), "--param", parameter
    assert message in workspace.refusal("tables", *options)


@pytest.mark.slow
@needs("git")
def test_the_gate_sees_a_change_of_a_columns_parameter(workspace):
    workspace.c_program(TUNED, "a.c")
    column = "[{{file: a.c, name: Mine, params: {{WAIT: {}}}}}]"
    suite = suite_of(workspace, column.format(4))
    commit_all(workspace.folder)
    assert "1 unchanged" in workspace.run("check", *suite, "--against", "HEAD").stdout
    suite_of(workspace, column.format(6))
    assert "slower" in workspace.run("check", *suite, "--against", "HEAD", status=1).stdout
