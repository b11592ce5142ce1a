"""The baseline of `check --against` is the whole project of its time, or the gate fails."""

import json
import shutil
import subprocess
import sys

import pytest

from tests.support import ANSWER, commit_all, git, needs

pytestmark = [needs("gcc"), needs("git"), pytest.mark.slow]

QUICK_C, SLOW_C = "#define COST 0.003\n", "#define COST 0.04\n"
WORK = f"def text():\n    sum(range(%d))\n    return {ANSWER!r}\n"
QUICK_PYTHON, SLOW_PYTHON = WORK % 10, WORK % (5 * 10**6)
PROGRAM = "from words import text\ninput()\nprint(text())"


@pytest.fixture
def repo(workspace):
    workspace.sample()
    suite = "solutions: 'verify/*'\ntests: [{path: ../tests}]\ncheck: {threshold: 100%}"
    return workspace.write("repo/s.yaml", suite).parent


def uses(workspace, header, name="a.c"):
    workspace.c_program(f"\n#include {header}\nSPIN(COST); ANSWER();", f"repo/verify/{name}")


def check(workspace, *options, status=1, ref="HEAD", suite="repo/s.yaml", **more):
    arguments = ["check", "--suite", suite, "--against", ref, *options]
    return workspace.run(*arguments, status=status, **more).stdout.replace("\n    ", " ")


def is_slower(output):
    return "slower: " in output and "not compared" not in output


@pytest.mark.parametrize("way", ["variable", "option", "suite", "flag", "link"])
def test_a_slower_header(workspace, repo, way):
    header = workspace.write("repo/lib/cost.h", QUICK_C)
    uses(workspace, '"linked/cost.h"' if way == "link" else "<cost.h>")
    options, variables = ["--include", "repo/lib"] * (way == "option"), {}
    if way == "variable":
        variables = {"C_INCLUDE_PATH": str(header.parent)}
    elif way == "suite":
        workspace.write("repo/s.yaml", (repo / "s.yaml").read_text() + "\ninclude: lib")
    elif way == "flag":
        table = f'c: {{build: [gcc, "-I{header.parent}", -o, "{{program}}", "{{source}}"]}}'
        variables = {"POLYJUDGE_LANGUAGES": str(workspace.write("languages.yaml", table))}
    elif way == "link":
        (repo / "verify/linked").symlink_to(header.parent)
    commit_all(repo)
    header.write_text(SLOW_C)
    assert is_slower(check(workspace, *options, env=variables))


def test_slower_flags_in_a_table_of_the_repository(workspace, repo):
    table = 'c: {build: [gcc, -DCOST=%s, -o, "{program}", "{source}"]}'
    path = workspace.write("repo/languages.yaml", table % 0.003)
    uses(workspace, "<stdio.h>")
    commit_all(repo)
    path.write_text(table % 0.04)
    assert is_slower(check(workspace, env={"POLYJUDGE_LANGUAGES": str(path)}))


FINDER = """
import importlib.util, sys
class Finder:
    def find_spec(name, path=None, target=None):
        return importlib.util.spec_from_file_location(name, {file!r}) if name == "words" else None
sys.meta_path.append(Finder)
"""


def environment(workspace, folder):
    """A virtual environment for Python programs. Returns its site-packages and its variables."""
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", folder], check=True)
    table = workspace.write(
        "languages.yaml", f'python: {{run: [{folder}/bin/python, "{{source}}"]}}'
    )
    return next(folder.glob("lib/*/site-packages")), {"POLYJUDGE_LANGUAGES": str(table)}


def record_origin(site, folder, editable):
    (record := site / "words-1.dist-info").mkdir()
    origin = {"url": folder.as_uri(), "dir_info": {"editable": editable}}
    (record / "direct_url.json").write_text(json.dumps(origin))
    (record / "RECORD").write_text("words.py,,\n")


@pytest.mark.parametrize("way", ["variable", "function", "absolute", "path file", "finder"])
def test_a_slower_module(workspace, repo, way):
    module, text, variables = workspace.write("repo/src/words.py", QUICK_PYTHON), PROGRAM, {}
    if way == "function":
        text = "from words import text\ncompose = lambda f, g: list(map(int, text().split()))"
    if way == "absolute":
        text = f"import sys\nsys.path.append({str(module.parent)!r})\n{PROGRAM}"
    workspace.write("repo/verify/a.py", text)
    commit_all(repo)
    if way in ("path file", "finder"):
        site, variables = environment(workspace, repo / ".venv")
        (site / "finder.py").write_text(FINDER.format(file=str(module)))
        (site / "words.pth").write_text("import finder" if way == "finder" else str(module.parent))
        record_origin(site, repo, editable=True)
    elif way != "absolute":
        variables = {"PYTHONPATH": "repo/src"}
    module.write_text(SLOW_PYTHON)
    assert is_slower(check(workspace, env=variables))


def test_a_copy_installed_from_the_repository_is_no_comparison(workspace, repo):
    module = workspace.write("repo/src/words.py", QUICK_PYTHON)
    workspace.write("repo/verify/a.py", PROGRAM)
    commit_all(repo)
    site, variables = environment(workspace, workspace.folder / "venv")
    shutil.copy(module, site)
    record_origin(site, repo, editable=False)
    assert "pip install --editable" in check(workspace, env=variables)


def test_submodules_at_any_depth(workspace, repo):
    inner = workspace.write("inner/cost.h", QUICK_C).parent
    outer = workspace.write("outer/all.h", '#include "inner/cost.h"').parent
    commit_all(inner)
    for parent, child in (outer, inner), (repo, outer):
        uses(workspace, '"../outer/all.h"')
        git(parent, "init", "-q")
        git(parent, "submodule", "-q", "add", str(child))
        commit_all(parent)
    git(repo, "submodule", "-q", "update", "--init", "--recursive")
    workspace.write("repo/outer/inner/cost.h", SLOW_C)
    assert is_slower(check(workspace))

    git(repo, "update-index", "--cacheinfo", f"160000,{'1' * 40},outer")
    git(repo, "commit", "-qm", "a commit that nobody has")
    assert "the submodule" in check(workspace).splitlines()[2]


@pytest.mark.parametrize(
    ("header", "cause"),
    [
        ('"../made.h"', "git ignores"),
        ('"../untracked.h"', "is not in git"),
        ('"%s/cost.h"', "today's"),
    ],
)
def test_what_cannot_be_compared_fails_at_the_top_though_others_can(workspace, repo, header, cause):
    for name in ("made.h", "cost.h"):
        workspace.write(f"repo/{name}", QUICK_C)
    workspace.write("repo/.gitignore", "made.h")
    uses(workspace, header.replace("%s", str(repo)))
    uses(workspace, '"../cost.h"', "b.c")
    commit_all(repo)
    for name in ("untracked.h", "cost.h"):
        workspace.write(f"repo/{name}", QUICK_C + "#define EDITED")
    output = check(workspace)
    assert output.splitlines()[2].startswith("FAIL verify/a.c: not compared") and cause in output


def test_an_untracked_clone_is_named_and_not_the_repository_around_it(workspace, repo):
    uses(workspace, '"clone/cost.h"')
    commit_all(repo)
    workspace.write("repo/clone/cost.h", QUICK_C)
    commit_all(repo / "clone")
    assert "clone, outside the repository" in check(workspace, "--include", repo, status=0)


def test_a_library_outside_the_repository_is_named(workspace, repo):
    workspace.write("outside/cost.h", QUICK_C)
    uses(workspace, '"../../outside/cost.h"')
    commit_all(repo)
    assert "not compared: both sides use today's outside/cost.h" in check(workspace, status=0)
    assert "1 not compared" in check(workspace, "--strict").splitlines()[0]


@pytest.mark.parametrize("broken", ['puts("1");', "abort();"])
def test_a_repaired_solution_and_a_new_one_are_no_failure(workspace, repo, broken):
    workspace.c_program(broken, "repo/verify/a.c")
    commit_all(repo)
    for name in "ab":
        workspace.c_program("ANSWER();", f"repo/verify/{name}.c")
    assert "passed (1 repaired, 1 new, 2 judged)" in check(workspace, "--strict", status=0)


def test_a_baseline_that_does_not_build_is_not_compared(workspace, repo):
    workspace.c_program("nonsense", "repo/verify/a.c")
    commit_all(repo)
    workspace.c_program("ANSWER();", "repo/verify/a.c")
    assert "passed (1 not compared" in check(workspace, status=0)
    assert "does not build" in check(workspace, "--strict")


def test_changed_answers_are_no_repair(workspace):
    workspace.write("repo/s.yaml", "problem: any\nsolutions: a.c\ntests: [{path: tests}]")
    workspace.write("repo/tests/1.in", "")
    for word, cost in ("YES", 0.003), ("Yes!", 0.06):
        workspace.write("repo/tests/1.out", word)
        workspace.c_program(f'SPIN({cost}); puts("{word}");', "repo/a.c")
        commit_all(workspace.folder / "repo")
    assert is_slower(check(workspace, ref="HEAD^"))


def test_a_header_that_is_found_first_is_a_change(workspace, repo):
    workspace.write("repo/second/cost.h", QUICK_C)
    workspace.write("repo/first/other.h", "")
    uses(workspace, "<cost.h>")
    commit_all(repo)
    folders = "--include", "repo/first", "--include", "repo/second"
    assert "1 unchanged" in check(workspace, *folders, status=0)
    workspace.write("repo/first/cost.h", SLOW_C)
    assert is_slower(check(workspace, *folders))


def test_the_checkouts_path_does_not_reach_the_binary(workspace, repo):
    source = workspace.c_program("assert(getchar()); ANSWER();", "repo/verify/a.c")
    commit_all(repo)
    source.write_text(source.read_text() + "// a remark")
    assert "1 unchanged" in check(workspace, status=0)


@needs("cargo")
def test_a_path_dependency_of_a_cargo_workspace(workspace, repo):
    package = '[package]\nname = "%s"\nversion = "0.1.0"\nedition = "2021"\n'
    work = (
        "pub fn work() { let t = std::time::Instant::now(); while t.elapsed().as_millis() < %d {} }"
    )
    workspace.write("repo/Cargo.toml", '[workspace]\nmembers = ["app", "words"]')
    workspace.write("repo/words/Cargo.toml", package % "words")
    needs_words = '[dependencies]\nwords = { path = "../words" }'
    workspace.write("repo/app/Cargo.toml", package % "app" + needs_words)
    main = f'fn main() {{ words::work(); println!("{ANSWER}"); }}'
    workspace.write("repo/app/src/bin/a.rs", main)
    workspace.write("repo/s.yaml", "solutions: app/src/bin/a.rs\ntests: [{path: ../tests}]")
    library = workspace.write("repo/words/src/lib.rs", work % 3)
    commit_all(repo)
    assert "1 unchanged" in check(workspace, status=0)
    library.write_text(work % 100)
    assert is_slower(check(workspace))
    assert git(repo, "status", "--porcelain") == " M words/src/lib.rs\n"


@pytest.mark.parametrize("variable", ["CPATH", "PYTHONPATH"])
def test_a_library_that_has_moved_is_found_where_it_was(workspace, repo, variable):
    if variable == "CPATH":
        name, quick, slow = "cost.h", QUICK_C, SLOW_C
        uses(workspace, "<cost.h>")
    else:
        name, quick, slow = "words.py", QUICK_PYTHON, SLOW_PYTHON
        workspace.write("repo/verify/a.py", PROGRAM)
    workspace.write(f"repo/lib/{name}", quick)
    commit_all(repo)
    git(repo, "mv", "lib", "src")
    workspace.write(f"repo/src/{name}", slow)  # after `git mv`, so that git sees a rename
    assert is_slower(check(workspace, env={variable: "repo/src"}))


def test_a_move_that_git_does_not_see_is_not_guessed(workspace, repo):
    uses(workspace, "<cost.h>")
    workspace.write("repo/lib/cost.h", QUICK_C)
    commit_all(repo)
    git(repo, "rm", "-qr", "lib")
    workspace.write("repo/src/cost.h", SLOW_C)
    git(repo, "add", "src")
    assert "was then in" in check(workspace, "--include", "repo/src")


def test_a_link_that_git_lacks_is_no_repair(workspace, repo):
    header = workspace.write("repo/lib/cost.h", QUICK_C)
    uses(workspace, '"linked/cost.h"')
    commit_all(repo)
    (repo / "verify/linked").symlink_to("../lib")
    header.write_text(SLOW_C)
    assert "linked is not in git" in check(workspace)


def test_a_library_for_ctypes_that_git_ignores_is_no_repair(workspace, repo):
    source = workspace.write("repo/work.c", "void work(void) {}")
    workspace.write("repo/.gitignore", "*.so")
    text = f"import ctypes, sys\nctypes.CDLL(sys.path[0] + '/../work.so')\nprint({ANSWER!r})"
    program = workspace.write("repo/verify/a.py", text)
    commit_all(repo)
    subprocess.run(["gcc", "-shared", "-o", repo / "work.so", source], check=True)
    program.write_text(text + "  # edited")
    assert "work.so, which git ignores" in check(workspace)


@pytest.mark.parametrize("moved", ["solution", "suite"])
def test_a_renamed_solution_is_still_compared(workspace, repo, moved):
    header = workspace.write("repo/cost.h", QUICK_C)
    for folder in "one", "two":
        uses(workspace, '"../../cost.h"', f"{folder}/a.c")
    suite = "solutions: '*.c'\ntests: [{path: ../../../tests}]\ncheck: {threshold: 100%}"
    workspace.write("repo/verify/one/s.yaml", suite)
    commit_all(repo)
    header.write_text(SLOW_C)
    folder = "verify/new" if moved == "suite" else "verify/one"
    names = ("verify/one", folder) if moved == "suite" else (f"{folder}/a.c", f"{folder}/b.c")
    git(repo, "mv", *names)
    output = check(workspace, suite=f"repo/{folder}/s.yaml")
    assert is_slower(output) and "a.c" in output and "removed" not in output


def test_a_suite_in_a_submodule_is_gated_with_the_repository_around_it(workspace, repo):
    suite = "solutions: '../verify/*'\ntests: [{path: ../../tests}]\ncheck: {threshold: 100%}"
    commit_all(suites := workspace.write("suites/s.yaml", suite).parent)
    header = workspace.write("repo/cost.h", QUICK_C)
    uses(workspace, '"../cost.h"')
    git(repo, "init", "-q")
    git(repo, "submodule", "-q", "add", str(suites))
    commit_all(repo)
    header.write_text(SLOW_C)
    assert is_slower(check(workspace, suite="suites/s.yaml", cwd=repo))
