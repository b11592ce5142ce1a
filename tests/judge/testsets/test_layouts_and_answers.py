import zipfile
from types import SimpleNamespace

import pytest

from judge.common.errors import JudgeError, UsageError
from judge.judging.answers import References
from judge.judging.plan import make_plan
from judge.suites.suite import load_suite
from judge.testsets import layouts
from tests.support import MIB, SAMPLE, SAMPLE_ANSWER, series


def own_tests(path):
    return make_plan(load_suite("p5373"), [], own_tests=path).tests


def zipped(workspace, files):
    with zipfile.ZipFile(workspace.folder / "tests.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return workspace.folder / "tests.zip"


@pytest.mark.parametrize("as_zip", [False, True])
@pytest.mark.parametrize(
    ("pairs", "names"),
    [
        ({"10.in": "10.out", "2.in": "2.ans"}, ["2", "10"]),
        ({"secret/a.in": "secret/a.ans", "sample/b.in": "sample/b.ans"}, ["sample/b", "secret/a"]),
        ({"in/x_01.in": "out/x_01.out"}, ["x_01"]),
        ({"A.IN": "A.OUT"}, ["A"]),
        ({"input10.txt": "output10.txt", "Input2.txt": "Output2.txt"}, ["Input2", "input10"]),
        ({"in/1.txt": "out/1.txt", "a_in_1.txt": "a_out_1.txt"}, ["a_in_1", "1"]),
        ({"input/input00.txt": "output/output00.txt"}, ["input00"]),
    ],
)
def test_layouts(workspace, pairs, names, as_zip):
    marked = "1 2 3 4 5 6\n"  # not the true answer, so it can only have come from the file
    files = dict.fromkeys(pairs, SAMPLE) | dict.fromkeys(pairs.values(), marked.encode("utf-16"))
    files["__MACOSX/._2.in"] = "litter"
    for name, content in files.items():
        workspace.write(f"t/{name}", content)
    tests = own_tests(zipped(workspace, files) if as_zip else workspace.folder / "t")
    assert [test.name for test in tests] == names
    assert {test.answer.read_text() for test in tests} == {marked}
    [single] = own_tests(workspace.folder / "t" / next(iter(pairs)))
    assert single.answer.read_text() == marked


def test_a_missing_answer_is_computed_and_luogu_limits_are_read(workspace, capsys):
    config = "1.in:\n  timeLimit: 1500\n  memoryLimit: 131072\n  score: 50\n"
    first, second = own_tests(
        zipped(workspace, {"1.in": SAMPLE, "2.in": SAMPLE, "config.yml": config})
    )
    assert first.answer.read_text() == SAMPLE_ANSWER
    assert "no answer was found for 1, 2, so it was computed" in capsys.readouterr().err
    assert (first.time_limit, first.memory_limit) == (1.5, 128 * MIB)
    assert (second.time_limit, second.memory_limit) == (4, 500 * MIB)


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"notes.txt": "x"}, "no tests found"),
        ({"../1.in": SAMPLE}, "leads outside"),
        ({"1.in": SAMPLE, "1.out": "26 497"}, "1.out: line 1: the file ends after 2 of the 6"),
        ({"1.in": SAMPLE, "config.yml": "1.in: {timeLimit: 2s}"}, "config.yml: line 1: timeLimit"),
        ({"1.in": SAMPLE, "padding": "0" * 2000}, "unpacks to over"),
    ],
)
def test_bad_zips(workspace, monkeypatch, files, message):
    monkeypatch.setattr(layouts, "MOST_UNPACKED_BYTES", 1000)
    with pytest.raises(UsageError, match=message):
        own_tests(zipped(workspace, files))


def test_a_damaged_cache_is_rebuilt(workspace):
    suite = load_suite(str(workspace.write("s.yaml", "tests: [{n: 256}, {n: 140, seed: damage}]")))
    files = [path for test in make_plan(suite, []).tests for path in (test.input, test.answer)]
    solution_files = [path.read_bytes() for path in files]
    for path in files:
        path.write_bytes(b"1 1\n")
    make_plan(suite, [])
    assert [path.read_bytes() for path in files] == solution_files


class FaultyReferences(References):
    def __init__(self, faulty):
        super().__init__("series")
        self.faulty = faulty

    def _solve(self, reference, data):
        right = series.solve(data, "x", None)
        return right.rsplit(b" ", 1)[0] + b" 1\n" if reference in self.faulty else right


def test_an_answer_never_rests_on_one_solution():
    data = series.generate(series.parameters(200), "1")
    assert FaultyReferences({"kinoshita_li/v4"}).answer(data, "x") == series.solve(data, "x", None)
    with pytest.raises(JudgeError, match="no confirmed answer"):
        FaultyReferences(set(series.references)).answer(data, "x")
    with pytest.raises(JudgeError, match="no confirmed answer"):
        FaultyReferences(set()).answer(data, "x", pinned="0" * 64)


def test_a_missing_answer_is_not_blamed_on_an_earlier_tests_failure(monkeypatch):
    data = series.generate(series.parameters(200), "1")
    failures = iter([("RE", "it crashed")])
    monkeypatch.setattr("judge.judging.answers.failure", lambda *_, **__: next(failures, None))
    monkeypatch.setattr(References, "execute", lambda *_: SimpleNamespace(output=b""))
    with References("series") as references:
        for reason in "it crashed", "they disagree":
            with pytest.raises(JudgeError, match=reason):
                references.answer(data, "x")


def test_linked_folders_are_read_once_and_their_answers_hidden(workspace):
    real = workspace.sample()
    (workspace.folder / "all").mkdir()
    (workspace.folder / "all/linked").symlink_to(real)
    (real / "loop").symlink_to(workspace.folder / "all")
    plan = make_plan(load_suite("p5373"), [], own_tests=workspace.folder / "all")
    assert [test.name for test in plan.tests] == ["linked/1"]
    assert real / "1.out" in plan.run_settings.hidden


def test_a_zip_with_names_in_gbk(workspace):
    path = zipped(workspace, {"ABCD1.in": SAMPLE, "ABCD1.out": SAMPLE_ANSWER})
    path.write_bytes(path.read_bytes().replace(b"ABCD", "样例".encode("gbk")))
    assert [test.name for test in own_tests(path)] == ["样例1"]


def test_nothing_is_left_out_silently_and_generators_are_no_tests(workspace, capsys):
    for name in ("info.toml", "gen/example_00.in", "out/lost.out", "case7.txt"):
        workspace.write(f"problem/{name}", "")
    workspace.write("problem/in/a.in", SAMPLE)
    workspace.write("problem/out/a.out", SAMPLE_ANSWER)
    assert [test.name for test in own_tests(workspace.folder / "problem")] == ["a"]
    assert "case7.txt, out/lost.out" in capsys.readouterr().err
    [alone] = own_tests(workspace.folder / "problem/in")
    assert alone.answer_source.endswith("out/a.out")
