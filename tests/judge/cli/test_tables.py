import json
import os
import re
import signal
import subprocess
from contextlib import suppress

import pytest

from tests.support import (
    POLYJUDGE,
    SAMPLE,
    SAMPLE_ANSWER,
    Started,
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


def test_the_whole_report_is_printed_only_with_verbose(workspace):
    arguments = "tables", "--quick", "--only", "kinoshita_li/v4", "--repeat", 1
    brief, whole = workspace.run(*arguments), workspace.run(*arguments, "--resume", "--verbose")
    assert "Table 1" in brief.stdout and "Finding 3" in brief.stdout
    assert "Machine" not in brief.stdout and "report.html" in brief.stderr
    assert "Machine" in whole.stdout


@linux_only
@needs("gcc")
def test_on_a_terminal_the_tables_fill_in_and_ctrl_c_prints_them(workspace):
    workspace.c_program("ANSWER();", "right.c")
    workspace.c_program("for (;;);", "endless.c")
    workspace.sample()
    suite = "solutions: [right.c, endless.c]\ntime_limit: 5min\ntests: [{path: tests}]"
    command = [*POLYJUDGE, "tables", "--suite", workspace.write("s.yaml", suite)]
    screen, terminal = os.openpty()
    variables = os.environ | {"TERM": "xterm", "NO_COLOR": "", "COLUMNS": "100", "LINES": "30"}
    options = {"cwd": workspace.folder, "env": variables, "stderr": terminal, "text": True}
    with Started(command, stdout=subprocess.PIPE, **options) as judge:
        os.close(terminal)
        seen = b""
        while not re.search(rb"(?s)Table 1.*right\.c.*s\*", seen):
            seen += os.read(screen, 4096)
        judge.send_signal(signal.SIGINT)
        with suppress(OSError):  # the terminal has closed
            while os.read(screen, 4096):
                pass
        assert re.search(r"interrupted(?s:.*)\n1 +[\d.]+[mµ]s\* +-", judge.stdout.read())
    os.close(screen)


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
