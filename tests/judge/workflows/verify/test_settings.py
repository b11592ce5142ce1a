"""The verifiers' settings and the user's shell are obeyed, or the report says what is not."""

import hashlib
import json
import os
import sys

import pytest

from judge.formats.verifiers.marks import NO_TOLERANCE, marks_of
from judge.formats.verifiers.settings import is_excluded, read_settings
from tests.judge.workflows.verify.test_verify import PYTHON, URL, library, verify
from tests.support import commit_all, git, needs

pytestmark = [needs("g++"), needs("git")]
__all__ = ["library"]

CONFIG, MARK = "lib/.verify-helper/config.toml", f"verification-helper: PROBLEM {URL}"


@pytest.mark.slow
def test_compile_and_execute_are_obeyed_and_their_files_are_followed(workspace, library):
    text = """
        [languages.c]
        compile = "sh tools/build.sh {path} {tempdir}/a.out && echo 2 > {dir}/factor"
        execute = { command = ["{tempdir}/a.out"], cwd = "{basedir}/{dir}", env = { K = "1" } }
        bundle = "false"
    """
    workspace.write(CONFIG, text)
    workspace.write("lib/tools/build.sh", 'gcc -o "$2" "$1" math/times.c')
    workspace.write("lib/math/times.c", "int times(int a, int b) { return a * b; }")
    body = 'int n, k; scanf("%d", &n); fscanf(fopen("factor", "r"), "%d", &k);'
    body += 'printf("%d", times(n, k) * atoi(getenv("K")));'
    headers = "#include <stdio.h>\n#include <stdlib.h>\nint times(int, int);"
    workspace.write("lib/verify/c.test.c", f"// {MARK}\n{headers}\nint main() {{ {body} }}")
    commit_all(library)
    options = "--only", "*.c", "--against", "HEAD"
    shown, _ = verify(workspace, *options)
    assert (
        "1 judged" in shown
        and "Not used from .verify-helper/config.toml: languages.c.bundle" in shown
    )
    assert not verify(workspace, *options)[1]
    for name, old, new in ("math/times.c", "a * b", "a + b"), ("tools/build.sh", "gcc", "false"):
        (library / name).write_text((library / name).read_text().replace(old, new))
        assert "FAIL verify/c.test.c" in verify(workspace, *options, status=1)[0]
        git(library, "checkout", ".")
    assert not git(library, "status", "--porcelain")


@pytest.mark.slow
@needs("javac")
@needs("pypy3")
@pytest.mark.parametrize(
    ("name", "text", "settings", "words"),
    [
        (
            "A_test.java",
            f"// {MARK}\nclass A_test {{ "
            "public static void main(String[] a) { assert false; } }",
            '[languages.java]\ncompile = "javac {path}"\nexecute = "java -ea -cp {dir} A_test"',
            "AssertionError",
        ),
        (
            "a.test.py",
            f"# {MARK}\nimport sys\nsys.exit(sys.implementation.name + '!')",
            '[languages.py]\nexecute = "pypy3 {path}"',
            "pypy!",
        ),
        ("a.bash", f"# {MARK}\necho 0", '[languages.bash]\nexecute = "bash {path}"', "got 0"),
        (
            "a.bash",
            f"#: PROBLEM {URL}\necho 0",
            '[languages.bash]\nexecute = "sh {path}"\nlist_attributes = "sed -n s/^#:.//p {path}"',
            "got 0",
        ),
    ],
)
def test_a_configured_language_fails_what_is_wrong(workspace, library, name, text, settings, words):
    workspace.write("lib/other.toml", settings)
    workspace.write(f"lib/verify/{name}", text)
    assert words in verify(workspace, "--config", "other.toml", "--only", name, status=1)[0]


@pytest.mark.parametrize(
    ("text", "mistake"),
    [
        ('[[languages.cpp.environments]]\nCXX = "g++"\ncxxflags = []', "did you mean CXXFLAGS?"),
        ('[[languages.cpp.environment]]\nCXX = "g++"', "did you mean environments?"),
        ('[[language.cpp.environments]]\nCXX = "g++"', "did you mean languages?"),
        ('[[languages.c.environments]]\nCXX = "gcc"', "only for cpp"),
        ('[languages.cpp]\nCXXFLAGS = ["-O2"]', "does not belong in this table"),
        ('[languages.go]\ncompile = "true"', "needs `execute`"),
        ('[languages.go]\nexecute = {command = "true", evn = {}}', "did you mean env?"),
    ],
)
def test_a_key_that_is_not_obeyed_is_named(workspace, text, mistake):
    path = workspace.write("config.toml", text)
    assert mistake in read_settings(workspace.folder, path).mistakes[0]


def test_what_is_left_out_is_counted(workspace, library):
    workspace.write(CONFIG, 'exclude = ["old/"]\ncolour = 1\n[languages.go]\ncompile = "true"')
    workspace.write("lib/.gitignore", "scratch")
    for name in "old/a.test.py", "scratch/a.test.py", "verify/a.test.py":
        workspace.write(f"lib/{name}", f"# {MARK}\nprint(0)")
    workspace.write("lib/unit.test.cpp", "bool has_no_main;")
    workspace.write("lib/a.test.unknown", f"# {MARK}")
    shown, ran = verify(workspace, "--exclude", "verify/a.*", status=1)
    assert ran == {"verify/b.test.cpp"} and shown.count("FAIL") == 1
    for words in (
        *(
            "config.toml: not judged: languages.go.compile",
            "config.toml: colour",
            "unit.test.cpp: not judged",
        ),
        *("as excluded: old/a.test.py and 2 more", "ignored by git: scratch/a.test.py"),
        "no language for .unknown",
    ):
        assert words in shown
    assert not is_excluded("older/a.py", ["old"])


@pytest.mark.parametrize(
    ("literal", "value"),
    [
        *((x, 1e-6) for x in ("1e-6L", "(1e-6)", "1.E-6f", "0.000'001", '"1e-6"', "+1e-6 // so")),
        ("0x1p-4L", 1 / 16),
        *((x, None) for x in ("EPSILON", "(-1)", "404")),
    ],
)
def test_error_takes_any_literal(tmp_path, literal, value):
    text = f'#define PROBLEM "{URL}"\n#define ERROR {literal}\n'
    marks = marks_of(tmp_path / "a.cpp", text, None, None, None)
    assert float(marks["ERROR"]) == value if value else NO_TOLERANCE in marks


def test_error_applies_to_whole_numbers(workspace, library):
    workspace.write("lib/a.py", f"# {MARK}\n# verification-helper: ERROR 0.03\nprint(43)")
    assert "passed (1 judged)" in verify(workspace, "a.py")[0]


@pytest.mark.slow
def test_a_module_named_from_the_root_is_found_and_followed(workspace, library):
    workspace.write("lib/src/twice.py", "factor = 2")
    text = "import sys\nsys.path.append('./src')\nfrom twice import factor"
    workspace.write("lib/verify/a.py", f"# {MARK}\n{text}\nprint(factor * int(input()))")
    commit_all(library)
    options = "verify/a.py", "--against", "HEAD"
    assert verify(workspace, *options)[1] and not verify(workspace, *options)[1]
    workspace.write(
        "lib/src/twice.py", "import time\nwhile time.process_time() < 0.3: pass\nfactor = 2"
    )
    assert "slower" in verify(workspace, *options, status=1)[0]


@pytest.mark.slow
def test_a_sanitizer_is_heard_and_not_timed(workspace, library):
    each = '[[languages.cpp.environments]]\nCXX = "g++"\nCXXFLAGS = [{}]\n'
    workspace.write(CONFIG, each.format('"-O2"') + each.format('"-fsanitize=undefined"'))
    commit_all(library)
    workspace.write("lib/a.hpp", "#define COST 0\nvolatile int x = 2147483647; int y = x + 1;")
    options = "verify/a.test.cpp", "--only", "g++ 2", "--against", "HEAD", "--strict"
    for _ in range(2):  # a run that was warned of leaves no receipt
        shown, ran = verify(workspace, *options)
        assert ran == {"verify/a.test.cpp (g++ 2)"}
        assert "1 warned, 1 not timed" in shown and "signed integer overflow" in shown
    assert len(verify(workspace, "verify/a.test.cpp", "--only", "g++")[1]) == 2
    halting = {"UBSAN_OPTIONS": "halt_on_error=1"}
    assert "RE" in verify(workspace, *options, env=halting, status=1)[0]


def test_a_receipt_rests_on_env(workspace, library):
    workspace.write("lib/a.py", f"# {MARK}\nimport os\nprint(os.environ['ANSWER'])")
    verify(workspace, "a.py", "--resume", "--env", "ANSWER=42")
    assert not verify(workspace, "a.py", "--resume", "--env", "ANSWER", env={"ANSWER": "42"})[1]
    verify(workspace, "a.py", "--resume", "--env", "ANSWER=41", status=1)
    assert "it is not set" in workspace.refusal("verify", "--env", "ANSWER", cwd=library)


def test_a_self_test_gets_the_verifiers_limits(workspace, library):
    for name in "aplusb", "other":
        workspace.write(f"problems/{name}/problem.yaml", "name: x\nlimits: {memory: 64}")
        workspace.write(f"problems/{name}/.timelimit", "0.1")
        workspace.write(f"problems/{name}/data/secret/1.in", "21")
        workspace.write(f"problems/{name}/data/secret/1.ans", "42")
        spin = "import time\nhog = b'x' * 2**27\nwhile time.process_time() < 0.4: pass"
        workspace.write(f"lib/{name}.py", f"# {MARK.replace('double', name)}\n{spin}\n{PYTHON}")
    verify(workspace, "aplusb.py")
    assert "MLE" in verify(workspace, "aplusb.py", "--memory-limit", "64MiB", status=1)[0]
    assert "TLE" in verify(workspace, "other.py", "--memory-limit", "1GiB", status=1)[0]


OJ = f"""#!{sys.executable}
import pathlib, sys
folder = pathlib.Path(sys.argv[sys.argv.index("--directory") + 1])
assert sys.argv[1:3] == ["download", "--system"]
folder.mkdir()
(folder / "1.in").write_text("21")
if "broken" in sys.argv[-1]:
    sys.exit("[ERROR] 404 Client Error")
(folder / "1.out").write_text("42")
"""


def test_download(workspace, library):
    workspace.write("bin/oj", OJ).chmod(0o755)
    urls = [f"https://judge.invalid/problems/{name}" for name in ("fine", "broken")]
    for number, url in enumerate(urls):
        workspace.write(f"lib/other/{number}.py", f"# verification-helper: PROBLEM {url}\n{PYTHON}")
    shown, _ = verify(workspace, "other", status=2)
    assert "polyjudge verify --download" in shown and "--problems" not in shown
    path = {"PATH": f"{workspace.folder / 'bin'}:{os.environ['PATH']}"}
    shown, ran = verify(workspace, "other", "--download", env=path)
    assert ran == {"other/0.py"} and "404 Client Error" in shown
    kept = library / ".verify-helper/cache" / hashlib.md5(urls[0].encode()).hexdigest() / "test"
    assert list(library.glob(".verify-helper/cache/*/*")) == [kept]


def test_a_baseline_on_a_remote_and_a_checkout_of_another_user(workspace, library):
    git(library, "remote", "add", "up", "/nowhere")
    git(library, "update-ref", "refs/remotes/up/trunk", "HEAD")
    options = "verify", "--dry-run", "--problems", "../problems", "--against", "trunk..."
    assert "up/trunk is used" in workspace.run(*options, cwd=library).stderr
    foreign = {
        "GIT_TEST_ASSUME_DIFFERENT_OWNER": "1",
        "GIT_CONFIG_GLOBAL": os.devnull,
        "GIT_CONFIG_NOSYSTEM": "1",
    }
    assert "safe.directory" in workspace.refusal(*options, cwd=library, env=foreign)


def test_standard_output_and_a_report_that_cannot_be_saved(workspace, library):
    workspace.write("lib/a.py", f"# {MARK}\nimport sys\nsys.exit('##teamcity[x]')")
    options = "verify", "a.py", "--problems", "../problems", "--json"
    done = workspace.run(*options, "-", cwd=library, status=1)
    assert json.loads(done.stdout)["runs"] and not (library / "-").exists()
    assert "FAIL a.py" in done.stderr and "##teamcity[" not in done.stderr
    done = workspace.run(*options, "/dev/full", cwd=library, status=2)
    assert "FAIL a.py" in done.stdout and "cannot write" in done.stderr


def test_each_mark_of_a_file_is_run(workspace, library):
    workspace.write("lib/own/1.in", "1")
    workspace.write("lib/own/1.out", "3")
    marks = "LOCALCASE ../own", "STANDALONE", "UNITTEST RESULT"
    more = "".join(f"# competitive-verifier: {mark}\n" for mark in marks)
    workspace.write("lib/verify/a.py", f"# {MARK}\n{more}{PYTHON}")
    shown, ran = verify(workspace, "verify/a.py", env={"RESULT": "false"}, status=1)
    assert len(ran) == shown.count("FAIL") == 3 and "FAIL verify/a.py:" not in shown
    assert "(LOCALCASE): 1: WA" in shown and "its UNITTEST has failed" in shown
