"""Problems of the user's own, from tests alone to a whole folder. Ours is: split n into a + b."""

import hashlib
import json

import pytest

from judge.common.errors import UsageError
from judge.formats.icpc.reading import read_package
from tests.support import C_HEADERS, commit_all, needs

pytestmark = [needs("gcc"), pytest.mark.slow]

READ = 'int n; if (scanf("%d", &n) != 1) return 9;'
SPLIT = READ + 'printf("%d %d\\n", {});'
GENERATOR = (
    "import random, sys\nrandom.seed(sys.argv[2])\nprint(random.randrange(int(sys.argv[1])))"
)
CHECKER = """
import sys
n, parts = int(open(sys.argv[1]).read()), list(map(int, open(sys.argv[2]).read().split()))
sys.exit(0 if sum(parts) == n else f"they add up to {sum(parts)}")
"""
SUITE = """
problem: any
generator: gen.py
reference: reference.c
checker: check.py
solutions: [other.c]
tests: [{args: [1000], count: 2, size: 3}, {args: [1000000], size: 6}]
"""


@pytest.fixture
def own(workspace):
    for name, parts in ("reference", "n, 0"), ("other", "1, n - 1"), ("wrong", "n % 100, 0"):
        workspace.c_program(SPLIT.format(parts), f"{name}.c")
    for name, text in ("gen.py", GENERATOR), ("check.py", CHECKER), ("s.yaml", SUITE):
        workspace.write(name, text)
    return workspace


def verdicts(workspace, *arguments, **options):
    return {run["verdict"] for run in workspace.saved_runs(*arguments, **options)}


def test_tests_alone(own):
    own.write("t/in/1.txt", "250\n")
    arguments = "--problem", "any", "--tests", "t"
    assert "no answer, and there is no reference" in own.refusal("submit", "other.c", *arguments)
    own.write("t/out/1.txt", "250.0001\n0\n")
    shown = own.run("submit", "reference.c", *arguments, status=1).stdout
    assert "line 1, token 1: expected 250.0001, got 250" in shown
    own.run("submit", "reference.c", *arguments, "--tolerance", "1e-6")
    assert "give --tests" in own.refusal("submit", "other.c", "--problem", "any")


def test_a_suite_with_its_own_programs(own):
    assert verdicts(own, "submit", "other.c", "--suite", "s.yaml") == {"AC"}
    assert "they add up to" in own.run("submit", "wrong.c", "--suite", "s.yaml", status=1).stdout
    own.run("stress", "wrong.c", "--suite", "s.yaml", "--budget", "2s", status=1)
    assert 100 <= int((own.folder / "counterexample.in").read_text()) < 1000


def test_tests_repeat_until_a_program_changes(own):
    def generated():
        own.run("gen", "--suite", "s.yaml", "--out", "made")
        return [path.read_text() for path in sorted((own.folder / "made").glob("*.in"))]

    own.write("offset.py", "OFFSET = 0")
    own.write("gen.py", "from offset import OFFSET\n" + GENERATOR[:-1] + " + OFFSET)")
    first = generated()
    assert len(set(first)) == 3 and generated() == first
    own.write("offset.py", "OFFSET = 1")
    assert list(map(int, generated())) == [int(n) + 1 for n in first]


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("check.py", "1 / 0", "ZeroDivisionError"),
        ("check.py", "raise SystemExit(3)", "exit status 3"),
        ("check.py", "while True: pass", "used over 2s of CPU time"),
        ("check.py", "while True: print('x' * 9999)", "wrote over"),
        ("gen.py", "open('/etc/x', 'w')", "the sandbox refused access to"),
        ("reference.c", C_HEADERS + "int main() { abort(); }", "SIGABRT"),
        ("reference.c", "int main( {", "does not build"),
    ],
)
def test_a_failing_program_is_no_verdict_on_the_solution(own, name, text, words):
    own.write(name, text)
    own.write(
        "s.yaml",
        SUITE.replace("count: 2, size: 3}, {args: [1000000], size: 6", "")
        + "preparation_limit: 2s",
    )
    result = own.run("submit", "other.c", "--suite", "s.yaml", status=3)
    assert name in result.stdout + result.stderr and words in result.stdout + result.stderr


def test_a_resumed_run_follows_the_checker(own):
    arguments = "tables", "--suite", "s.yaml", "--jobs", "2", "--repeat", 1, "--resume"
    own.run(*arguments[:-1])
    assert "3 runs are kept" in own.run(*arguments).stderr
    own.write("check.py", "raise SystemExit(1)")
    own.run(*arguments, status=1)


@needs("git")
def test_one_check_gates_several_suites_against_a_commit(own):
    own.write("second.yaml", SUITE.replace("other", "reference") + "check: {threshold: 300%}")
    own.write("s.yaml", SUITE + "check: {threshold: 300%}")
    own.write(".gitignore", ".tmp")
    commit_all(own.folder)
    own.c_program("SPIN(0.03);" + SPLIT.format("1, n - 1"), "other.c")
    suites = "--suite", "s.yaml", "--suite", "second.yaml"
    runs = own.saved_runs("check", *suites, "--against", "HEAD", "--quick", status=1)
    names = {run["solution"].partition("@")[0] for run in runs}  # a baseline's has its commit
    assert names == {"s.yaml: other.c", "second.yaml: reference.c"}
    comparisons = json.loads((own.folder / "saved.json").read_text())["comparisons"]
    assert [x["outcome"] for x in comparisons] == ["slower"]  # and the other is unchanged


def listing(folder):
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*")}


@needs("g++")
def test_a_library_checker_folder(own):
    own.write("lc/common/testlib.h", C_HEADERS)
    info = 'timelimit = 2.0\n[[tests]]\nname = "example.in"\nnumber = 1\n'
    own.write("lc/a/info.toml", info + '[[tests]]\nname = "big.cpp"\nnumber = 1\n[params]\nN = 500')
    own.write("lc/a/gen/example_00.in", "7\n")
    head = '#include "testlib.h"\n#include "{}params.h"\nint main(int, char** v) '
    own.write("lc/a/gen/big.cpp", head.format("../") + '{ printf("%lld\\n", N + atoi(v[1])); }')
    own.write("lc/a/sol/correct.cpp", head.format("../") + "{" + SPLIT.format("n, 0") + "}")
    reading = 'fscanf(fopen(v[1], "r"), "%d", &n); fscanf(fopen(v[2], "r"), "%d %d", &a, &b);'
    own.write(
        "lc/a/checker.cpp", head.format("") + f"{{ int n, a, b; {reading} return a + b != n; }}"
    )
    files = {
        "example_00.in": "7",
        "example_00.out": "7 0",
        "big_00.in": "500",
        "big_00.out": "500 0",
    }
    hashes = {
        name: hashlib.sha256(f"{text}\n".encode()).hexdigest() for name, text in files.items()
    }
    own.write("lc/a/hash.json", json.dumps(hashes))
    before = listing(own.folder / "lc")
    assert verdicts(own, "submit", "other.c", "--problem", "lc/a") == {"AC"}
    assert verdicts(own, "submit", "wrong.c", "--problem", "lc/a", status=1) == {"AC", "WA"}
    assert verdicts(own, "check", "--problem", "lc/a") == {"AC"}
    assert listing(own.folder / "lc") == before
    own.write("lc/a/hash.json", json.dumps(hashes | {"big_00.in": "0" * 64}))
    assert "big_00.in" in own.run("submit", "other.c", "--problem", "lc/a", status=3).stderr


VALIDATOR = """
import sys
given, _, feedback, *flags = sys.argv[1:]
if sum(map(int, input().split())) == int(open(given).read()) and flags == ["all", "group"]:
    sys.exit(42)
open(feedback + "judgemessage.txt", "w").write("a wrong sum")
sys.exit(43)
"""


def test_an_icpc_package(own):
    own.write("p/data/secret/g/1.in", "250\n")
    own.write("p/data/secret/g/1.ans", "250.1 0\n")
    own.write("p/problem.yaml", "validator_flags: float_tolerance 1e-2")
    own.write(
        "s.yaml", "problem: p\nsolutions: [reference.c, other.c]\ncheck: {expect: {other.c: WA}}"
    )
    own.run("check", "--suite", "s.yaml")
    own.write("p/output_validators/sum/validate.py", VALIDATOR)
    own.write("p/data/secret/testdata.yaml", "output_validator_flags: group")
    own.write("p/problem.yaml", "validation: custom\nvalidator_flags: all")
    own.run("submit", "other.c", "--problem", "p")
    assert "a wrong sum" in own.run("submit", "wrong.c", "--problem", "p", status=1).stdout
    own.write("p/problem.yaml", "type: submit-answer")
    assert "does not judge output-only" in own.refusal("submit", "other.c", "--problem", "p")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_byte_order_mark_is_not_handed_to_the_solution(own, encoding):
    own.write("t/1.in", "250\n".encode(encoding))
    own.write("t/1.out", "250 0\n".encode(encoding))
    own.run("submit", "reference.c", "--problem", "any", "--tests", "t")


@needs("go")
def test_a_resumed_run_follows_the_rest_of_a_go_checkers_package(own):
    own.write("c/main.go", 'package main\nimport "os"\nfunc main() { os.Exit(status) }')
    own.write("c/rival.go", "package main\nfunc main() {}")
    own.write("c/status.go", "package main\nconst status = 0")
    own.write("s.yaml", SUITE.replace("check.py", "c/main.go"))
    own.run("tables", "--suite", "s.yaml")
    own.write("c/status.go", "package main\nconst status = 1")
    own.run("tables", "--suite", "s.yaml", "--resume", status=1)


@pytest.fixture
def package(workspace):
    for name in "data/secret/1.in", "data/secret/1.ans", "problem.yaml":
        workspace.write(f"p/{name}", "")
    return workspace.folder / "p"


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("problem.yaml", "interactive", "expected `key: value`"),
        ("problem.yaml", "type: Pass-Fail, Interactive", "needs one output validator"),
        ("problem.yaml", "type: interactiv", "unknown problem type"),
        ("problem.yaml", "limits: {timelimit: 1}", "did you mean time_limit"),
        (".timelimit", "2,5", "must be in seconds"),
        ("domjudge-problem.ini", "timelimit = -1", "must be in seconds"),
    ],
)
def test_a_package_that_could_be_misread_is_refused(package, name, text, words):
    (package / name).write_text(text)
    with pytest.raises(UsageError, match=words):
        read_package(package, ())


@pytest.mark.parametrize(
    ("name", "data"),
    [
        (".timelimit", "# was 3\r\n12.5\r\n".encode("utf-16")),
        ("domjudge-problem.ini", b"; timelimit = 3\nname = 'a'\ntimelimit='1.25e1'\n"),
    ],
)
def test_domjudges_time_limit(package, name, data):
    (package / name).write_bytes(data)
    assert read_package(package, ()).time_limit == 12.5


def test_a_submission_that_is_left_out_is_counted(workspace, package):
    workspace.c_program("", "p/submissions/accepted/a.c")
    workspace.write("p/submissions/accepted/b.cob", "")
    shown = workspace.run("check", "--problem", "p").stdout
    assert "1 not judged" in shown.splitlines()[0] and "b.cob: not judged" in shown
    workspace.run("check", "--problem", "p", "--strict", status=1)
