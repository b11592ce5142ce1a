"""A real scheduler and real workers, on loopback, each with a cache of its own."""

import json
import shutil
import socket
import subprocess
import sys

import pytest

from benchmarks.loopback_cluster import LoopbackCluster
from tests.support import ROOT, linux_only, needs, spinning, wait_until

pytest.importorskip("distributed")
pytestmark = [needs("gcc"), linux_only]

TABLES = ["tables", "--suite", "s.yaml", "--out", "out"]


def saved(court):
    return json.loads((court.folder / "out/results.json").read_text())


def verdicts(court):
    return [(run["solution"], run["test"], run["verdict"]) for run in saved(court)["runs"]]


@pytest.fixture
def cluster(court):
    with LoopbackCluster(court.folder / ".cluster") as started:
        yield started


def test_verdicts_are_a_local_runs_though_a_worker_is_killed(court, cluster):
    court.write("class/lib/answer.h", "#define SAY ANSWER")
    court.c_program('\n#include "lib/answer.h"\nSPIN(0.5); SAY();', "class/a.c")
    court.c_program("SPIN(0.5); abort();", "class/b.c")
    court.c_program("for (;;);", "class/z.c")  # in the second batch, so both workers have work
    court.c_program("nonsense", "class/d.c")
    court.c_program(
        "volatile char *p = malloc(1 << 28); for (int i = 0;; i += 4096) p[i % (1 << 28)] = 1;",
        "class/e.c",
    )
    court.c_program(f'return !fopen("{court.sample()}/1.out", "r");', "class/f.c")
    court.write("class/lib/words.py", "ANSWER = '26 497 4900 29498 96040 134456'")
    court.write("class/g.py", "from lib.words import ANSWER\ninput()\nprint(ANSWER)")
    court.write("class/h.txt", "")
    suite = """
        solutions: [class]
        time_limit: 2s
        memory_limit: 64MiB
        tests: [{path: tests}, {n: 3, count: 2}]
    """
    court.write("s.yaml", suite)
    court.run(*TABLES, status=1)
    local = verdicts(court)
    assert {verdict for *_, verdict in local} == {"AC", "WA", "RE", "TLE", "SKIP", "CE", "MLE"}

    doomed, _ = cluster.add_worker("doomed"), cluster.add_worker("spared")
    with court.start(*TABLES, "--scheduler", cluster.address) as judge:
        journal = court.folder / "out/journal.jsonl"
        wait_until(lambda: "doomed" in journal.read_text() and spinning(cluster.folder / "doomed"))
        doomed.kill()
        output, errors = judge.communicate(timeout=200)
    assert judge.returncode == 1, errors
    assert verdicts(court) == local and "different kinds" not in output
    assert {name.split()[0] for name in saved(court)["machines"]} == {"doomed", "spared"}
    wait_until(lambda: not spinning(cluster.folder))


def test_a_worker_gets_the_clients_library_and_repairs_a_damaged_test(court, cluster):
    shutil.copytree(ROOT / "judge", court.folder / "copy/judge")
    for name in ("solutions", "configs", "testdata"):
        shutil.copytree(ROOT / name, court.folder / "copy" / name)
    shutil.copy(ROOT / "run_judge.py", court.folder / "copy")
    edited = {"command": [sys.executable, court.folder / "copy/run_judge.py"]}
    court.write("copy/solutions/edit.py", "ANSWER = '26 497 4900 29498 96040 134456'")
    court.write("a.py", "from solutions.edit import ANSWER\ninput()\nprint(ANSWER)")
    court.sample()
    court.write("s.yaml", "solutions: [a.py]\ntests: [{path: tests}]")
    cluster.add_worker("only", {"NUMBA_CPU_NAME": "generic"})
    for _ in range(2):
        court.run(*TABLES, "--scheduler", cluster.address, **edited)
        for test in (cluster.folder / "only/cache/tests").iterdir():
            test.write_text("damaged")
    assert saved(court)["machine"]["NUMBA_CPU_NAME"] == "generic"

    court.write("copy/judge/newer.py", "")
    assert "version mismatch" in court.refusal(*TABLES, "--scheduler", cluster.address, **edited)


def test_a_killed_judge_leaves_nothing_running_on_a_worker(court, cluster):
    court.c_program("for (;;);", "a.c")
    court.sample()
    court.write("s.yaml", "solutions: [a.c]\ntime_limit: 5min\ntests: [{path: tests}]")
    cluster.add_worker("only")
    with court.start(*TABLES, "--scheduler", cluster.address) as judge:
        wait_until(lambda: spinning(cluster.folder))
        judge.kill()
    wait_until(lambda: not spinning(cluster.folder), seconds=60)


def test_a_lost_scheduler_ends_the_sweep_with_its_runs_kept(court, cluster):
    court.c_program("usleep(190000); ANSWER();", "a.c")
    court.sample()
    court.write("s.yaml", "solutions: [a.c]\ntests: [{path: tests}]")
    cluster.add_worker("only")
    with court.start(*TABLES, "--scheduler", cluster.address, "--repeat", 9999) as judge:
        journal = court.folder / "out/journal.jsonl"
        wait_until(lambda: journal.exists() and '"run"' in journal.read_text())
        cluster.scheduler.kill()
        errors = judge.communicate(timeout=120)[1]
    assert judge.returncode == 3 and "scheduler is lost" in errors and "Traceback" not in errors
    assert {verdict for *_, verdict in verdicts(court)} == {"AC"}


def test_an_unreachable_scheduler(court):
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unheard.getsockname()[1]}"
        assert f"cannot reach the scheduler {address}" in court.refusal("--scheduler", address)
    assert "go with --scheduler" in court.refusal("--tls-cert", "x")


@needs("openssl")
def test_tls(court):
    key, cert = court.folder / "key.pem", court.folder / "cert.pem"
    request = ["openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj", "/CN=test"]
    subprocess.run([*request, "-keyout", key, "-out", cert], check=True, capture_output=True)
    tls = ["--tls-ca-file", str(cert), "--tls-cert", str(cert), "--tls-key", str(key)]
    court.c_program("ANSWER();", "a.c")
    court.sample()
    court.write("s.yaml", "solutions: [a.c]\ntests: [{path: tests}]")
    with LoopbackCluster(court.folder / ".cluster", tls) as cluster:
        cluster.add_worker("only")
        assert cluster.address.startswith("tls://")
        court.run(*TABLES, "--scheduler", cluster.address, *tls)
        assert "cannot reach" in court.refusal(*TABLES, "--scheduler", cluster.address)
