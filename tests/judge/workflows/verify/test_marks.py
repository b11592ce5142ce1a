import pytest

from judge.common.errors import UsageError
from judge.execution.sandbox import Sandbox
from judge.formats.verifiers.downloads import last_part
from judge.submissions.solution import BuildOptions
from judge.workflows.verify.library import MOST_SOURCE_BYTES, Library
from tests.support import needs

pytestmark = needs("g++")

URL = "https://judge.example/problem/a"
PROBLEM = f'#define PROBLEM "{URL}"\n'


@pytest.fixture
def library(tmp_path, monkeypatch):
    monkeypatch.setenv("CXX", "g++")
    return Library(tmp_path, [tmp_path], [], BuildOptions(), Sandbox)


@pytest.mark.parametrize(
    ("name", "text", "more"),
    [
        ("a.cpp", PROBLEM, {}),
        ("a.cpp", f'\ufeff#  define PROBLEM \\\r\n  "{URL}" // why\r\n', {}),
        ("a.cpp", PROBLEM + "#define ERROR 1e-6\n", {"ERROR": "1e-06"}),
        ("a.cpp", PROBLEM + "#define ERROR(x) exit(1)\n/*\n#define IGNORE\n*/", {}),
        ("a.cpp", PROBLEM + "#ifdef __clang__\n#define IGNORE\n#endif\n", {}),
        ("a.cpp", PROBLEM + "#ifdef __GNUC__\n#define IGNORE\n#endif\n", {"IGNORE": ""}),
        ("a.cpp", PROBLEM + "// competitive-verifier: TLE 0.5\n", {"TLE": "0.5"}),
        ("a.C", PROBLEM + "#define ERROR 404\n", {"ERROR, which is no tolerance": "404"}),
        ("target/a.c", f"/* verification-helper: PROBLEM {URL} */", {}),
        ("a.py", f"# verify-helper: PROBLEM {URL}\n# verify-helper: MLE 64", {"MLE": "64"}),
        ("a.rs", f"// competitive-verifier: PROBLEM {URL}", {}),
        ("a.nim", f"# verification-helper: PROBLEM {URL}", {}),
    ],
)
def test_marks(workspace, library, name, text, more):
    path = workspace.write(name, text.encode())
    assert library.find().files == [path]
    [file] = library.verifications(path)
    assert file.marks == {"PROBLEM": URL, **more}


@pytest.mark.parametrize("space", ["\u3000", "\xa0", "\t"])
def test_any_space_will_do(workspace, library, space):
    text = f"# verification-helper:{space}PROBLEM{space}{URL}{space}"
    [file] = library.verifications(workspace.write("a.py", text.encode()))
    assert (file.marks, file.mistake) == ({"PROBLEM": URL}, "")


@pytest.mark.parametrize(
    ("line", "meant"),
    [
        (f"// competitive-verifer: PROBLEM {URL}", "competitive-verifier: PROBLEM"),
        (f"// verification_helper: PROBLEM {URL}", "verification-helper: PROBLEM"),
        (f"// verification-helper PROBLEM {URL}", "verification-helper: PROBLEM"),
        (f"// verification-helper\uff1aPROBLEM {URL}", "verification-helper: PROBLEM"),
        (f"// the verification-helper: PROBLEM: {URL}", "verification-helper: PROBLEM"),
        (f"// Verify-helper: PROBELM {URL}", "verify-helper: PROBLEM"),
        ("// verify-helper: tle 1", "TLE"),
        ("// verify-helper: TL 1", "TLE"),
        ("// verify-helper: MLE=64", "MLE"),
        ("// verify-helper: TLE", "TLE needs a value"),
        (f'#define PROBLME "{URL}"', "PROBLEM"),
        (f'#define PROBLEM\u3000"{URL}"', 'PROBLEM "URL"'),
        (f'#define PROBLEM"{URL}"', 'PROBLEM "URL"'),
        (f'#define PROBLEM: "{URL}"', 'PROBLEM "URL"'),
        ("#define STANDALON", "STANDALONE"),
        ("#define\u3000STANDALONE", "plain spaces"),
    ],
)
def test_a_near_miss_is_refused_with_its_line(workspace, library, line, meant):
    path = workspace.write("a.cpp", f"int main() {{}}\n{line}\n".encode())
    assert library.find().files == [path]
    [file] = library.verifications(path)
    assert file.mistake.startswith("line 2: ") and meant in file.mistake


def test_a_huge_file_is_found_by_its_start(workspace, library):
    path = workspace.write("a.cpp", PROBLEM + ";" * MOST_SOURCE_BYTES)
    assert library.find().files == [path]


def test_a_file_that_only_mentions_a_problem_is_no_verification_file(workspace, library):
    workspace.write("a.cpp", f"// {PROBLEM}")
    workspace.write("b.hpp", "// competitive-verifier: TITLE Tree\n// verification-helper problems")
    workspace.write("c.py", "if 'verification-helper: PROBLEM' in line: pass  # verify-helper: the")
    workspace.write("d.hpp", f'// competitive-verifier: the end\n#define PROBLEM_1 "{URL}"')
    workspace.write("e.hpp", f"/*\n{PROBLEM}*/\n#define STANDARD\n#define STANDALONE_H\n")
    workspace.write("README.md", f"verification-helper: PROBLEM {URL}")
    workspace.write(".hidden/a.cpp", PROBLEM)
    assert library.find().files == []


@pytest.mark.parametrize(
    ("url", "name"),
    [
        ("https://judge.yosupo.jp/problem/unionfind/", "unionfind"),
        ("http://judge.u-aizu.ac.jp/onlinejudge/description.jsp?id=DSL_1_A&lang=jp", "DSL_1_A"),
        ("https://yukicoder.me/problems/no/1#top", "1"),
        ("https://[url]", "https://[url]"),
    ],
)
def test_the_name_of_a_problems_folder(url, name):
    assert last_part(url) == name


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[[languages", "not valid TOML"),
        ("[[languages.cpp.environments]]\nCXX = 'g++'\nCXXFLAGS = '-O2'", "CXXFLAGS"),
    ],
)
def test_bad_settings_are_named(workspace, library, text, cause):
    workspace.write(".verify-helper/config.toml", text)
    with pytest.raises(UsageError, match=f"config.toml: .*{cause}"):
        library.verifications(workspace.write("a.cpp", PROBLEM))
