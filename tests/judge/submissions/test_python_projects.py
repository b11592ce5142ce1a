"""These tests check that the judge imports for a Python solution what `python FILE` would."""

import os
import subprocess
import sysconfig
from pathlib import Path

import pytest

from tests.support import ANSWER, commit_all, linux_only, needs

pytestmark = pytest.mark.slow

AS_FUNCTION = "\ndef compose(f, g):\n    return list(map(int, text().split()))"
AS_PROGRAM = "\nif __name__ == '__main__':\n    input()\n    print(text())"
RIGHT, WRONG = f"def text(): return {ANSWER!r}", "def text(): return '1'"

either_kind = pytest.mark.parametrize(
    "ending", [AS_FUNCTION, AS_PROGRAM], ids=["function", "program"]
)


def submit(workspace, path, *options, **more):
    arguments = ["submit", path, "--tests", workspace.sample(), "--rank", "none", *options]
    return workspace.run(*arguments, **more).stdout


@either_kind
@pytest.mark.parametrize("way", ["variable", "here", "option", "parent folder"])
def test_a_library_is_found(workspace, ending, way):
    workspace.write("repo/lib/deep/words.py", RIGHT)
    start = "import sys, os\nsys.path.append(os.path.dirname(__file__) + '/..')\n"
    text = start * (way == "parent folder") + "from lib.deep.words import text" + ending
    path, options, variables = workspace.write("repo/verify/a.py", text), [], {}
    if way == "parent folder":
        (workspace.folder / "repo/.git").mkdir()
    elif way == "here":
        (workspace.folder / "repo/lib").rename(workspace.folder / "lib")
        variables = {"PYTHONPATH": "."}
    else:
        options, variables = (
            (["--include", "repo"], {}) if way == "option" else ([], {"PYTHONPATH": "repo"})
        )
    submit(workspace, path, *options, env=variables)


@either_kind
@pytest.mark.parametrize(
    "file", ["solutions/__init__.py", "solutions/series.py", "judge.py", "bisect.py"]
)
def test_the_users_module_comes_before_one_that_the_judge_has_imported(workspace, ending, file):
    workspace.write(file, RIGHT)
    module = file.removesuffix(".py").removesuffix("/__init__").replace("/", ".")
    run = workspace.judge(workspace.write("a.py", f"from {module} import text" + ending))
    assert run.verdict == "AC", run.message


def test_a_package_solutions_on_the_path_is_the_solutions_and_not_the_judges(workspace):
    workspace.write("lib/solutions/__init__.py", WRONG)
    path = workspace.write("a.py", "from solutions import text" + AS_FUNCTION)
    command = [Path(sysconfig.get_path("scripts"), "polyjudge")]
    assert "WA" in submit(workspace, path, env={"PYTHONPATH": "lib"}, command=command, status=1)


@needs("gcc")
def test_an_extension_module_beside_the_file(workspace):
    include = sysconfig.get_path("include")
    text = f"""
        #include <Python.h>
        static PyModuleDef definition = {{PyModuleDef_HEAD_INIT, "fast"}};
        PyObject *PyInit_fast(void) {{
            PyObject *module = PyModule_Create(&definition);
            PyModule_AddStringConstant(module, "TEXT", "{ANSWER}");
            return module;
        }}
    """
    if not Path(include, "Python.h").exists():
        pytest.skip("needs Python's headers")
    built = workspace.folder / f"fast{sysconfig.get_config_var('EXT_SUFFIX')}"
    command = [
        "gcc",
        "-shared",
        "-fPIC",
        f"-I{include}",
        workspace.write("fast.c", text),
        "-o",
        built,
    ]
    subprocess.run(command, check=True)
    run = workspace.judge(
        workspace.write("a.py", "import fast\ntext = lambda: fast.TEXT" + AS_FUNCTION)
    )
    assert run.verdict == "AC", run.message


@linux_only
@either_kind
@pytest.mark.parametrize("method", ["fork", "spawn", "forkserver"])
def test_multiprocessing(workspace, ending, method):
    workspace.write("words.py", RIGHT)
    text = f"""
import multiprocessing, words
def work():
    return words.text()
def text():
    with multiprocessing.get_context({method!r}).Pool(1) as pool:
        return pool.apply(work)"""
    run = workspace.judge(workspace.write("a.b.py" if method == "spawn" else "a.py", text + ending))
    assert run.verdict == "AC", run.message


@linux_only
def test_deep_recursion_may_raise_its_stack(workspace):
    text = "import resource\nresource.setrlimit(resource.RLIMIT_STACK, (2**30, 2**30))\n"
    run = workspace.judge(workspace.write("a.py", text + RIGHT + AS_PROGRAM))
    assert run.verdict == "AC", run.message


@linux_only
@needs("git")
def test_a_project_is_not_open_beyond_its_modules(workspace):
    names = ["notes.txt", ".env", "key", "more/2.out", "tests/1.out", ".git/config"]
    for name in names[:4]:
        workspace.write(name, "sesame")
    commit_all(workspace.folder)
    text = f"""
def text():
    for name in {[str(workspace.folder / name) for name in names]}:
        try:
            return open(name).read()
        except PermissionError:
            pass
    return {ANSWER!r}"""
    submit(workspace, workspace.write("src/a.py", text + AS_PROGRAM), env={"PYTHONPATH": os.curdir})


@linux_only
@pytest.mark.parametrize(
    "text",
    [
        "import sys\nsys.path.append({far!r})\nfrom words import text",
        "def text(): return open({far!r} + '/words.txt').read()",
    ],
)
def test_a_refusal_names_the_option_that_allows_it(workspace, text):
    far = workspace.write("far/words.py", RIGHT).parent
    workspace.write("far/words.txt", ANSWER)
    path = workspace.write("src/a.py", text.format(far=str(far)) + AS_PROGRAM)
    message = workspace.judge(path).message
    assert "the sandbox refused access to" in message and f"--include {far} allows" in message
    assert workspace.judge(path, includes=[far]).verdict == "AC"
