"""A real scheduler and real workers, on loopback, each with a cache of its own."""

import json
import shutil
import socket
import subprocess
import sys

import pytest

from benchmarks.loopback_cluster import LoopbackCluster
from tests.support import ANSWER, ROOT, linux_only, needs, spinning, wait_until

pytest.importorskip("distributed")
pytestmark = [needs("gcc"), linux_only]

ROUNDS = ["tables", "--suite", "s.yaml", "--out", "out"]
TABLES = [*ROUNDS, "--repeat", 1]


def saved(workspace):
    return json.loads((workspace.folder / "out/results.json").read_text())


def verdicts(workspace):
    return [(run["solution"], run["test"], run["verdict"]) for run in saved(workspace)["runs"]]


@pytest.fixture
def cluster(workspace):
    with LoopbackCluster(workspace.folder / ".cluster") as started:
        yield started


@pytest.mark.slow
def test_verdicts_are_a_local_runs_though_a_worker_is_killed(workspace, cluster):
    workspace.write("class/lib/answer.h", "#define SAY ANSWER")
    workspace.c_program('\n#include "lib/answer.h"\nSPIN(0.5); SAY();', "class/a.c")
    workspace.c_program("SPIN(0.5); abort();", "class/b.c")
    workspace.c_program("for (;;);", "class/z.c")
    workspace.c_program("nonsense", "class/d.c")
    workspace.c_program(
        "volatile char *p = malloc(1 << 28); for (int i = 0;; i += 4096) p[i % (1 << 28)] = 1;",
        "class/e.c",
    )
    workspace.c_program(f'return !fopen("{workspace.sample()}/1.out", "r");', "class/f.c")
    workspace.write("class/lib/words.py", "ANSWER = '26 497 4900 29498 96040 134456'")
    workspace.write("class/g.py", "from lib.words import ANSWER\ninput()\nprint(ANSWER)")
    workspace.write("class/h.txt", "")
    suite = """
        solutions: [class]
        time_limit: 2s
        memory_limit: 64MiB
        tests: [{path: tests}, {n: 3, count: 2}]
    """
    workspace.write("s.yaml", suite)
    workspace.run(*TABLES, status=1)
    local = verdicts(workspace)
    assert {verdict for *_, verdict in local} == {"AC", "WA", "RE", "TLE", "SKIP", "CE", "MLE"}

    doomed, _ = cluster.add_worker("doomed"), cluster.add_worker("spared")
    with workspace.start(*TABLES, "--scheduler", cluster.address) as judge:
        journal = workspace.folder / "out/journal.jsonl"
        wait_until(lambda: "doomed" in journal.read_text() and spinning(cluster.folder / "doomed"))
        doomed.kill()
        output, errors = judge.communicate(timeout=200)
    assert judge.returncode == 1, errors
    assert verdicts(workspace) == local and "different kinds" not in output
    assert {name.split()[0] for name in saved(workspace)["machines"]} == {"doomed", "spared"}
    wait_until(lambda: not spinning(cluster.folder))


@pytest.mark.slow
def test_a_worker_gets_the_clients_library_and_repairs_a_damaged_test(workspace, cluster):
    shutil.copytree(ROOT / "judge", workspace.folder / "copy/judge")
    for name in ("solutions", "configs", "testdata"):
        shutil.copytree(ROOT / name, workspace.folder / "copy" / name)
    shutil.copy(ROOT / "run_judge.py", workspace.folder / "copy")
    edited = {"command": [sys.executable, workspace.folder / "copy/run_judge.py"]}
    workspace.write("copy/solutions/edit.py", "ANSWER = '26 497 4900 29498 96040 134456'")
    workspace.write("a.py", "from solutions.edit import ANSWER\ninput()\nprint(ANSWER)")
    workspace.sample()
    workspace.write("s.yaml", "solutions: [a.py]\ntests: [{path: tests}]")
    cluster.add_worker("only", {"NUMBA_CPU_NAME": "generic"})
    for _ in range(2):
        workspace.run(*TABLES, "--scheduler", cluster.address, **edited)
        for test in (cluster.folder / "only/cache/tests").iterdir():
            test.write_text("damaged")
    assert saved(workspace)["machine"]["NUMBA_CPU_NAME"] == "generic"

    workspace.write("copy/judge/newer.py", "")
    assert "version mismatch" in workspace.refusal(
        *TABLES, "--scheduler", cluster.address, **edited
    )


@pytest.mark.slow
@pytest.mark.parametrize("lost", ["", "sources", "tests"])
def test_a_worker_that_loses_its_cache_gives_no_wrong_verdict(workspace, cluster, lost):
    workspace.write("words.py", f"TEXT = {ANSWER!r}")
    workspace.write("b.py", "import words\ninput()\nprint(words.TEXT)")
    workspace.c_program("usleep(50000); ANSWER();", "a.c")
    workspace.sample()
    workspace.write("s.yaml", "solutions: [a.c, b.py]\ntests: [{path: tests}]")
    cluster.add_worker("only")
    with workspace.start(*TABLES, "--scheduler", cluster.address, "--repeat", 20) as judge:
        journal = workspace.folder / "out/journal.jsonl"
        wait_until(lambda: journal.exists() and journal.read_text().count('"run"') > 4)
        shutil.rmtree(cluster.folder / "only/cache" / lost, ignore_errors=True)
        judge.communicate(timeout=120)
    assert [verdict for *_, verdict in verdicts(workspace)] == ["AC"] * 40


@pytest.mark.slow
def test_a_sweep_goes_on_when_its_only_worker_is_replaced(workspace, cluster):
    workspace.c_program("SPIN(0.05); ANSWER();", "a.c")
    workspace.sample()
    workspace.write("s.yaml", "solutions: [a.c]\ntests: [{path: tests}]")
    worker, journal = cluster.add_worker("first"), workspace.folder / "out/journal.jsonl"
    with workspace.start(*TABLES, "--scheduler", cluster.address, "--repeat", 30) as judge:
        for name, successor in ("first", "second"), ("second", "third"):
            wait_until(lambda name=name: journal.exists() and journal.read_text().count(name) > 3)
            worker.kill()
            worker = cluster.add_worker(successor)
        judge.communicate(timeout=120)
    assert [verdict for *_, verdict in verdicts(workspace)] == ["AC"] * 30


@pytest.mark.slow
def test_each_turn_of_the_rounds_stays_on_one_worker(workspace, cluster):
    for name in "ab":
        workspace.c_program("SPIN(0.02); ANSWER();", f"{name}.c")
        workspace.write(f"tests/{name}.in", (workspace.sample() / "1.in").read_text())
        cluster.add_worker(name)
    workspace.write("s.yaml", "solutions: [a.c, b.c]\ntests: [{path: tests}]")
    workspace.run(*ROUNDS, "--scheduler", cluster.address)
    places = {(run["turn"], run["machine"]) for run in saved(workspace)["runs"]}
    assert len(places) == len({turn for turn, _ in places}) >= 18
    assert len({machine for _, machine in places}) == 2


@pytest.mark.slow
def test_a_killed_judge_leaves_nothing_running_on_a_worker(workspace, cluster):
    workspace.c_program("for (;;);", "a.c")
    workspace.sample()
    workspace.write("s.yaml", "solutions: [a.c]\ntime_limit: 5min\ntests: [{path: tests}]")
    cluster.add_worker("only")
    with workspace.start(*TABLES, "--scheduler", cluster.address) as judge:
        wait_until(lambda: spinning(cluster.folder))
        judge.kill()
    wait_until(lambda: not spinning(cluster.folder), seconds=60)


@pytest.mark.slow
def test_a_lost_scheduler_ends_the_sweep_with_its_runs_kept(workspace, cluster):
    workspace.c_program("usleep(190000); ANSWER();", "a.c")
    workspace.sample()
    workspace.write("s.yaml", "solutions: [a.c]\ntests: [{path: tests}]")
    cluster.add_worker("only")
    with workspace.start(*TABLES, "--scheduler", cluster.address, "--repeat", 9999) as judge:
        journal = workspace.folder / "out/journal.jsonl"
        wait_until(lambda: journal.exists() and '"run"' in journal.read_text())
        cluster.scheduler.kill()
        errors = judge.communicate(timeout=120)[1]
    assert judge.returncode == 3 and "scheduler is lost" in errors and "Traceback" not in errors
    assert {verdict for *_, verdict in verdicts(workspace)} == {"AC"}


@pytest.mark.slow
def test_an_unreachable_scheduler(workspace):
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unheard.getsockname()[1]}"
        assert f"cannot reach the scheduler {address}" in workspace.refusal("--scheduler", address)
    assert "go with --scheduler" in workspace.refusal("--tls-cert", "x")


@pytest.mark.slow
def test_an_interactive_package_with_files_for_a_test(workspace, cluster):
    files = {
        "problem.yaml": "problem_format_version: 2025-09\ntype: interactive",
        "output_validator/v.py": "print(3, flush=True)\nexit(42 if input() == '21' else 43)",
        "data/secret/1.in": "",
        "data/secret/1.ans": "",
        "data/secret/1.files/factor": "7",
        "submissions/accepted/a/main.py": "import other",
        "submissions/accepted/a/other.py": "print(int(input()) * int(open('factor').read()))",
    }
    for name, text in files.items():
        workspace.write(f"p/{name}", text)
    workspace.write("s.yaml", "problem: p")
    cluster.add_worker("only")
    workspace.run(*TABLES, "--scheduler", cluster.address)
    assert [verdict for *_, verdict in verdicts(workspace)] == ["AC"]


@needs("openssl")
@pytest.mark.slow
def test_tls(workspace):
    key, cert = workspace.folder / "key.pem", workspace.folder / "cert.pem"
    request = ["openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj", "/CN=test"]
    subprocess.run([*request, "-keyout", key, "-out", cert], check=True, capture_output=True)
    tls = ["--tls-ca-file", str(cert), "--tls-cert", str(cert), "--tls-key", str(key)]
    workspace.c_program("ANSWER();", "a.c")
    workspace.sample()
    workspace.write("s.yaml", "solutions: [a.c]\ntests: [{path: tests}]")
    with LoopbackCluster(workspace.folder / ".cluster", tls) as cluster:
        cluster.add_worker("only")
        assert cluster.address.startswith("tls://")
        workspace.run(*TABLES, "--scheduler", cluster.address, *tls)
        assert "cannot reach" in workspace.refusal(*TABLES, "--scheduler", cluster.address)


@pytest.mark.slow
def test_a_worker_gets_the_libraries_as_they_were_at_the_start(workspace, cluster):
    header = workspace.write("lib/say", "#define SAY ANSWER")
    module = workspace.write("lib/words.py", f"TEXT = {ANSWER!r}")
    workspace.c_program("\n#include <say>\nSAY();", "src/a.c")
    workspace.write("src/b.py", "import words\ninput()\nprint(words.TEXT)")
    workspace.sample()
    workspace.write("s.yaml", "solutions: src\ntests: [{path: tests}]")
    cluster.add_worker("only")
    arguments = [*TABLES, "--scheduler", cluster.address, "--resume"]
    paths = {"CPATH": str(header.parent), "PYTHONPATH": str(module.parent)}
    workspace.run(*arguments, env=paths)
    assert "2 runs are kept" in workspace.run(*arguments, env=paths).stderr
    header.write_text("#define SAY abort")
    module.write_text("TEXT = 1")
    workspace.run(*arguments, env=paths, status=1)
    assert [verdict for *_, verdict in verdicts(workspace)] == ["RE", "WA"]


@pytest.mark.slow
def test_a_checker_goes_to_the_workers_with_its_files(workspace, cluster):
    workspace.sample()
    workspace.write("rule.h", "#define RIGHT '7'")
    body = 'int main(int n, char** v) { return fgetc(fopen(v[2], "r")) != RIGHT; }'
    workspace.write("check.c", f'#include <stdio.h>\n#include "rule.h"\n{body}')
    workspace.c_program('puts("7");', "a.c")
    workspace.c_program("ANSWER();", "b.c")
    suite = "problem: any\nchecker: check.c\nsolutions: [a.c, b.c]\ntests: [{path: tests}]"
    workspace.write("s.yaml", suite)
    cluster.add_worker("one")
    workspace.run(*TABLES, "--scheduler", cluster.address, status=1)
    assert verdicts(workspace) == [("a.c", "1", "AC"), ("b.c", "1", "WA")]
