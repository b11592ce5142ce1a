"""Problem packages in the Kattis format, judged whole by `check`."""

import json

import pytest

from tests.support import commit_all, needs

pytestmark = pytest.mark.slow

LATER = "problem_format_version: 2025-09\nlimits: {time_limit: 1}\n"
DOUBLES = "print(2 * int(input()))"
VALIDATOR = "import sys\ngiven, answer, feedback = sys.argv[1:4]\nn = int(open(given).read())\n"


@pytest.fixture
def package(workspace):
    def write(files, metadata=LATER, tests=("sample/1", "secret/2", "secret/3")):
        files = {"problem.yaml": metadata, "submissions/accepted/a.py": DOUBLES} | files
        for name in tests:
            files = {
                f"data/{name}.in": name[-1] + "\n",
                f"data/{name}.ans": f"{2 * int(name[-1])}\n",
            } | files
        for name, text in files.items():
            workspace.write(f"p/{name}", text)

    return write


def check(workspace, *options, status=0):
    """Returns the report's first line, and the rest with each fact on one line."""
    shown = workspace.run("check", "--problem", "p", *options, status=status).stdout
    headline, _, rest = shown.replace("\n    ", " ").partition("\n")
    return headline, rest


def failing(facts):
    return {
        line.split()[1].rpartition("/")[2][:-1] for line in facts.splitlines() if line[:4] == "FAIL"
    }


def test_every_folder_has_its_rule(workspace, package):
    wrong_then_crashes = "n = int(input())\nassert n < 3\nprint(0)"
    submissions = {
        "wrong_answer/fits.py": "print(4)",
        "wrong_answer/crashes.py": wrong_then_crashes,
        "run_time_error/also_wrong.py": wrong_then_crashes,
        "rejected/fits_too.py": wrong_then_crashes,
        "time_limit_exceeded/fast.py": DOUBLES,
        "mixed/as_told.py": "print(2)",
        "mixed/not_as_told.py": "print(4)",
        "submissions.yaml": "mixed:\n  sample: {permitted: [AC]}\n  secret: {required: [WA]}",
    }
    package({f"submissions/{name}": text for name, text in submissions.items()})
    expected = {"crashes.py", "also_wrong.py", "fast.py", "not_as_told.py"}
    assert failing(check(workspace, status=1)[1]) == expected


def test_a_missing_time_limit_is_worked_out(workspace, package):
    slow = f"import time\nwhile time.process_time() < 3: pass\n{DOUBLES}"
    package({"submissions/time_limit_exceeded/a.py": slow}, "", ["secret/1"])
    assert "the time limit is 1s" in workspace.run("check", "--problem", "p").stderr


@needs("gcc")
def test_folders_constants_included_code_files_and_arguments(workspace, package):
    reads = "int(sys.argv[1]) * int(open('given.txt').read()) * int(open('unit.txt').read())"
    main = '#include <stdio.h>\nint twice(int), n;\nint main() { scanf("%d", &n);'
    main += 'printf("%d", twice(n)); }'
    files = {
        "include/c/driver.c": main,
        "include/default/unit.txt": "1",
        "include/default/helper.py": "",
        "submissions/accepted/function.c": "int twice(int n) { return n / {{half}}; }",
        "submissions/accepted/two/__main__.py": "import other",
        "submissions/accepted/two/other.py": f"import sys\nprint({reads})",
        "data/secret/test_group.yaml": "args: ['{{two.text}}']",
        "data/secret/3.files/given.txt": "3",
    }
    package(files, LATER + "constants: {half: 0.50, two: {value: 2, text: '+2'}}", ["secret/3"])
    assert "passed (3 judged)" in check(workspace, "--strict")[0]


def test_validators_of_inputs_and_their_own_tests(workspace, package):
    files = {
        "input_validators/small.py": "import sys\nexit(43 - (int(input()) <= int(sys.argv[1])))",
        "input_validators/form.ctd": "INT(1, 9) NEWLINE EOF",
        "data/test_group.yaml": "input_validator_args: {small: ['2']}",
        "data/invalid_input/zero.in": "0\n",
        "data/invalid_input/fine.in": "1\n",
        "data/invalid_output/1.out": "2\n",
        "data/valid_output/1.out": "2\n",
    }
    package(files, tests=["secret/2", "secret/3", "invalid_output/1", "valid_output/1"])
    _, facts = check(workspace, status=1)
    assert failing(facts) == {"3", "fine", "1"} and "invalid_output/1" in facts


def test_what_cannot_be_run_is_counted(workspace, package):
    names = "submissions/accepted/a.cob", "input_validators/a.viva", "static_validator/a.py"
    package(dict.fromkeys(names, ""))
    assert "passed (3 not judged, 1 judged)" in check(workspace)[0]
    check(workspace, "--strict", status=1)


@needs("gcc")
def test_a_validator_with_its_own_scripts(workspace, package):
    files = {
        "output_validator/build": "#!/bin/sh\ncc -o jury parts/jury.c",
        "output_validator/run": '#!/bin/sh\nexec "$(dirname "$0")/jury"',
        "output_validator/parts/jury.c": "int getchar(); int main() { return 42 + getchar() % 2; }",
        "submissions/wrong_answer/odd.py": "print(1)",
    }
    package(files)
    check(workspace, "--strict")


def test_two_passes(workspace, package):
    validator = VALIDATOR + (
        "said = int(input())\n"
        "if n > 0: open(feedback + 'nextpass.in', 'w').write(str(-n))\n"
        "open(feedback + 'judgemessage.txt', 'a').write(f'{said};')\n"
        "sys.exit(42 if n > 0 or said == 2 * n else 43)"
    )
    files = {
        "output_validator/v.py": validator,
        "submissions/wrong_answer/a.py": "print(2 * abs(int(input())))",
        "submissions/submissions.yaml": "accepted/a.py: {message: '6;-6;'}",
    }
    package(files, LATER + "type: multi-pass", ["secret/3"])
    check(workspace, "--strict")


def test_scores_in_groups(workspace, package):
    validator = VALIDATOR + (
        "if (error := abs(int(input()) - 2 * n)) > 1: sys.exit(43)\n"
        "if error: open(feedback + 'score_multiplier.txt', 'w').write('0.5')\n"
        "sys.exit(42)"
    )
    files = {
        "output_validator/v.py": validator,
        "data/secret/a/test_group.yaml": "max_score: 30",
        "data/secret/b/test_group.yaml": "max_score: 70\nscore_aggregation: sum\n"
        "require_pass: secret/a",
        "submissions/accepted/short.py": "n = int(input())\nprint(2 * n + (n == 2))",
        "submissions/partial/near.py": "n = int(input())\nprint(2 * n + (n == 3))",
        "submissions/partial/first_wrong.py": "n = int(input())\nprint(2 * n * (n > 1))",
        "submissions/submissions.yaml": "partial/near.py: {score: 82.5}\n"
        "partial/first*: {score: [1, 99]}",
    }
    package(files, LATER + "type: scoring", ["secret/a/1", "secret/b/2", "secret/b/3"])
    _, facts = check(workspace, status=1)
    assert failing(facts) == {"first_wrong.py"} and "but it got 0 of 100" in facts
    assert "short.py" in facts
    arguments = "submit", "p/submissions/partial/near.py", "--problem", "p", "--json", "r.json"
    assert "Score: 82.5 of 100" in workspace.run(*arguments, status=1).stdout
    runs = json.loads((workspace.folder / "r.json").read_text())["runs"]
    assert [(run["verdict"], run["score"]) for run in runs[1:]] == [("AC", 35), ("WA", 17.5)]
    for form in "md", "latex", "html":
        assert "82.5 of 100" in workspace.run("report", "r.json", "--format", form).stdout


def test_the_legacy_grader(workspace, package):
    files = {
        "data/testdata.yaml": "grader_flags: ignore_sample",
        "data/secret/testdata.yaml": "on_reject: continue\ngrader_flags: accept_if_any_accepted",
        "data/secret/a/testdata.yaml": "accept_score: 40\ngrader_flags: min",
        "data/secret/b/testdata.yaml": "accept_score: 60\ngrader_flags: min",
        "submissions/partially_accepted/part.py": "print(4)",
        "submissions/partially_accepted/whole.py": DOUBLES,
        ".timelimit": "1",
    }
    package(files, "type: scoring", ["sample/1", "secret/a/2", "secret/b/3", "secret/b/4"])
    _, facts = check(workspace, status=1)
    assert failing(facts) == {"whole.py"} and "part.py: scored: 40 of 100" in facts


@needs("git")
def test_the_gate_follows_a_constant_into_a_folder(workspace, package):
    text = f"sum(range({{{{work}}}}))\n{DOUBLES}"
    package({"submissions/accepted/b/main.py": text}, LATER + "constants: {work: 1}", ["secret/1"])
    workspace.write(".gitignore", "secret")  # generated, so the commit's package has no tests
    commit_all(workspace.folder)
    assert "2 unchanged" in check(workspace, "--against", "HEAD", "--strict")[0]
    workspace.write("p/problem.yaml", LATER + "constants: {work: 10000000}")
    headline, _ = check(workspace, "--against", "HEAD", status=1)
    assert "1 slower" in headline and "1 unchanged" in headline


@needs("g++")
def test_tests_and_sources_as_archives_have_them(workspace):
    workspace.write("t/01", b"21\r\n\x1a")
    workspace.write("t/01.a", b"42\r\n\x1a\x1a")
    workspace.write("two.h", "const int two = 2;")
    text = '#include "two.h"\n#include <iostream>\nint main() { int n;'
    text += "while (std::cin >> n) std::cout << two * n; return !std::cin.eof(); }"
    workspace.write("A.C", text.encode() + b"\r\n\x1a")
    workspace.run("submit", "A.C", "--problem", "any", "--tests", "t")


@needs("javac")
def test_java_files_need_not_lie_where_their_packages_say(workspace, package):
    main = "package app.start;\npublic class Main { public static void main(String[] x) {"
    main += (
        "System.out.println(maths.whole.Twice.of(new java.util.Scanner(System.in).nextInt()));}}"
    )
    twice = "package maths.whole; public class Twice { public static int of(int n) { return 2*n; }}"
    files = {"Main.java": main, "some parts/Twice.java": twice}
    package({f"submissions/accepted/j/{x}": text for x, text in files.items()}, tests=["secret/2"])
    assert "passed (2 judged)" in check(workspace, "--strict")[0]


def test_a_broken_rule_is_not_called_passed_in_the_progress(workspace, package):
    package({"submissions/wrong_answer/right.py": DOUBLES}, tests=["secret/2"])
    progress = workspace.run("check", "--problem", "p", status=1).stderr
    assert "a.py: passed\n" in progress and "right.py: failed\n" in progress
