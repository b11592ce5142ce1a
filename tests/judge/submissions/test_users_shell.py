"""A solution has the folder, the interpreter and the Cargo set-up that it has by hand."""

import subprocess
import sys
import time

import pytest

from judge.common import console
from tests.support import ANSWER, linux_only, needs

pytestmark = linux_only


def submit(workspace, name, *options, cwd=None, **more):
    tests = "--tests", workspace.sample(), "--rank", "none"
    return workspace.run("submit", name, *tests, *options, cwd=cwd, **more).stdout


@pytest.mark.parametrize("ending", [f"print('{ANSWER}')", "from m import horner as compose"])
def test_relative_paths_start_from_the_current_folder(workspace, ending):
    workspace.function("", "modules/m.py")
    workspace.write("here/data/table.txt", "7")
    workspace.write("here/notes.txt", "mine")
    text = """
        import sys
        sys.path.append("../modules")
        import m
        assert open("data/table.txt").read() == "7"
        open("notes.txt", "w").write("written in the scratch folder")
    """
    workspace.write("a.py", text + f"    {ending}")
    here = workspace.folder / "here"
    assert "--include" in submit(workspace, "../a.py", cwd=here, status=1)
    submit(workspace, "../a.py", "--include", "data", cwd=here)
    assert (here / "notes.txt").read_text() == "mine"


@pytest.mark.slow
def test_a_program_gets_the_active_environment_and_a_function_is_told_that_it_does_not(workspace):
    subprocess.run(
        [sys.executable, "-m", "venv", "--without-pip", workspace.folder / "e"], check=True
    )
    [site] = workspace.folder.glob("e/lib/*/site-packages")
    (site / "kit.py").write_text(f"answer = '{ANSWER}'")
    workspace.write("a.py", "import kit\nprint(kit.answer)")
    workspace.function("import kit\ncompose = horner", "b.py")
    active = {"VIRTUAL_ENV": str(workspace.folder / "e")}
    submit(workspace, "a.py", env=active)
    shown = submit(workspace, "b.py", env=active, status=1)
    assert sys.executable in shown and f"{workspace.folder}/e/bin/python" in shown


@pytest.mark.slow
def test_numba_boundscheck_is_passed_on(workspace):
    text = "import numba\npeek = numba.njit(lambda a: a[:1][1])\n"
    workspace.function(text + "def compose(f, g):\n    peek(f)\n    return horner(f, g)")
    submit(workspace, "solution.py")
    assert "IndexError" in submit(
        workspace, "solution.py", env={"NUMBA_BOUNDSCHECK": "1"}, status=1
    )


PACKAGE = '[package]\nname = "{}"\nversion = "1.0.0"\nedition = "2021"\n'
REPLACED = '[source.crates-io]\nreplace-with = "kept"\n[source.kept]\ndirectory = "{}"\n'
PATCH = '[patch.crates-io]\nkit = { path = "patched" }\n'


@pytest.mark.slow
@needs("cargo")
@pytest.mark.parametrize("way", ["vendored", "user's own", "patch", "patch in the configuration"])
def test_cargo_as_it_is_configured(workspace, way):
    kit = {"vendored": "p/vendor/kit", "user's own": "home/crates/kit"}.get(way, "p/patched")
    workspace.write(f"{kit}/Cargo.toml", PACKAGE.format("kit"))
    workspace.write(f"{kit}/.cargo-checksum.json", '{"files": {}}')
    source = workspace.write(f"{kit}/src/lib.rs", f'pub const ANSWER: &str = "{ANSWER}";')
    workspace.write("p/src/main.rs", 'fn main() { println!("{}", kit::ANSWER); }')
    manifest = PACKAGE.format("a") + '[workspace]\n[dependencies]\nkit = "1"\n'
    workspace.write("p/Cargo.toml", manifest + (PATCH if way == "patch" else ""))
    workspace.write("p/vendor/.keep", "")
    workspace.write("p/rust-toolchain.toml", '[toolchain]\nchannel = "0.0.1"')
    if way == "user's own":
        workspace.write("home/cargo/config.toml", REPLACED.format("crates"))
    else:
        workspace.write(
            "p/.cargo/config.toml", REPLACED.format("vendor") + (PATCH if "conf" in way else "")
        )
    home = {"CARGO_HOME": str(workspace.folder / "home/cargo")}
    done = workspace.run("submit", "p/src/main.rs", "--tests", workspace.sample(), env=home)
    assert "asks for Rust '0.0.1'" in done.stderr
    source.write_text('pub const ANSWER: &str = "1";')
    assert "WA" in submit(workspace, "p/src/main.rs", env=home, status=1)


@pytest.mark.slow
@needs("cargo")
def test_a_failed_cargo_build_shows_its_cause(workspace):
    workspace.write("Cargo.toml", PACKAGE.format("a"))
    workspace.write("src/main.rs", "// verification-helper: STANDALONE\nfn main() { nothing(); }")
    assert "cannot find function `nothing`" in workspace.run("verify", status=1).stdout


def test_a_long_step_says_what_it_is_working_on(monkeypatch, capsys):
    monkeypatch.setattr(console, "QUIET_SECONDS", 0.05)
    with console.working_on("building a.cpp"):
        time.sleep(1)
    assert "polyjudge: still building a.cpp" in capsys.readouterr().err
