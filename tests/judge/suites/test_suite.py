import pytest

from judge.common.errors import UsageError
from judge.common.files import TESTDATA
from judge.suites.suite import load_suite
from tests.support import MIB


def test_the_survey_suite_is_the_surveys():
    suite = load_suite("survey")
    sizes = [20000, 30000, 50000, 100000, 150000, 200000]
    expected = [(n, 4 if n == 20000 else 10) for n in sizes for _ in range(2)]
    assert [(test.parameters.n, test.time_limit) for test in suite.tests] == expected
    assert len(suite.solutions) == 16


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_suite_as_people_write_it(workspace, encoding):
    text = (
        "time_limit:\xa0500 ms\r\nseed: 7\r\nsolutions: naive/v1\r\n\r\ntests:\r\n"
        "\t- {n: [1e5, 200_000, 0100, 2.5e3], memory_limit: 1GB}"
    )
    suite = load_suite(str(workspace.write("mine.yaml", text.encode(encoding))))
    assert [test.parameters.n for test in suite.tests] == [100000, 200000, 100, 2500]
    assert {(t.time_limit, t.memory_limit, t.seed) for t in suite.tests} == {
        (0.5, 1024 * MIB, "7.1")
    }
    assert [*suite.solutions] == ["naive/v1"]
    assert [test.parameters.n for test in suite.quick_tests] == [100, 2500]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "tests: [{n: 5}]\ntime_limt: 2s",
            "line 2: time_limt: unknown key; did you mean time_limit",
        ),
        ("tests:\n- n: 5\n  shap: zero", "line 3: shap: unknown key; did you mean shape"),
        ("seed: 1\ntests: [{n: 5}]\nseed: 2", "line 3: seed: repeated key, first given on line 1"),
        ("tests: [{n: 5}]\ntime_limit: 2MiB", "line 2: time_limit: '2MiB' is not a number with"),
        ("tests: [{n: 5}]\ntime_limit: 2", "with a unit"),
        ("tests: [{n: 5}]\nmemory_limit: 0MiB", "must be from 1MiB"),
        ("tests:\n- n: 5\n- n: 1e9", "line 3: tests: n must be from 1 to 2097151"),
        ("tests: [{n: 5, m: 6}]", "m must be from 1 to n = 5"),
        ("tests: [{n: 2.5}]", "n: expected a valid integer"),
        ("tests: [{n: true}]", "n: expected a value"),
        ("tests: [{n: []}]", "n: expected a value"),
        ("tests: [{m: 5}]", "the key n is missing"),
        ("tests: [{n: 5, shape: round}]", "'round'"),
        ("tests: [{path: nowhere}]", "does not exist"),
        ("tests: [{path: ., n: 5}]", "only limits can go with"),
        ("tests: []", "at least 1 item"),
        ("", "the key tests is missing"),
        ("- 1", "expected `key: value` lines"),
        ("tests: [{n: 5}", "not valid YAML"),
        ("tests: &a [*a]", "not valid YAML"),
        ("tests: [{n: 5}]\nsolutions: [naive/v5]", "no built-in or file named naive/v5"),
        ("tests: [{n: 5}]\ncheck: {expect: {x.py: WA}}", "x.py: the suite has no such solution"),
        ("tests: [{n: 5}]\ncheck: {threshold: 0.05}", "like 5%"),
    ],
)
def test_a_bad_suite_is_refused_with_place_and_cause(workspace, text, message):
    path = workspace.write("bad.yaml", text)
    with pytest.raises(UsageError) as refusal:
        load_suite(str(path))
    assert str(refusal.value).startswith(f"{path}: ")
    assert message in str(refusal.value)


@pytest.mark.parametrize(
    ("words", "encoding"), [("测试表", "gbk"), ("表示", "shift_jis"), ("é", "cp1252")]
)
def test_a_legacy_code_page_is_read_only_in_comments(workspace, words, encoding):
    text = f"# {words}\ntests: [{{n: 5}}]  # {words}\n"
    assert load_suite(str(workspace.write("s.yaml", text.encode(encoding)))).tests
    for value in words, f"'a # {words}'":
        path = workspace.write("s.yaml", f"{text}description: {value}".encode(encoding))
        with pytest.raises(UsageError, match="save the file as UTF-8"):
            load_suite(str(path))


def test_values_in_any_letter_case(workspace):
    text = """
        problem: Series
        tests: [{n: 5, shape: [Zero_Slope, DENSE], format: Luogu}]
        check: {expect: {naive: May_Exceed, chunking: {verdict: wa}}}
    """
    suite = load_suite(str(workspace.write("s.yaml", text)))
    assert [test.name for test in suite.tests] == ["n5_zero_slope_1", "n5_1"]
    assert [suite.check.of(x).verdict for x in ("naive/v1", "chunking/v1")] == ["may_exceed", "WA"]


def test_the_path_of_stored_tests_has_no_detour():
    assert load_suite("p5373").tests[0].path == TESTDATA / "samples"
