import hashlib
import json
import os
import shutil
import time
from pathlib import Path

import pytest

from tests.support import commit_all, git, needs, spinning, wait_until

pytestmark = [needs("g++"), needs("git")]

URL = "https://judge.yosupo.jp/problem/double"
BODY = """
#include <stdio.h>
#include <time.h>
int main() { int n; scanf("%d", &n); while (clock() < COST * CLOCKS_PER_SEC); printf("%d", 2 * n); }
"""
PYTHON = "print(2 * int(input()))"


@pytest.fixture
def library(workspace, monkeypatch):
    monkeypatch.setenv("CXX", "g++")
    # Receipts hold in any checkout, so each test's are told apart by a variable that they rest on.
    monkeypatch.setenv("PATH", f"{os.environ['PATH']}{os.pathsep}{workspace.folder}/{time.time()}")
    workspace.write("problems/any/depth/double/1.in", "21")
    workspace.write("problems/any/depth/double/1.out", "42")
    for name in "ab":
        workspace.write(f"lib/{name}.hpp", "#define COST 0.003")
        text = f'#define PROBLEM "{URL}"\n#include "{name}.hpp"{BODY}'
        workspace.write(f"lib/verify/{name}.test.cpp", text)
    commit_all(workspace.folder / "lib")
    return workspace.folder / "lib"


def verify(workspace, *options, status=0, problems=("--problems", "../problems"), **more):
    """Returns the report with each fact on one line, and the solutions that were run."""
    saved = workspace.folder / "saved.json"
    arguments = "verify", *problems, "--json", saved, *options
    shown = workspace.run(*arguments, status=status, cwd=workspace.folder / "lib", **more).stdout
    assert all(len(line) <= 100 or len(line.split()) == 1 for line in shown.splitlines())
    runs = json.loads(saved.read_text())["runs"]
    return shown.replace("\n    ", " "), {run["solution"] for run in runs}


def test_only_what_has_not_passed_or_has_changed_is_run(workspace, library):
    workspace.write("lib/b.hpp", "#define COST 0.003 // a remark")
    shown, ran = verify(workspace, "--against", "HEAD", "--strict")
    assert shown == "polyjudge verify: passed (2 unchanged, 2 judged)\n" and len(ran) == 2
    shown, ran = verify(workspace, "--against", "HEAD", "--strict")
    assert (shown, ran) == ("polyjudge verify: passed (2 unchanged)\n", set())
    assert len(verify(workspace, "--against", "HEAD", "--all")[1]) == 2
    workspace.write("lib/a.hpp", "#define COST 0.06")
    for _ in range(2):  # it has a receipt the second time, and is as slow
        shown, ran = verify(workspace, "--against", "HEAD", status=1)
        assert {name.partition("@")[0] for name in ran} == {"verify/a.test.cpp"}
        assert len(shown.splitlines()) == 3
        assert shown.splitlines()[2].startswith("FAIL verify/a.test.cpp: slower")


def test_an_interrupted_command_reports_what_it_knows_and_keeps_its_receipts(workspace, library):
    workspace.write("lib/b.hpp", "#define COST 50")
    options = "--problems", "../problems", "--junit", "../j.xml"
    with workspace.start("verify", *options, cwd=library) as command:
        wait_until(lambda: spinning(workspace.temporary))
        command.terminate()
        shown = command.communicate(timeout=60)[0]
    assert command.returncode == 130 and "interrupted (1 not judged, 1 judged)" in shown
    assert "b.test.cpp" in (workspace.folder / "j.xml").read_text()
    listed = workspace.run("verify", *options, "--resume", "--dry-run", cwd=library).stdout
    assert "1 would run, and 1 are unchanged" in listed and "verify/b.test.cpp: " in listed


def test_a_file_stops_at_its_first_failure(workspace, library):
    for name in "02":
        workspace.write(f"problems/any/depth/double/{name}.in", "1")
        workspace.write(f"problems/any/depth/double/{name}.out", "3")
    verify(workspace, "verify/a.test.cpp", status=1)
    assert len(json.loads((workspace.folder / "saved.json").read_text())["runs"]) == 1


def test_two_standalone_files_are_not_each_others_baseline(workspace, library):
    workspace.write("lib/own/a.py", "# competitive-verifier: STANDALONE")
    commit_all(library)
    (library / "own/a.py").unlink()
    workspace.write("lib/own/b.py", "# verify-helper: STANDALONE\nsum(range(10**7))")
    assert "(1 new, 1 removed, 1 judged)" in verify(workspace, "own", "--against", "HEAD")[0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--shard", "0/2"], "K from 1 to N"),
        (["--shard", "3/2"], "K from 1 to N"),
        (["--all", "--resume"], "give only one"),
        (["--ci", "--against", "HEAD"], "leave out --against"),
    ],
)
def test_bad_usage(workspace, library, options, message):
    assert message in workspace.refusal("verify", *options, cwd=library)


def test_a_folder_named_like_a_standard_header(workspace, library):
    workspace.write("lib/climits/unused.hpp", "")
    workspace.write("lib/verify/c.cpp", "#define STANDALONE\n#include <climits>\nint main() {}")
    verify(workspace, "verify/c.cpp", "--strict")


def test_a_linked_folder_is_followed_within_the_library(workspace, library):
    workspace.write("lib/more/c.py", f"# verification-helper: PROBLEM {URL}\n{PYTHON}")
    (library / "part").mkdir()
    for name, target in ("once", "../more"), ("twice", "../more"), ("up", ".."), ("loop", "."):
        (library / "part" / name).symlink_to(target)
    commit_all(library)
    workspace.write("lib/more/c.py", f"# verification-helper: PROBLEM {URL}\nprint(0)")
    shown, ran = verify(workspace, "part", "--against", "HEAD", status=1)
    assert ran == {"more/c.py"} and "(1 not as expected, 1 judged)" in shown


def test_a_link_to_another_librarys_files_is_counted(workspace, library):
    workspace.write("other/tests/c.py", f"# verification-helper: PROBLEM {URL}\nprint(0)")
    workspace.write("headers/plain.hpp", "")
    for name in "other", "headers":
        (library / name).symlink_to(f"../{name}")
    commit_all(library)
    shown, _ = verify(workspace, "--against", "HEAD", "--strict", status=1)
    assert shown.startswith("polyjudge verify: failed (1 not judged, 2 unchanged")
    assert "FAIL other: not judged: it links to verification files outside" in shown


@pytest.mark.parametrize("place", ["linked", "cases/in"])
def test_a_new_answer_outside_the_tests_own_folder_has_the_file_run(workspace, library, place):
    workspace.write("lib/cases/in/1.in", "21")
    workspace.write("lib/cases/out/1.out", "42")
    (library / "linked").mkdir()
    (library / "linked/cases").symlink_to("../cases")
    workspace.write(
        "lib/c.c", f"// competitive-verifier: LOCALCASE ./{place}\n#define COST 0{BODY}"
    )
    commit_all(library)
    workspace.write("lib/cases/out/1.out", "43")
    assert "FAIL c.c" in verify(workspace, "c.c", "--against", "HEAD", status=1)[0]


def test_a_new_limit_has_an_unchanged_file_run(workspace, library):
    with (library / "verify/a.test.cpp").open("a") as file:
        file.write("// competitive-verifier: TLE 0.001")
    assert "TLE" in verify(workspace, "--against", "HEAD", status=1)[0]


@pytest.mark.slow
def test_a_new_answer_in_the_repository_has_an_unchanged_file_run(workspace, library):
    (workspace.folder / "problems").rename(library / "problems")
    commit_all(library)
    workspace.write("lib/problems/any/depth/double/1.out", "43")
    shown, _ = verify(workspace, "--against", "HEAD", status=1, problems=["--problems", "problems"])
    assert "2 not as expected" in shown
    (library / "problems/any/depth/double").rename(library / "problems/other")
    shown, _ = verify(workspace, "--against", "HEAD", status=2, problems=["--problems", "problems"])
    assert "2 not judged" in shown


@pytest.mark.slow
def test_flags_come_from_the_settings_of_each_side(workspace, library):
    settings = "[[languages.cpp.environments]]\nCXX = 'g++'\nCXXFLAGS = ['-DCOST=%s']"
    workspace.write("lib/a.hpp", "")
    git(library, "rm", "-q", "verify/b.test.cpp")
    workspace.write("lib/.verify-helper/config.toml", settings % 0.003)
    commit_all(library)
    workspace.write("lib/.verify-helper/config.toml", settings % 0.06)
    assert "1 slower" in verify(workspace, "--against", "HEAD", status=1)[0]


def test_what_is_not_judged_is_counted_and_still_compiled(workspace, library):
    elsewhere = '#define PROBLEM "https://judge.example/problem/1"\n'
    workspace.write("lib/c.cpp", elsewhere + "int main() {}")
    workspace.write("lib/d.cpp", elsewhere + "#define IGNORE\nnonsense")
    workspace.write("lib/e.jl", f"# verification-helper: PROBLEM {URL}")
    assert verify(workspace)[0].startswith("polyjudge verify: passed (3 not judged, 2 judged)")
    verify(workspace, "c.cpp", "--strict", status=1)
    workspace.write("lib/c.cpp", elsewhere + "nonsense")
    assert "FAIL c.cpp: CE" in verify(workspace, "c.cpp", status=1)[0]


def test_a_run_that_could_judge_nothing_does_not_pass(workspace, library):
    workspace.write("lib/c.py", "# verification-helper: PROBLEM https://judge.example/problem/1")
    shown, _ = verify(workspace, "c.py", status=2)
    assert shown.startswith("polyjudge verify: failed (1 not judged)")
    assert "FAIL lib: nothing was judged" in shown


@pytest.mark.slow
def test_error_and_standalone_in_python(workspace, library):
    workspace.write("lib/own/words.py", "value = 42.0001")
    marks = f"# verification-helper: PROBLEM {URL}\n# verification-helper: ERROR %s\n"
    for name, error in ("loose", 1e-3), ("tight", 1e-9):
        workspace.write(
            f"lib/own/{name}.py", marks % error + "import own.words as w; print(w.value)"
        )
    for name, claim in ("true", True), ("false", False):
        workspace.write(f"lib/own/{name}.py", f"# competitive-verifier: STANDALONE\nassert {claim}")
    shown, ran = verify(workspace, "own", status=1)
    failed = {line.split()[1] for line in shown.splitlines() if line.startswith("FAIL")}
    assert len(ran) == 4 and failed == {"own/tight.py:", "own/false.py:"}


def test_tests_that_those_tools_have_downloaded(workspace, library):
    url = "https://yukicoder.me/problems/no/1"
    folder = f"lib/.verify-helper/cache/{hashlib.md5(url.encode()).hexdigest()}/test"
    workspace.write(f"{folder}/x.in", "1")
    workspace.write(f"{folder}/x.out", "2")
    workspace.write("lib/c.py", f"# verification-helper: PROBLEM {url}\n{PYTHON}")
    assert verify(workspace, "c.py", "--strict", problems=())[1] == {"c.py"}


@pytest.mark.slow
def test_library_checker_is_cloned_once_and_updated_for_a_new_problem(workspace, library):
    commit_all(problems := workspace.folder / "problems")
    cache = str(workspace.folder / "cache")
    env = {"POLYJUDGE_LIBRARY_CHECKER": problems.as_uri(), "POLYJUDGE_CACHE": cache}
    first, second = (workspace.run("verify", "--strict", cwd=library, env=env) for _ in range(2))
    assert "cloning Library Checker" in first.stderr and "cloning" not in second.stderr
    shutil.rmtree(Path(cache, "problems"))
    shutil.rmtree(Path(cache, "receipts"))
    for outcome in "2 judged", "2 unchanged":  # the run that clones leaves receipts too
        assert outcome in workspace.run("verify", "--resume", cwd=library, env=env).stdout
    git(problems, "mv", "any/depth/double", "any/double2")
    commit_all(problems)
    workspace.write("lib/c.py", f"# verification-helper: PROBLEM {URL}2\n{PYTHON}")
    assert "updating" in workspace.run("verify", "c.py", "--strict", cwd=library, env=env).stderr
    assert "updating" not in workspace.run("verify", "c.py", cwd=library, env=env).stderr
    [stamp] = Path(cache).glob("problems/*/.git/polyjudge-updated")
    os.utime(stamp, (0, 0))
    problems.rename(workspace.folder / "gone")
    assert "used as it is" in workspace.run("verify", "c.py", cwd=library, env=env).stderr


def test_a_failed_clone_is_no_pass(workspace, library):
    assert "--problems" in workspace.run("verify", cwd=library, status=3).stderr


def test_a_folder_with_no_verification_file_is_refused(workspace, library):
    assert "no verification files" in workspace.refusal("verify", "problems")
    assert "no such" in workspace.refusal("verify", "absent")
