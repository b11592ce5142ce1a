"""Whenever plain `verify` fails on a file, so does every form of it that skips files."""

import os
import random
import shutil
import subprocess
import time
from pathlib import Path

import pytest

from judge.options.shared import Options
from judge.options.verify import VerifyOptions
from judge.submissions.solution_files import SolutionFiles
from judge.workflows.session import Session
from judge.workflows.verify.conditions import TestSources as Sources
from judge.workflows.verify.run import Verifier
from judge.workflows.verify.selection import open_library
from tests.support import commit_all, git, linux_only, needs

pytestmark = [needs("g++"), needs("git"), linux_only]

MARK = "verification-helper: PROBLEM https://judge.yosupo.jp/problem/double"
PROGRAM = f"""// {MARK}
#include "factor.h"
#include <outside.h>
#if __has_include("extra.h")
#include "extra.h"
#endif
extern "C" int scanf(const char*, ...), printf(const char*, ...);
int main() {{ int n; scanf("%d", &n); printf("%d", FACTOR * n + FLAG + WRAPPED + OUTSIDE); }}
"""
SCRIPT = f"# {MARK}\nfrom factor import FACTOR\nprint(FACTOR * int(input()))\n"
SETTINGS = "[[languages.cpp.environments]]\nCXX = 'tools/cxx'\nCXXFLAGS = ['-w', '-DFLAG=0']\n"
FILES = {
    "problems/double/1.in": "21",
    "problems/double/1.out": "42",
    "outside/outside.h": "#define OUTSIDE 0",
    "lib/.verify-helper/config.toml": SETTINGS,
    "lib/tools/cxx": '#!/bin/sh\nexec g++ -DWRAPPED=0 "$@"\n',
    "lib/factor.h": "#define FACTOR 2",
    "lib/factor.py": "FACTOR = 2",
    "lib/other.py": "",
    "lib/verify/a.cpp": PROGRAM,
    "lib/verify/b.py": SCRIPT,
    "lib/drafts/c.py": f"# {MARK}\nprint(0)",
}
# Each of these makes a file fail. It gives some files another text, or removes them.
BREAKING_EDITS = {
    "a source": {"lib/verify/a.cpp": PROGRAM.replace("* n", "- n")},
    "a header": {"lib/factor.h": "#define FACTOR 3"},
    "a module": {"lib/factor.py": "FACTOR = 3"},
    "a header outside": {"outside/outside.h": "#define OUTSIDE 1"},
    "a header that comes first": {"lib/verify/factor.h": "#define FACTOR 3"},
    "a module that comes first": {"lib/verify/factor.py": "FACTOR = 3"},
    "a package that comes first": {"lib/factor/__init__.py": "FACTOR = 3"},
    "a header that is probed for": {"lib/extra.h": "#undef FACTOR\n#define FACTOR 3"},
    "a lost header": {"lib/factor.h": None},
    "a flag": {"lib/.verify-helper/config.toml": SETTINGS.replace("=0", "=1")},
    "the wrapper": {"lib/tools/cxx": FILES["lib/tools/cxx"].replace("=0", "=1")},
    "an answer": {"problems/double/1.out": "43"},
    "a new test": {"problems/double/2.in": "1", "problems/double/2.out": "1"},
    "a limit": {"lib/verify/b.py": SCRIPT + "# verification-helper: TLE 0.0001"},
    "a mistyped mark": {"lib/verify/b.py": SCRIPT.replace("helper", "helpr")},
    "a move": {"lib/verify/c.py": FILES["lib/drafts/c.py"], "lib/drafts/c.py": None},
}


@pytest.fixture
def library(workspace, monkeypatch):
    write(workspace, FILES)
    commit_all(workspace.folder / "lib")
    monkeypatch.chdir(workspace.folder / "lib")
    monkeypatch.setenv("CPATH", str(workspace.folder / "outside"))
    monkeypatch.setenv("POLYJUDGE_CACHE", str(workspace.folder / "cache"))
    return workspace


def write(workspace, files):
    for name, text in files.items():
        if text is None:
            (workspace.folder / name).unlink(missing_ok=True)
        else:
            workspace.write(name, text).chmod(0o755)
    time.sleep(0.02)  # a file that is as new as a command counts as edited during it


def undone(edit):
    return {name: FILES.get(name) for name in edit}


def verifier(against=None, uses_receipts=False, shard="1/1", timeout=None, **shared):
    options = Options(problems=[Path("../problems")], against=against, **shared)
    own = VerifyOptions(
        everything=not uses_receipts, resume=uses_receipts, shard=shard, timeout=timeout
    )
    judge = Verifier([Path("verify")], options, own)
    return judge, judge.report


def failures(against=None, **options):
    judge, report = verifier(against, **options)
    judge.run()
    return {check.solution for check in report.checks if check.has_failed}


def would_run(against=None, **options):
    return verifier(against, uses_receipts=True, **options)[0].dry_run()


@pytest.mark.slow
@pytest.mark.parametrize("seed", [1, 2])
def test_no_sequence_of_edits_hides_a_failure(library, seed):
    rng, cache, standing = random.Random(seed), library.folder / "cache", []
    assert not failures() and not would_run()
    for name in rng.sample(list(BREAKING_EDITS), 8):
        write(library, BREAKING_EDITS[name])
        standing.append(name)
        for _ in range(rng.randrange(3)):
            write(library, {"lib/README": str(rng.random())})
            commit_all(Path())
        if rng.random() < 0.2:
            shutil.rmtree(cache / rng.choice(["builds", "tests", "commits"]), ignore_errors=True)
        against = rng.choice([None, *git(Path(), "rev-list", "HEAD").split()[:3]])
        shards = ["1/2", "2/2"] if rng.random() < 0.3 else ["1/1"]
        skipping = set().union(*(failures(against, uses_receipts=True, shard=x) for x in shards))
        plain = failures()
        assert plain and plain <= skipping, standing
        while standing and rng.random() < 0.8:
            write(library, undone(BREAKING_EDITS[standing.pop()]))


def test_no_receipt_fits_after_an_edit_that_breaks_a_file(library):
    assert len(would_run()) == 2 and not failures()
    for name, edit in BREAKING_EDITS.items():
        write(library, edit)
        judge, report = verifier(uses_receipts=True)
        assert judge.dry_run() or any(check.has_failed for check in report.checks), name
        write(library, undone(edit))
    assert not would_run()

    write(library, {"lib/other.py": "unused = 1", "lib/new.py": "", "lib/drafts/factor.h": ""})
    assert not would_run()
    write(library, {"lib/factor.py": "FACTOR = 1 + 1"})
    assert would_run() == {"verify/b.py": "changed since it passed: factor.py"}
    for receipt in (library.folder / "cache/receipts").iterdir():
        receipt.write_bytes(receipt.read_bytes()[:-9])
    assert set(would_run().values()) == {"it has no receipt with these flags and variables"}


def test_a_receipt_needs_no_compiler_and_fits_another_checkout(library, monkeypatch):
    monkeypatch.delenv("CPATH")
    mark = '#ifdef __cplusplus\n#define PROBLEM "https://judge.yosupo.jp/problem/double"\n#endif'
    program = PROGRAM.replace(f"// {MARK}", mark)
    write(library, {"lib/outside.h": FILES["outside/outside.h"], "lib/verify/a.cpp": program})
    commit_all(Path())
    assert not failures()
    git(library.folder, "clone", "-q", "lib", "elsewhere")
    monkeypatch.chdir(library.folder / "elsewhere")
    for kind in "builds", "tests":
        shutil.rmtree(library.folder / "cache" / kind)
    started, start = [], subprocess.Popen
    monkeypatch.setattr(
        subprocess, "Popen", lambda x, **more: started.append(x[0]) or start(x, **more)
    )
    judge, report = verifier("HEAD", uses_receipts=True)
    judge.run()
    assert [check.outcome for check in report.checks] == ["unchanged"] * 2
    assert set(started) == {"git"}


@pytest.mark.parametrize("line", ["exec %s", "timeout 60 %s", "${OTHER:-%s}"])
def test_a_receipt_rests_on_the_compiler_behind_a_wrapper(library, monkeypatch, line):
    inner, outer = '#!/bin/sh\nexec g++ -DWRAPPED=0 "$@"\n', f'#!/bin/sh\n{line % "inner"} "$@"\n'
    write(library, {"software/bin/inner": inner, "lib/tools/cxx": outer})
    monkeypatch.setenv("PATH", f"{os.environ['PATH']}:{library.folder}/software/bin")
    found, _ = open_library([], Session(Options()))
    [file] = found.verifications(Path("verify/a.cpp").resolve())
    tools = SolutionFiles(file.solution, []).tools
    assert library.folder / "software/bin/inner" in tools and "g++" in {x.name for x in tools}


def test_a_receipt_never_excuses_a_comparison(library):
    write(library, {"lib/factor.py": "FACTOR = 2\nsum(range(10**7))"})
    assert not failures(only=["b.py"]) and not would_run(only=["b.py"])
    assert "compared with the baseline" in would_run("HEAD")["verify/b.py"]


def test_a_failure_drops_the_receipt(library):
    switch = Path("/proc/sys/kernel/random/uuid")  # all else that a run can read is in its receipt
    write(library, {"lib/verify/b.py": SCRIPT + f"assert open('{switch}').read() < '8'"})
    while failures(only=["b.py"]):
        pass
    assert not would_run(only=["b.py"])
    while not failures(only=["b.py"]):
        pass
    assert would_run(only=["b.py"])


def test_a_file_that_is_edited_during_the_command_gets_no_receipt(library):
    judge, _ = verifier(only=["b.py"])
    time.sleep(0.02)
    os.utime("factor.py")
    judge.run()
    assert would_run(only=["b.py"])


def known_without_a_run(against):
    judge, report = verifier(against, uses_receipts=True)
    judge.dry_run()
    return [(x.solution, x.outcome, x.status) for x in report.checks], report


@pytest.mark.parametrize("name", ["verify/b.py", "verify/b.test.py"])
def test_a_file_that_has_lost_its_mark_fails(library, name):
    write(library, {f"lib/{name}": SCRIPT})
    git(Path(), "add", ".")
    git(Path(), "commit", "-qm", "named", "--allow-empty")
    write(library, {f"lib/{name}": SCRIPT.replace(MARK, "")})
    checks, report = known_without_a_run("HEAD")
    assert checks == [(name, "dropped", "failed")] and report.arguments[name] == [name]
    write(library, {f"lib/{name}": SCRIPT.replace(MARK, "verification-helper: IGNORE\n# " + MARK)})
    assert known_without_a_run("HEAD")[0] == [(name, "not judged", "skipped")]


def test_a_near_miss_that_is_deleted_was_never_verified(library):
    write(library, {"lib/verify/helper.py": "# verification-helper: TL 1"})
    commit_all(Path())
    write(library, {"lib/verify/helper.py": ""})
    assert known_without_a_run("HEAD")[0] == []


def test_a_new_module_counts_if_its_package_imports_all_that_it_finds(library):
    every = "import pkgutil\nfor x in pkgutil.iter_modules(__path__): __import__('every.' + x.name)"
    write(library, {"lib/every/__init__.py": every, "lib/verify/b.py": SCRIPT + "import every"})
    assert not failures(only=["b.py"])
    write(library, {"lib/beside.py": "def broken(:"})
    assert not would_run(only=["b.py"])
    write(library, {"lib/every/new.py": "def broken(:"})
    assert failures(only=["b.py"], uses_receipts=True)


@needs("go")
@pytest.mark.slow
def test_a_new_file_counts_if_only_the_flag_that_built_would_read_it(library):
    main = "func main() { var n int; fmt.Scan(&n); fmt.Println(twice(n)) }"
    program = f'// {MARK}\npackage main\nimport "fmt"\n{main}\n'
    helper = "package main\nfunc twice(n int) int { return 2 * n }\n"
    write(library, {f"lib/verify/{x}.go": program for x in "cd"} | {"lib/verify/twice.go": helper})
    assert not failures(only=["c.go"]) and not would_run(only=["c.go"])
    write(library, {"lib/verify/again.go": helper})
    assert would_run(only=["c.go"])


@pytest.mark.parametrize("header", ['"../../../shared/status.h"', "<status.h>"])
def test_a_receipt_rests_on_a_checkers_header_wherever_it_lies(library, monkeypatch, header):
    monkeypatch.setenv("CPATH", str(library.folder / "shared"))
    files = {
        "problems/double/problem.yaml": "validation: custom",
        "problems/double/output_validators/a.c": f"#include {header}\nint main() {{ return OK; }}",
        "shared/status.h": '#include "inner.h"',
        "shared/inner.h": "#define OK 42",
        "shared/unused.h": "",
    }
    write(library, files)

    def conditions():
        return Sources(Session(Options())).conditions(library.folder / "problems/double")

    before = conditions()
    write(library, {"shared/unused.h": "#define OK 43"})
    assert conditions() == before
    write(library, {"shared/inner.h": "#define OK 43"})
    assert conditions() != before


def test_a_receipt_does_not_vouch_for_a_library_that_git_lacks(library):
    """The baseline would use today's copy of it, which must be said on every run."""
    write(library, {"lib/.gitignore": "clone", "lib/verify/b.py": SCRIPT + "import clone.more"})
    commit_all(Path())
    write(library, {"lib/clone/more.py": ""})
    commit_all(Path("clone"))
    assert not failures(only=["b.py"])
    assert ("verify/b.py", "not compared", "skipped") in known_without_a_run("HEAD")[0]


def test_files_that_have_never_passed_come_before_comparisons(library):
    write(library, {"lib/verify/z.py": SCRIPT})
    commit_all(Path())
    write(library, {"lib/factor.py": "FACTOR = 2\nsum(range(10**7))"})
    assert not failures(only=["b.py"])
    write(library, {"lib/verify/z.py": SCRIPT + "print(0)"})
    judge, report = verifier("HEAD", only=["*.py"], uses_receipts=True, budget=0.001)
    judge.run()
    assert [*dict.fromkeys(x.solution for x in report.checks)] == ["verify/z.py", "verify/b.py"]


def test_each_file_is_in_one_shard_with_the_others_of_its_problem(library):
    names = [f"verify/{letter}.py" for letter in "defghijk"]
    write(library, {f"lib/{x}": "# competitive-verifier: STANDALONE" for x in names})
    shards = [list(would_run(shard=f"{number}/3")) for number in (1, 2, 3)]
    assert sorted(x for shard in shards for x in shard) == ["verify/a.cpp", "verify/b.py", *names]
    assert all(shards) and any({"verify/a.cpp", "verify/b.py"} <= set(x) for x in shards)


def test_after_the_timeout_the_rest_is_not_judged(library):
    judge, report = verifier(timeout=1e-6)
    judge.run()
    assert [check.outcome for check in report.checks] == ["not judged"] * 2
    assert "--timeout" in report.checks[0].detail and len(would_run()) == 2
