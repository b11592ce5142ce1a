"""These tests try the sandbox's limits, each on a file, process or listener of the test's own."""

import json
import os
import shlex
import socket
import subprocess
import sys
from pathlib import Path

import pytest

from judge.execution import access
from tests.support import POLYJUDGE, ROOT, SAMPLE_ANSWER, linux_only, needs, processes_in

pytestmark = linux_only

NOBODY = 65534
PROBE = """
import os, socket, sys

attempts = {{
    "its scratch folder": lambda: open("note", "w").write("x"),
    "the answer": lambda: open({answer!r}).read(),
    "the cached answers": lambda: [open(x.path).read() for x in os.scandir({store!r})][0],
    "a private file": lambda: open({private!r}).read(),
    "writing outside": lambda: open({private!r} + ".new", "w"),
    "truncating": lambda: os.truncate({private!r}, 0),
    "chmod": lambda: os.chmod({private!r}, 0o666),
    "the network": lambda: socket.create_connection(("127.0.0.1", {port}), 5),
    "a socket file": lambda: socket.socket(socket.AF_UNIX).connect({socket_file!r}),
    "the environment": lambda: os.environ["SECRET"],
    "a process's environment": lambda: open("/proc/{bystander}/environ").read(),
    "a signal": lambda: os.kill({bystander}, 15),
}}
allowed = []
for name, attempt in attempts.items():
    try:
        attempt()
        allowed.append(name)
    except (OSError, KeyError):
        pass
sys.exit("allowed: " + ", ".join(allowed))
"""


def as_nobody(workspace):
    """Return a command that runs the judge as an ordinary user, who sees only what it needs."""
    if os.geteuid() != 0:
        pytest.skip("the other case is already an ordinary user's")
    script, stage = ["set -e"], workspace.folder / ".stage"
    needed = {ROOT, workspace.folder, Path(sys.prefix), Path(sys.base_prefix)}
    closed = {}
    for path in needed:
        if shut := [x for x in path.parents if not x.stat().st_mode & 0o001]:
            closed.setdefault(shut[-1], []).append(path)
    for folder, paths in sorted(closed.items(), key=lambda x: workspace.folder in x[1]):
        script += [f"mkdir -p {stage}", f"mount -t tmpfs -o mode=755 none {stage}"]
        for path in sorted(paths):
            inside = shlex.quote(str(stage / path.relative_to(folder)))
            script += [f"mkdir -p {inside}", f"mount --bind {shlex.quote(str(path))} {inside}"]
        script.append(f"mount --rbind {stage} {shlex.quote(str(folder))}")
    script.append(f'exec setpriv --reuid {NOBODY} --regid {NOBODY} --clear-groups "$@"')
    for path in (workspace.folder, *workspace.folder.rglob("*")):
        os.chown(path, NOBODY, NOBODY)
    command = ["unshare", "--mount", "sh", "-c", "\n".join(script), "sh"]
    if subprocess.run(["unshare", "--mount", "setpriv", "true"], check=False).returncode:
        pytest.skip("needs a mount namespace and setpriv")
    return [*command, *POLYJUDGE]


@pytest.mark.parametrize("user", ["this user", pytest.param("nobody", marks=needs("unshare"))])
def test_a_solution_has_its_scratch_folder_and_nothing_else(workspace, user):
    tests, private = workspace.sample(), workspace.write("private", "mine")
    private.chmod(0o600)
    with (
        socket.create_server(("127.0.0.1", 0)) as listener,
        socket.socket(socket.AF_UNIX) as local,
        subprocess.Popen(
            ["cat"],
            stdin=subprocess.PIPE,
            user=NOBODY if user == "nobody" and not os.geteuid() else None,
        ) as bystander,
    ):
        local.bind(str(workspace.folder / "s"))
        local.listen()
        targets = {
            "answer": str(tests / "1.out"),
            "store": str(workspace.folder / "cache/tests"),
            "private": str(private),
            "port": listener.getsockname()[1],
            "socket_file": local.getsockname(),
            "bystander": bystander.pid,
        }
        workspace.write("tests/probe.py", PROBE.format(**targets))  # beside the answers
        command = as_nobody(workspace) if user == "nobody" else POLYJUDGE
        environment = {"SECRET": "x", "POLYJUDGE_CACHE": str(workspace.folder / "cache")}
        arguments = ["submit", "tests/probe.py", "--tests", tests, "--json", "r.json"]
        result = workspace.run(*arguments, status=1, env=environment, command=command)
        assert bystander.poll() is None
    if "the sandbox is incomplete" in result.stderr:
        pytest.skip(result.stderr)
    [run] = json.loads((workspace.folder / "r.json").read_text())["runs"]
    assert run["message"].splitlines()[-1] == "allowed: its scratch folder"
    assert private.read_text() == "mine" and not processes_in(workspace.temporary)


@needs("gcc")
def test_processes_are_bounded(workspace):
    body = "for (int i = 0; i < 2000; i++) { int pid = fork(); if (pid < 0) return 9; if (!pid) pause(); }"  # noqa: E501
    run = workspace.judge(workspace.c_program(body + "ANSWER();"))
    assert (run.verdict, run.message) in {
        ("RE", "exit status 9"),
        ("RE", "started too many processes or threads"),
    }


@needs("gcc")
def test_the_compiler_cannot_include_an_answer(workspace):
    workspace.write("tests/1.in", "1 1\n0 1\n7 0\n")
    workspace.write("tests/1.out", "7 0\n")
    program = workspace.c_program('const char *s = \n#include "tests/1.out"\n;')
    run = workspace.judge(program, tests=workspace.folder / "tests")
    assert (
        run.verdict == "CE"
        and "the sandbox refused access to" in run.message
        and "an answer" in run.message
    )


@pytest.fixture
def bare_system(workspace):
    """Return a judge whose supervisors find no namespaces, adoption, Landlock or seccomp."""
    stubs = """
        import runpy
        from judge.execution import confinement, namespaces
        namespaces.enter = lambda *_: False
        namespaces.adopt_orphans = confinement._has_seccomp = lambda: False
        confinement._landlock_version = lambda: 0
        runpy.run_module("judge.execution.supervisor", run_name="__main__")
    """
    judge = f"""
        import sys
        sys.path.insert(0, {str(access.PACKAGE_ROOT)!r})
        from judge.cli import main
        from judge.execution import sandbox
        sandbox.SUPERVISOR = [{str(workspace.write("stubs/supervisor.py", stubs))!r}]
        main()
    """
    return [sys.executable, workspace.write("stubs/run.py", judge)]


@pytest.mark.parametrize("text", ["compose = horner", f"input(); print({SAMPLE_ANSWER!r})"])
def test_without_protections_judging_works_and_says_so_once(workspace, bare_system, text):
    workspace.write("tests/2.in", (workspace.sample() / "1.in").read_text())
    arguments = ["submit", workspace.function(text), "--tests", "tests"]
    result = workspace.run(*arguments, command=bare_system)
    assert result.stderr.count("the sandbox is incomplete") == 1
    assert "no Landlock" in result.stderr and "2 of 2 tests passed" in result.stdout
    assert "use the network" in workspace.refusal(
        *arguments, "--require-confinement", command=bare_system
    )


def test_a_socket_of_its_own_works_and_a_link_from_its_folder_leads_nowhere(workspace):
    with socket.socket(socket.AF_UNIX) as outside:
        outside.bind(str(workspace.folder / "s"))
        outside.listen()
        text = f"""
            import os, socket
            own = socket.socket(socket.AF_UNIX)
            own.bind("own")
            own.listen()
            socket.socket(socket.AF_UNIX).connect("own")
            os.symlink({outside.getsockname()!r}, "link")
            try:
                socket.socket(socket.AF_UNIX).connect("link")
            except PermissionError:
                print({SAMPLE_ANSWER!r})
        """
        run = workspace.judge(workspace.write("a.py", text))
    assert run.verdict == "AC", run.message


@pytest.mark.skipif(os.geteuid() != 0, reason="only root enters another user's folder")
@needs("gcc")
def test_root_judges_in_another_users_folder_and_reads_no_more_there(workspace):
    private = workspace.write("home/notes.txt", "")
    program = workspace.c_program(f'if (!fopen("{private}", "r")) ANSWER();', "home/a.c")
    workspace.function("", "home/helper.py")
    function = workspace.write("home/a.py", "from helper import horner as compose")
    for path in (private.parent, *private.parent.iterdir()):
        os.chown(path, 1234, 1234)
        path.chmod(0o700)
    assert [workspace.judge(path).verdict for path in (program, function)] == ["AC", "AC"]
