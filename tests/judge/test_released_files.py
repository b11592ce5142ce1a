"""What users stored with the first release. `fixtures/release-1` was written by it: never edit."""

import hashlib
import json
import shutil
import sys

import pytest

from judge.results import load_results
from tests.support import ROOT, needs

RELEASE = ROOT / "tests/fixtures/release-1"


@pytest.fixture
def released(workspace, monkeypatch):
    shutil.copytree(RELEASE, workspace.folder, dirs_exist_ok=True)
    monkeypatch.setenv("POLYJUDGE_LANGUAGES", str(workspace.folder / "languages.yaml"))
    return workspace


def test_a_suite_generates_the_same_tests(released):
    released.run("gen", "--suite", "suite.yaml", "--out", "made")
    made = (released.folder / "made").iterdir()
    hashes = {f"{hashlib.sha256(path.read_bytes()).hexdigest()}  {path.name}" for path in made}
    assert hashes == set((RELEASE / "tests.sha256").read_text().splitlines())


@needs("gcc")
@pytest.mark.slow
def test_a_journal_is_resumed_with_every_run_kept(released):
    arguments = ["--suite", "suite.yaml", "--quick", "--out", ".", "--resume", "--mix-machines"]
    assert "3 runs are kept, and 0 are to do" in released.run("tables", *arguments).stderr
    runs = json.loads((released.folder / "results.json").read_text())["runs"]
    assert [run["cpu_seconds"] for run in runs[:3]] == [0.000883, 0.0147, 0.000849]


@needs("gcc")
def test_the_second_releases_journal_and_results(released):
    shutil.copytree(RELEASE.with_name("release-2"), released.folder, dirs_exist_ok=True)
    path = released.folder / "results.json"
    stored = json.loads(path.read_text())
    assert load_results(path).model_dump(mode="json", exclude_unset=True) == stored
    assert "program.c" in released.run("report", path).stdout
    arguments = ["--suite", "suite.yaml", "--quick", "--out", ".", "--resume", "--mix-machines"]
    assert "3 runs are kept" in released.run("tables", *arguments, "--repeat", 1).stderr


@needs("gcc")
def test_a_language_table_and_expectations_still_work(released):
    assert ": passed" in released.run("check", "--suite", "suite.yaml", "--quick").stdout


def test_the_pins_can_be_checked(workspace):
    pytest.importorskip("flint")
    workspace.write("s.yaml", "tests: [{n: 3}]")
    result = workspace.run("s.yaml", command=[sys.executable, "-m", "judge.pins"])
    assert result.stdout == "series n3 1.1: agrees\n"
