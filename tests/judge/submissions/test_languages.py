import shutil
import subprocess

import pytest

from judge.common.errors import UsageError
from judge.submissions.languages import languages, of_suffix
from tests.support import ANSWER, needs


@needs("g++")
@pytest.mark.parametrize(
    "declaration",
    [
        "int concept, requires;",
        "template <class T> concept any = true; consteval int one() { return 1; }",
        "static_assert(__cplusplus > 202002L);",
    ],
)
def test_each_standard_of_cpp(workspace, declaration):
    text = f'#include <cstdio>\n{declaration}\nint main() {{ puts("{ANSWER}"); }}'
    run = workspace.judge(workspace.write("a.cpp", text))
    assert run.verdict == "AC", run.message


@needs("g++")
def test_a_mistake_is_shown_under_the_standard_that_fits_and_on_one_screen(workspace):
    warnings = "".join(f"#warning {i}\n" for i in range(99))
    text = warnings + "consteval int one() { return 1; }\nint main() { return one() + slip; }\n"
    text += "".join(f"int f{i}() {{ return slip; }}\n" for i in range(99))
    message = workspace.judge(workspace.write("a.cpp", text)).message
    assert "slip" in message and "does not name a type" not in message
    assert len(message.splitlines()) <= 25


@needs("rustc")
def test_rust_2024(workspace):
    version = subprocess.check_output(["rustc", "--version"], text=True).split()[1]
    if [*map(int, version.split(".")[:2])] < [1, 88]:  # the first with chains of `let`
        pytest.skip("this compiler is older")
    text = f'fn main() {{ if let Some(x) = Some("{ANSWER}") && true {{ println!("{{x}}"); }} }}'
    run = workspace.judge(workspace.write("a.rs", text))
    assert run.verdict == "AC", run.message


JAVA = {
    "src/app/any name.java": """\ufeffpackage app;
import lib.Words;
class Helper {}
public class Main {
    static int depth(int n) { return n == 0 ? 0 : 1 + depth(n - 1); }
    public static void main(String[] a) { depth(1000000); System.out.println(Words.TEXT); }
}""",
    "src/lib/Words.java": 'package lib; public class Words { public static String TEXT = "%s"; }',
}
GO = {
    "app/main.go": 'package main\nimport "fmt"\nfunc main() { fmt.Println(text()) }',
    "words/words.go": 'package words\nconst Text = "%s"',
    "words/words_test.go": "package words",
    "app/text.go": 'package main\nimport "mine/words"\nfunc text() string { return words.Text }',
    "app/other.go": "package main\nfunc main() {}",
    "go.mod": "module mine\ngo 1.18",
}
RUST = {
    "a.rs": 'mod lib;\nfn main() { println!("{}", lib::words::TEXT); }',
    "lib/words.rs": 'pub const TEXT: &str = "%s";',
    "lib/mod.rs": "pub mod words;",
}
PYPY = {
    "a.txt": "import __pypy__, words, decimal\nprint(words.TEXT)",
    "words.py": "TEXT = '%s'",
}


@pytest.mark.parametrize(
    ("language", "files"),
    [
        pytest.param(None, JAVA, marks=needs("javac"), id="java"),
        pytest.param(None, GO, marks=needs("go"), id="go"),
        pytest.param(None, RUST, marks=needs("rustc"), id="rust"),
        pytest.param("PyPy", PYPY, marks=needs("pypy3"), id="pypy"),
    ],
)
@pytest.mark.slow
def test_a_project_is_judged_as_it_is_now(workspace, language, files):
    main, library, *_ = (workspace.write(name, text) for name, text in files.items())
    template = library.read_text()
    for text, verdict in (ANSWER, "AC"), ("1", "WA"):
        library.write_text(template % text)
        run = workspace.judge(main, language=language)
        assert run.verdict == verdict, run.message


def test_an_entry_inherits_what_it_leaves_out(workspace):
    table = """
        C++: {build: [clang++, -std=c++11, "{source}"]}
        mine: {suffixes: [.c], build: [tcc, "{source}"]}
        java: {run: [java, "{source}"]}
        pypy: {suffixes: [.py]}
    """
    known, own = languages(), languages(workspace.write("languages.yaml", table))
    assert own["c++"].suffixes == known["c++"].suffixes and not own["c++"].retry_with
    assert of_suffix(own, ".c").path_variables == known["c"].path_variables
    assert own["java"].readable == known["java"].readable and not own["java"].build
    assert of_suffix(own, ".py").run == known["pypy"].run
    with pytest.raises(UsageError, match="line 1: jav: a new language needs `suffixes`"):
        languages(workspace.write("languages.yaml", "jav: {run: [x]}"))


def test_what_is_missing_says_what_to_install(workspace):
    nothing = {"env": {"PATH": str(workspace.folder)}}
    assert "apt install golang-go" in workspace.run("list", **nothing).stdout
    assert "install a JDK" in workspace.refusal("submit", workspace.write("A.java", ""), **nothing)
    assert "did you mean pypy" in workspace.refusal("submit", "A.java", "--language", "pypi")
    workspace.function("compose = horner", "a.py")
    assert "function solution" in workspace.refusal("submit", "a.py", "--language", "pypy")
    assert "no such folder" in workspace.refusal("submit", "a.py", "--include", "absent")


@needs("go")
@pytest.mark.slow
def test_go_takes_its_whole_package_unless_that_does_not_build(workspace):
    text = f'package main\nimport "fmt"\nvar text = "{ANSWER}"\nfunc main() {{ fmt.Println(text) }}'
    main = workspace.write("a/main.go", text)
    for other, verdict in ('func init() { text = "1" }', "WA"), ("var text = 0", "AC"):
        workspace.write("a/other.go", f"package main\n{other}")
        assert workspace.judge(main).verdict == verdict


@needs("javac")
@pytest.mark.parametrize("entry", ["jars/*", "classes"])
@pytest.mark.slow
def test_a_class_path_supplies_classes_but_replaces_no_source(workspace, monkeypatch, entry):
    main = "public class Main { public static void main(String[] a) { System.out.println(%s); } }"
    words = f'public class Words {{ static String text() {{ return "{ANSWER}"; }} }}'
    sources = workspace.write("b/Main.java", main % 1), workspace.write("b/Words.java", words)
    (workspace.folder / "jars").mkdir()
    for command in (
        ["javac", "-d", "classes", *sources],
        ["jar", "cf", "jars/words.jar", "-C", "classes", "."],
    ):
        subprocess.run(command, cwd=workspace.folder, check=True)
    shutil.rmtree(workspace.folder / "b")
    monkeypatch.setenv("CLASSPATH", str(workspace.folder / entry))
    run = workspace.judge(workspace.write("src/Main.java", main % "Words.text()"))
    assert run.verdict == "AC", run.message


@pytest.mark.parametrize(
    ("entry", "words"),
    [
        ('{suffixes: [XY], build: [cp, "{src}", "{program}"]}', "{src} stands for nothing"),
        ("{suffixes: ['*.xy']}", "no `build`"),
        ("{suffixes: [.xy], run: [sh, {source}]}", "put quotes"),
        ("{suffixes: [.xy], tools: [sh], toolchain: [absent], run: [sh]}", "needs absent"),
    ],
)
def test_a_mistake_in_the_table_is_no_verdict(workspace, entry, words):
    table = {"POLYJUDGE_LANGUAGES": str(workspace.write("languages.yaml", f"mine: {entry}"))}
    assert words in workspace.refusal("submit", workspace.write("a.xy", ""), env=table)


FURTHER_LANGUAGES = {
    "a.kt": 'fun main() { readLine(); println("%s") }',
    "a.cs": 'class A { static void Main() { System.Console.WriteLine("%s"); } }',
    "a.js": 'require("fs").readFileSync(0); f = n => n ? f(n - 1) : "%s"; console.log(f(1e5))',
    "a.rb": 'require "set"; gets; puts "%s"',
    "a.hs": 'main = getLine >> putStrLn "%s"',
    "a.pas": "begin readln; writeln('%s') end.",
}


@pytest.mark.parametrize("name", FURTHER_LANGUAGES)
@pytest.mark.slow
def test_a_further_language_where_it_is_installed(workspace, name):
    path = workspace.write(name, FURTHER_LANGUAGES[name] % ANSWER)
    if lack := of_suffix(languages(), path.suffix).missing_tool():
        pytest.skip(lack)
    run = workspace.judge(path)
    assert run.verdict == "AC", run.message
    path.write_text("this is no program (")
    assert workspace.judge(path).verdict in ("CE", "RE")
