"""These tests judge C and C++ solutions that reach a library of the user's in various ways."""

import subprocess

import pytest

from judge.submissions.listing import parse_listing
from tests.support import ANSWER, commit_all, needs

pytestmark = [needs("gcc"), pytest.mark.slow]

RIGHT, WRONG = f'#define TEXT "{ANSWER}"\n', '#define TEXT "1"\n'


def program(workspace, include, name="src/a.c"):
    text = f"\ufeff#include {include}\n#include <stdio.h>\nint main(void) {{ puts(TEXT); }}"
    return workspace.write(name, text)


def own_build(workspace, monkeypatch, command):
    table = workspace.write("languages.yaml", f"c: {{build: {command}}}")
    monkeypatch.setenv("POLYJUDGE_LANGUAGES", str(table))


@pytest.mark.parametrize(
    "way",
    ["CPATH", "C_INCLUDE_PATH", "here", "empty entry", "option", "flag", "shell", "repository"],
)
def test_an_edit_to_a_library_is_judged_however_it_is_reached(workspace, monkeypatch, way):
    workspace.write("my lib/text", "#include <inner.h>")
    header, includes = workspace.write("my lib/inner.h", RIGHT), []
    monkeypatch.chdir(header.parent if way in ("here", "empty entry") else workspace.folder)
    name = "my lib/verify/a.c" if way == "repository" else "src/a.c"
    match way:
        case "CPATH" | "C_INCLUDE_PATH":
            monkeypatch.setenv(way, "my lib")
        case "here" | "empty entry":
            monkeypatch.setenv("C_INCLUDE_PATH", "." if way == "here" else ":/nowhere")
        case "option":
            includes = [header.parent]
        case "flag":
            own_build(workspace, monkeypatch, '[gcc, -I, my lib, -o, "{program}", "{source}"]')
        case "shell":
            line = f"gcc '-I{header.parent}' -o {{program}} {{source}}"
            own_build(workspace, monkeypatch, f'[sh, -c, "{line}"], readable: [my lib]')
        case "repository":
            commit_all(header.parent)
    path = program(workspace, "<text>", name)
    run = workspace.judge(path, includes=includes)
    assert run.verdict == "AC", run.message
    header.write_text(WRONG)
    assert workspace.judge(path, includes=includes).verdict == "WA"


def test_a_new_header_that_comes_first_is_judged(workspace):
    library, path = workspace.write("lib/text.h", RIGHT).parent, program(workspace, '"text.h"')
    assert workspace.judge(path, includes=[library]).verdict == "AC"
    workspace.write("src/text.h", WRONG)
    assert workspace.judge(path, includes=[library]).verdict == "WA"


@pytest.mark.parametrize("flags", ["-Llib, -ltext", "lib/text.c"])
def test_an_edit_to_what_is_linked_is_judged(workspace, monkeypatch, flags):
    monkeypatch.chdir(workspace.folder)
    own_build(workspace, monkeypatch, f'[gcc, -o, "{{program}}", "{{source}}", {flags}]')
    path = workspace.c_program("extern char text[]; puts(text);")
    for header, verdict in (RIGHT, "AC"), (WRONG, "WA"):
        source = workspace.write("lib/text.c", header + "char text[] = TEXT;")
        archive = "gcc -c text.c && ar rcs libtext.a text.o"
        subprocess.run(archive, shell=True, cwd=source.parent, check=True)
        run = workspace.judge(path)
        assert run.verdict == verdict, run.message


@pytest.mark.parametrize("name", ["notes.txt", "key", ".env", "elsewhere/2.out"])
def test_a_private_file_is_refused_by_name_and_none_of_it_is_shown(workspace, name):
    private = workspace.write(f"src/{name}", "sesame")
    run = workspace.judge(program(workspace, f'"{name}"'))
    assert run.verdict == "CE" and f"the sandbox refused access to {private}" in run.message
    assert "sesame" not in run.message


def test_the_option_that_a_refusal_names_allows_it(workspace):
    table, path = workspace.write("src/table.txt", RIGHT), program(workspace, '"table.txt"')
    assert f"--include {table.parent} allows it" in workspace.judge(path).message
    assert workspace.judge(path, includes=[table.parent]).verdict == "AC"


@needs("git")
def test_authors_in_one_repository_share_its_library_but_not_their_work(workspace):
    workspace.sample()
    workspace.write("common/text.h", RIGHT)
    workspace.write("class/bob/work.h", RIGHT)
    workspace.write("class/bob/work.py", f"TEXT = {ANSWER!r}")
    program(workspace, '"work.h"', "class/bob/main.c")
    program(workspace, '"../../common/text.h"', "class/ann/main.c")
    program(workspace, '"../bob/work.h"', "class/eve/main.c")
    text = "import sys\nsys.path.append(sys.path[0] + '/../bob')\nimport work\nprint(work.TEXT)"
    workspace.write("class/mal/main.py", text)
    workspace.write("s.yaml", "solutions: class/*/main.*\ntests: [{path: tests}]\ninclude: .")
    commit_all(workspace.folder)
    runs = workspace.saved_runs("check", "--suite", "s.yaml", status=1)
    assert [run["verdict"] for run in runs] == ["AC", "AC", "CE", "RE"]
    assert all("belongs to another solution" in run["message"] for run in runs[2:])


def test_a_listing_is_read_with_its_escapes():
    text = "a.o: /a\\ b.c \\\n /x\\#$$.h\n/a\\ b.c:\n# env-dep:A=b: c\n/plain name.go\n"
    assert parse_listing(text) == ["/a b.c", "/x#$.h", "/plain name.go"]


@pytest.mark.parametrize("name", ['"local.h"', "LOCAL"])
def test_a_header_that_is_only_probed_for_counts(workspace, name):
    probe = f'#define LOCAL "local.h"\n#if __has_include({name})\n{WRONG}#else\n{RIGHT}#endif\n'
    workspace.write("src/text.h", probe)
    source = program(workspace, '"text.h"')
    assert workspace.judge(source).verdict == "AC"
    workspace.write("src/local.h", "")
    assert workspace.judge(source).verdict == "WA"


def test_a_header_whose_path_has_an_unusual_space(workspace):
    workspace.write("src/a\u3000b\xa0c/text.h", RIGHT)
    run = workspace.judge(program(workspace, '"a\u3000b\xa0c/text.h"'))
    assert run.verdict == "AC", run.message
