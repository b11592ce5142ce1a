import json
import os
import re
import resource
import shutil
import signal
import subprocess
from collections import Counter

import pytest

from judge.common.files import sha256
from tests.support import (
    POLYJUDGE,
    SAMPLE_ANSWER,
    linux_only,
    needs,
    processes_in,
    wait_until,
)

pytestmark = [needs("gcc"), pytest.mark.slow]

ROUNDS = ["tables", "--suite", "s.yaml", "--out", "out"]
TABLES = [*ROUNDS, "--repeat", "1"]


def saved(workspace):
    return json.loads((workspace.folder / "out/results.json").read_text())


def journalled(workspace):
    path = workspace.folder / "out/journal.jsonl"
    return path.read_text().count('"run"') if path.exists() else 0


def done_by(result):
    return re.findall(r"^\[\d+/\d+\] (\S+ \S+):", result.stderr, re.M)


@pytest.fixture
def two(workspace):
    workspace.c_program("usleep(50000); ANSWER();", "a.c")
    workspace.c_program("ANSWER();", "b.c")
    workspace.sample()
    workspace.write("s.yaml", "solutions: [a.c, b.c]\ntests: [{path: tests}]")
    return workspace


@pytest.mark.parametrize(("stop", "jobs"), [(signal.SIGKILL, 1), (signal.SIGINT, 2)])
def test_a_resumed_run_ends_with_each_job_once(two, stop, jobs):
    arguments = [*TABLES, "--repeat", 40, "--jobs", jobs]
    with two.start(*arguments) as judge:
        wait_until(lambda: journalled(two) >= 5)
        judge.send_signal(stop)
        reported = judge.communicate()[1].count(": AC")
    kept = journalled(two)
    assert reported <= kept < 80
    wait_until(lambda: not processes_in(two.temporary))
    assert len(done_by(two.run(*arguments, "--resume"))) == 80 - kept
    assert Counter(run["solution"] for run in saved(two)["runs"]) == {"a.c": 40, "b.c": 40}
    assert saved(two)["complete"] and journalled(two) == 80


def test_only_what_has_changed_is_done_again(workspace):
    workspace.function("", "helper.py")
    workspace.write("a.py", "from helper import horner as compose")
    workspace.function("compose = horner  # no exec, so helper.py is no part of it", "b.py")
    workspace.write("say.h", "#define SAY ANSWER")
    workspace.c_program('\n#include "say.h"\nSAY();', "c.c")
    suite = """
        solutions: [a.py, b.py, c.c]
        tests: [{path: tests}, {n: 3, name: n, seed: %s, time_limit: %s}]
    """
    workspace.sample()

    def resumed(seed=1, limit="9s"):
        workspace.write("s.yaml", suite % (seed, limit))
        return sorted(done_by(workspace.run(*TABLES, "--resume", status=1)))

    assert len(resumed()) == 6
    before = saved(workspace)["runs"]
    assert resumed() == [] and saved(workspace)["runs"] == before
    workspace.function("# edited", "helper.py")
    workspace.write("say.h", "#define SAY ANSWER // edited")
    assert resumed() == ["a.py 1", "a.py n_1", "c.c 1", "c.c n_1"]
    assert resumed(seed=2) == resumed(limit="8s") == ["a.py n_1", "b.py n_1", "c.c n_1"]


def test_a_journal_that_cannot_grow_loses_nothing(two):
    two.run(*TABLES)  # builds
    arguments = [*TABLES, "--repeat", "30"]
    full = subprocess.run(
        [*POLYJUDGE, *arguments],
        cwd=two.folder,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (9000, 9000)),
        capture_output=True,
        text=True,
    )
    assert full.returncode == 3 and "--resume goes on" in full.stderr
    assert "Traceback" not in full.stderr and len(saved(two)["runs"]) in (2, len(done_by(full)))
    assert len(done_by(two.run(*arguments, "--resume"))) == 60 - len(done_by(full)) < 60
    assert done_by(two.run(*arguments, "--resume")) == []


@linux_only
@needs("unshare")
def test_a_full_disk_is_not_a_solutions_fault(two):
    two.c_program("for (int i = 0; i < 200000; i++) putchar(' ');", "a.c")
    two.run(*TABLES, status=1)
    mount = f'mount -t tmpfs -o size=64k none "{two.temporary}" && exec "$@"'
    wrapper = ["unshare", "--map-root-user", "--mount", "sh", "-c", mount, "sh"]
    if subprocess.run([*wrapper, "true"]).returncode:
        pytest.skip("needs a private mount")
    two.run(*TABLES, command=[*wrapper, *POLYJUDGE], status=3)
    assert saved(two)["runs"][0]["verdict"] == "JE" and "full" in saved(two)["runs"][0]["message"]
    assert "a.c 1" in done_by(two.run(*TABLES, "--resume", status=1))


def test_machines_are_mixed_only_on_request_and_the_report_says_so(two):
    two.run(*TABLES)
    other, more = {"env": {"NUMBA_CPU_NAME": "generic"}}, [*TABLES, "--resume", "--repeat", 2]
    assert "another kind of machine" in two.refusal(*more, **other)
    assert "different kinds of machine" in two.run(*more, "--mix-machines", **other).stdout
    results = saved(two)
    assert {run["machine"] for run in results["runs"]} == set(results["machines"])
    assert len(results["machines"]) == 2


def test_a_second_judge_leaves_the_folder_alone(two):
    with two.start(*TABLES, "--repeat", 10000) as first:
        wait_until(lambda: journalled(two))
        assert "another judge" in two.refusal(*TABLES)
        first.terminate()
        first.communicate()
    kept = journalled(two)
    two.run(*TABLES)
    assert (two.folder / "out/journal.previous.jsonl").read_text().count('"run"') == kept


def after_some_runs(workspace, harm):
    """Returns the verdicts of a run that met with harm, in a cache of its own."""
    cache = workspace.folder / "cache"
    with workspace.start(*TABLES, "--repeat", 25, env={"POLYJUDGE_CACHE": str(cache)}) as judge:
        wait_until(lambda: journalled(workspace) >= 4)
        harm(cache)
        judge.communicate()
    return Counter(run["verdict"] for run in saved(workspace)["runs"])


@pytest.mark.parametrize("checker", ["", "check.c"])
def test_a_build_that_vanishes_is_made_again(two, checker):
    two.write("check.c", "int main(void) { return 0; }")
    suite = (two.folder / "s.yaml").read_text()
    two.write("s.yaml", suite + f"\nproblem: any\nchecker: {checker}" * bool(checker))
    assert after_some_runs(two, lambda cache: shutil.rmtree(cache / "builds")) == {"AC": 50}


@pytest.mark.parametrize("harm", ["cache", "answer", "module"])
def test_what_cannot_be_made_again_is_the_judges_error_until_it_is_resumed(two, harm):
    module = two.write("words.py", text := f"TEXT = {SAMPLE_ANSWER!r}")
    two.write("b.py", "from words import TEXT\nprint(TEXT, input()[:0])")
    two.write("s.yaml", "solutions: [a.c, b.py]\ntests: [{path: tests}]")
    answer = sha256(SAMPLE_ANSWER.encode())
    harms = {
        "cache": lambda cache: shutil.rmtree(cache, ignore_errors=True),
        "answer": lambda cache: (cache / "tests" / answer).write_text("1 2 3 4 5 6\n"),
        "module": lambda _: module.unlink(),
    }
    assert set(after_some_runs(two, harms[harm])) == {"AC", "JE"}
    module.write_text(text)
    two.run(*TABLES, "--repeat", 25, "--resume")
    assert [run["verdict"] for run in saved(two)["runs"]] == ["AC"] * 50


@pytest.mark.parametrize("jobs", [1, pytest.param(2, marks=pytest.mark.slow)])
def test_rounds_are_taken_in_turns_and_a_resumed_run_adds_none(two, jobs):
    two.c_program("SPIN(0.01); ANSWER();", "a.c")
    two.c_program('puts("1");', "wrong.c")
    two.write("tests/2.in", (two.folder / "tests/1.in").read_text())
    two.write("s.yaml", "solutions: [a.c, b.c, wrong.c]\ntests: [{path: tests}]")
    arguments = [*ROUNDS, "--jobs", jobs, "--budget", "5s"]
    two.run(*arguments, status=1)
    runs = saved(two)["runs"]
    turns = {x: [r["turn"] for r in runs if r["solution"] == x] for x in ("a.c", "b.c", "wrong.c")}
    assert len(set(turns["a.c"]) & set(turns["b.c"])) >= 6 and len(turns["wrong.c"]) == 2
    assert (two.folder / "out/cells.csv").read_text().count("\n") == 5
    two.run(*arguments, "--resume", status=1)
    assert sorted(map(str, saved(two)["runs"])) == sorted(map(str, runs))
    two.run(*ROUNDS, "--budget", "0s", status=1)
    assert len(saved(two)["runs"]) == 6
    assert "no --budget to spend" in two.refusal(*TABLES, "--budget", "1s")


def test_two_judges_share_a_cold_cache(two):
    cache = {"POLYJUDGE_CACHE": str(two.folder / "cache")}
    judges = [two.start(*TABLES, "--out", f"out{i}", env=cache) for i in range(2)]
    assert [(judge.communicate(), judge.returncode)[1] for judge in judges] == [0, 0]


@linux_only
@pytest.mark.skipif(
    len(getattr(os, "sched_getaffinity", lambda _: [])(0)) < 2, reason="needs two cores"
)
def test_jobs_are_pinned_and_kept_within_memory(workspace):
    body = """
        char line[999];
        FILE *status = fopen("/proc/self/status", "r");
        while (fgets(line, 999, status)) if (strstr(line, "Cpus_allowed_list")) fputs(line, stderr);
        return 1;
    """
    for name in "ab":
        workspace.c_program(body, f"{name}.c")
    workspace.sample()
    workspace.write("s.yaml", "solutions: [a.c, b.c]\nmemory_limit: 64MiB\ntests: [{path: tests}]")
    workspace.run(*TABLES, "--jobs", 2, "--repeat", 2, status=1)
    assert all(run["message"].split()[-1].isdigit() for run in saved(workspace)["runs"])
    workspace.write("s.yaml", "solutions: [a.c]\nmemory_limit: 1000GiB\ntests: [{path: tests}]")
    assert "running 1 at a time" in workspace.run(*TABLES, "--jobs", 2, status=1).stderr


def test_a_folder_of_submissions_is_ranked_and_none_stops_the_rest(workspace):
    workspace.c_program("SPIN(0.3); ANSWER();", "class/a slow.c")
    workspace.function("compose = horner", "class/right.py")
    workspace.c_program("ANSWER();", "class/z quick.c")
    workspace.write("class/syntax.py", "def compose(:")
    workspace.write("class/essay.docx", b"PK\xff")
    workspace.write("class/.hidden.c", "")
    (workspace.folder / "class/gone.cpp").symlink_to("nowhere")
    workspace.sample()
    for listed, count in (("class", 6), ("'**/*.c'", 2)):
        workspace.write("s.yaml", f"solutions: [{listed}]\ntests: [{{path: tests}}, {{n: 3}}]")
        ranks = re.findall(
            r"^(\d) +class/(.+?) +(\d)/2", workspace.run(*TABLES, status=1).stdout, re.M
        )
        assert len(ranks) == count
        passing = [("right.py", "2")] * (count == 6) + [("z quick.c", "1"), ("a slow.c", "1")]
        assert [rank[1:] for rank in ranks[: len(passing)]] == passing
    workspace.write("s.yaml", "solutions: ['class/*.rs']\ntests: [{n: 3}]")
    assert "line 1: solutions: class/*.rs has no files" in workspace.refusal(*TABLES)


def test_no_edit_to_what_the_toolchain_read_leaves_a_stale_run(workspace):
    workspace.write("headers/say", "#define SAY ANSWER")
    workspace.c_program("\n#include <say>\nSAY();", "a.c")
    workspace.write("lib/computed.py", f"TEXT = {SAMPLE_ANSWER!r}")
    workspace.write("pasted.py", "")
    text = """
        import importlib, sys
        exec(open(sys.path[0] + "/pasted.py").read())
        print(importlib.import_module("comp" + "uted").TEXT, input()[:0])
    """
    workspace.write("b.py", text)
    workspace.sample()
    workspace.write("s.yaml", "solutions: [a.c, b.py]\ntests: [{path: tests}]")

    def redone_after(name, text=""):
        workspace.write(name, text)
        paths = {"CPATH": "headers", "PYTHONPATH": "lib"}
        return done_by(workspace.run(*TABLES, "--resume", env=paths))

    assert redone_after("unused.py") == ["a.c 1", "b.py 1"]
    assert redone_after("lib/unused.py") == redone_after("unused.h") == []
    assert redone_after("headers/say", "#define SAY ANSWER // edited") == ["a.c 1"]
    for name in "lib/computed.py", "computed.py", "pasted.py":  # the second hides the first
        assert redone_after(name, f"TEXT = {SAMPLE_ANSWER!r}  # {name}") == ["b.py 1"]


def test_runs_during_which_a_file_was_edited_are_not_kept(two):
    arguments, original = [*TABLES, "--repeat", 40], (two.folder / "b.c").read_text()
    with two.start(*arguments) as judge:
        wait_until(lambda: journalled(two) >= 2)
        two.write("b.c", original)
        judge.communicate()
    assert {job.split()[0] for job in done_by(two.run(*arguments, "--resume"))} == {"b.c"}


def test_a_package_that_hides_a_submodule_leaves_no_stale_run(workspace):
    workspace.write("lib/__init__.py", "")
    workspace.write("lib/words.py", f"TEXT = {SAMPLE_ANSWER!r}")
    workspace.write("a.py", "from lib.words import TEXT\nprint(TEXT, input()[:0])")
    workspace.sample()
    workspace.write("s.yaml", "solutions: [a.py]\ntests: [{path: tests}]")
    workspace.run(*TABLES)
    workspace.write("lib/words/__init__.py", f"TEXT = {SAMPLE_ANSWER!r}")
    assert done_by(workspace.run(*TABLES, "--resume")) == ["a.py 1"]
