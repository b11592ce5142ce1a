"""What `submit`, `stress` and `new` give the author of a variant."""

import ast
import re
import shlex
from pathlib import Path

import pytest

from judge.options.shared import Options
from judge.options.submit import SubmitOptions
from judge.suites.suite import load_suite
from judge.workflows.diagnosis.source_lines import plain_name
from judge.workflows.new.starters import built_in_as_a_file
from judge.workflows.stress import size_bands
from judge.workflows.submit import submit_variants
from tests.support import ROOT, SAMPLE, linux_only, needs, series

pytestmark = linux_only


def submit(*arguments, **named):
    return submit_variants(*arguments, **named).submissions[0]


WRONG = sorted(x for x in (ROOT / "examples/wrong").iterdir() if not x.name.startswith("_"))
WRITTEN_OUT = [name for name in series.built_ins if not name.endswith("v4")]


@pytest.mark.slow
@needs("g++")
@pytest.mark.parametrize("path", WRONG, ids=lambda path: path.name)
def test_the_default_suite_fails_each_wrong_variant(path):
    options = Options(time_limit=60)
    found = submit(str(path), options, wanted=SubmitOptions(fail_fast=True))
    assert found.first_failure.run.verdict == "WA"
    assert path.name == "assumes_zero_constant.py" or found.runs[0].verdict == "AC"


def test_the_wrong_variants_are_a_dozen_and_start_from_a_right_one():
    assert len(WRONG) >= 12
    assert submit(str(ROOT / "examples/wrong/_chunks.py"), Options(only=["n1000*"])).passed


@pytest.mark.parametrize("name", WRITTEN_OUT)
def test_a_built_in_is_written_out_over_public_names(name):
    nodes = list(ast.walk(ast.parse(built_in_as_a_file(name, load_suite("p5373")))))
    imported = {x.module for x in nodes if isinstance(x, ast.ImportFrom)}
    imported |= {y.name for x in nodes if isinstance(x, ast.Import) for y in x.names}
    assert "numba" in imported and not [x for x in imported if re.match(r"solutions\.|judge", x)]


@pytest.mark.slow
@pytest.mark.parametrize("name", WRITTEN_OUT)
def test_a_written_out_built_in_is_right_and_keeps_its_indices_in_bounds(workspace, name):
    workspace.run("new", "a.py", "--from", name)
    workspace.write("s.yaml", "tests: [{n: [1, 2, 600], shape: [dense, maximal]}, {n: 99, m: 3}]")
    assert "7 of 7" in workspace.run("submit", "a.py", "--suite", "s.yaml", "--debug").stdout


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["new", "a.py", "--from", "chunking/v4"], "not a built-in of versions 1 to 3"),
        (["new", "a.cpp", "--from", "chunking/v2"], "ending in .py"),
        (["submit", "naive/v1", "--only", "n255"], "did you mean n255_1"),
        (["submit", "naive/v1", "--debug"], "is for a file"),
    ],
)
def test_refusals(workspace, arguments, message):
    assert message in workspace.refusal(*arguments)


@pytest.mark.parametrize("failure", ["raise KeyError", "os.abort()", "sys.exit(3)"])
def test_a_failure_at_one_size_fails_only_that_test(workspace, failure):
    body = f"    if len(f) > 20: {failure}\n    return horner(f, g)"
    workspace.function(f"import os, sys\ndef compose(f, g):\n{body}")
    workspace.write("s.yaml", "tests: [{n: [5, 40, 6]}]")
    runs = workspace.saved_runs("submit", "solution.py", "--suite", "s.yaml", status=1)
    assert [run["verdict"] for run in runs] == ["AC", "RE", "AC"]


def command_after(words, text):
    return shlex.split(re.search(f"{words}: polyjudge (.*)", text)[1])


def test_a_failure_that_only_the_warm_up_meets_is_told(workspace):
    workspace.function("def compose(f, g):\n    assert len(f) != 11\n    return horner(f, g)")
    workspace.write("s.yaml", "tests: [{n: 20}]")
    shown = workspace.run("submit", "solution.py", "--suite", "s.yaml").stdout
    assert "AssertionError" in workspace.run(*command_after("See how", shown), status=1).stdout


@pytest.mark.slow
def test_the_commands_after_a_failure_run_it_again_and_shrink_it(workspace):
    workspace.function("def compose(f, g):\n    print('seen', len(f))\n    return horner(f[:9], g)")
    workspace.write("s.yaml", "tests: [{n: [5, 40, 6]}]")
    options = "--suite", "s.yaml", "--fail-fast", "--verbose"
    shown = workspace.run("submit", "solution.py", *options, status=1).stdout
    assert "seen 6" in shown and "1 of 3 tests passed" in shown and "left 1 not run" in shown
    assert Path(re.search("saved as (.*)", shown)[1]).read_text().startswith("40 40\n")
    again = workspace.run(*command_after("again with", shown), status=1).stdout
    assert "0 of 1 tests passed" in again and "left out 2 more" in again
    workspace.run(*command_after("Shrink it with", shown), status=1)
    assert (workspace.folder / "counterexample.in").read_text().startswith("9 1\n")


@pytest.mark.parametrize(
    ("reading", "fits"),
    [("int(input())", "library-checker"), ("input(); 1 / 0", None)],
)
def test_the_suite_of_another_format_is_named(workspace, reading, fits):
    text = f"{reading}\nprint(*horner(*([*map(int, input().split())] for _ in 'fg')))"
    options = Options(tests=workspace.sample())
    assert submit(str(workspace.function(text)), options).fitting_suite == fits


def test_stress_shares_its_time_among_sizes_and_starts_with_both_ends(monkeypatch):
    clock, spent, sizes = [0.0], {}, []
    monkeypatch.setattr(size_bands.time, "monotonic", lambda: clock[0])
    tests = [series.parameters(20000)]
    for band, case in size_bands.SizeBands(series, tests).within(100):
        clock[0] += (seconds := 0.1 + case.n / 20000)
        spent[band] = spent.get(band, 0) + seconds
        sizes.append(case.n)
    assert sizes[:2] == [1, 20000]
    assert len(spent) == 5 and all(18 < seconds < 22 for seconds in spent.values())


HOT = {
    "a.py": """
        import numba
        @numba.njit
        def burn(x, count):
            for i in range(count):
                x = x * x % 1000003 + i
            return x
        @numba.njit
        def outer(x):
            return burn(x, 10**7)
        def compose(f, g):
            outer(int(f[0]))
            return horner(f, g)
    """,
    "a.cpp": """
        #include <cstdio>
        long burn(long x, long count) {
            for (long i = 0; i < count; i++)
                x = x * x % 1000003 + i;
            return x;
        }
        int main() { printf("%ld", burn(getchar(), 2e7)); }
    """,
}


@pytest.mark.slow
@needs("g++")
@needs("addr2line")
@pytest.mark.parametrize("name", HOT)
def test_a_profile_finds_the_hot_line_inside_an_inlined_function(workspace, name):
    path = workspace.function(HOT[name]) if name == "a.py" else workspace.write(name, HOT[name])
    found = submit(str(path), Options(tests=workspace.sample()), wanted=SubmitOptions(profile=True))
    hottest = found.profile.functions[0]
    assert hottest.name == "burn" and hottest.share > 0.7
    assert hottest.lines[0][0].text.startswith("x = x * x")
    assert len(found.runs) == 1 and (found.profile.text_share is None) == (name == "a.cpp")


@pytest.mark.slow
@needs("g++")
@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.cpp", "int main() { for (volatile int i = 0;; i = i ^ 1); }"),
        ("a.py", "def compose(f, g):\n    while f[1] == 9: pass"),
        ("a.py", "input()\nwhile True: pass"),
    ],
)
def test_a_run_without_end_is_profiled_at_its_start(workspace, name, text):
    workspace.write(name, text)
    options = "--tests", workspace.sample(), "--time-limit", "300ms", "--profile"
    shown = workspace.run("submit", name, *options, status=1).stdout
    assert "only the first 5s" in shown and f"{name}:1: " in shown


def test_a_profile_of_a_python_program(workspace):
    text = "def burn():\n    for _ in range(10**7): pass\nburn()\nprint(input())"
    workspace.write("a.py", text)
    shown = workspace.run("submit", "a.py", "--tests", workspace.sample(), "--profile", status=1)
    assert re.search(r"\d\d%  burn\n +a.py:1: def burn", shown.stdout)


@pytest.mark.parametrize(
    ("function", "name"),
    [
        ("std::vector<int, std::allocator<int> > ns::f<3>(int (*)(int)) const", "ns::f"),
        ("Mint<7>::operator*=(Mint<7> const&)", "Mint::operator*="),
        ("main", "main"),
    ],
)
def test_plain_names(function, name):
    assert plain_name(function) == name


@pytest.mark.slow
@needs("g++")
@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.c", "int main(int n) {\nint x = 2147483647;\nreturn x + n < 0; }", "signed integer"),
        (
            "a.cpp",
            "int main(int n, char**) {\nint *a = new int[2]; delete[] a;\nreturn a[n]; }",
            "after-free",
        ),
        ("a.cpp", "#include <vector>\nint main() {\nreturn std::vector<int>(2)[2]; }", "Assert"),
        (
            "a.py",
            "import numba, numpy\nf = numba.njit(lambda a:\n  a[9])\nf(numpy.ones(9))",
            "Index",
        ),
    ],
)
def test_debug_shows_the_faulty_line_and_times_nothing(workspace, name, text, cause):
    workspace.write(name, text)
    workspace.write("tests/1.in", SAMPLE)
    [run] = workspace.saved_runs("submit", name, "--tests", "tests", "--debug", status=1)
    assert run["verdict"] == "RE" and run["cpu_seconds"] is run["memory_bytes"] is None
    assert cause in run["message"] and f"{name}:3: {text.splitlines()[2].strip()}" in run["message"]
