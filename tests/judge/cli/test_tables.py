import json
import re
import signal

import pytest

from tests.support import (
    SAMPLE,
    SAMPLE_ANSWER,
    linux_only,
    needs,
    processes_in,
    spinning,
    wait_until,
)


def saved(workspace, folder="results"):
    return json.loads((workspace.folder / folder / "results.json").read_text())


def test_tables_are_printed_and_saved_in_every_form(workspace):
    workspace.function("import solutions\ncompose = solutions.compose", "mine.py")
    suite = """
        solutions: [naive/v1, kinoshita_li/v1, kinoshita_li/v4, mine.py]
        time_limit: 300ms
        tests:
          - {n: 100, count: 2, time_limit: 10s}
          - n: [16383, 16384]
    """
    arguments = ["--suite", workspace.write("s.yaml", suite), "--repeat", 2]
    result = workspace.run(*arguments, "--only", "naive", "--only", "v4", "--only", "*.py")
    assert re.search(r"Algorithm +Naive +mine.py\n.*\nn = 100 +[\d.]+[mµ]s \+\d+%", result.stdout)
    assert re.search(r"n = 16383 +>300ms .*\nn = 16384 +>300ms†", result.stdout)
    assert "\x1b" not in result.stdout + result.stderr and "[24/24]" in result.stderr
    results = saved(workspace)
    assert results["format"] == 1 and results["machine"]["numba"] and len(results["runs"]) == 24
    names = "report.html results.json runs.csv tables.md tables.tex times.png times.svg"
    assert {path.name for path in (workspace.folder / "results").iterdir()} >= set(names.split())
    again = workspace.run("report", "results/results.json", "--format", "md")
    assert again.stdout == (workspace.folder / "results/tables.md").read_text()


@needs("gcc")
def test_a_wrong_solution_fails_the_tables_and_stops_no_other(workspace):
    workspace.c_program("ANSWER();", "right.c")
    workspace.c_program('puts("1");', "wrong.c")
    workspace.c_program("nonsense", "broken.c")
    workspace.sample()
    workspace.write("s.yaml", "solutions: [broken.c, wrong.c, right.c]\ntests: [{path: tests}]")
    result = workspace.run("tables", "--suite", "s.yaml", status=1)
    assert re.search(r"\n1 +CE +WA +[\d.]+[mµ]s", result.stdout)


@linux_only
@needs("gcc")
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
@pytest.mark.slow
def test_a_stopped_judge_leaves_no_process(workspace, stop):
    workspace.c_program("ANSWER();", "right.c")
    workspace.c_program("signal(SIGTERM, SIG_IGN); for (;;);", "endless.c")
    workspace.sample()
    workspace.write(
        "s.yaml", "solutions: [right.c, endless.c]\ntime_limit: 5min\ntests: [{path: tests}]"
    )
    with workspace.start("tables", "--suite", "s.yaml") as judge:
        wait_until(lambda: spinning(workspace.temporary))
        judge.send_signal(stop)
        judge.communicate(timeout=60)
    wait_until(lambda: not processes_in(workspace.temporary), seconds=30)
    if stop == signal.SIGINT:
        assert judge.returncode == 130
        assert [run["verdict"] for run in saved(workspace)["runs"]] == ["AC"]
        assert not saved(workspace)["complete"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--suite", "servey"], "did you mean survey?"),
        (["--only", "chunkin"], "did you mean chunking?"),
        (["--out", "/dev/null/x"], "cannot write to this folder"),
        (["--repeat", "0"], "--repeat"),
    ],
)
def test_bad_usage(workspace, arguments, message):
    assert message in workspace.refusal("tables", *arguments)


@needs("gcc")
def test_a_log_has_no_line_for_each_of_many_runs_nor_for_an_empty_budget(workspace):
    workspace.c_program("ANSWER();", "right.c")
    for number in range(81):
        workspace.write(f"tests/{number}.in", SAMPLE)
        workspace.write(f"tests/{number}.out", SAMPLE_ANSWER)
    workspace.write("s.yaml", "solutions: [right.c]\ntests: [{path: tests}]")
    log = workspace.run("tables", "--suite", "s.yaml", "--budget", "0").stderr
    assert len(saved(workspace)["runs"]) == 81
    assert len(log.splitlines()) < 10 and "repeating" not in log
