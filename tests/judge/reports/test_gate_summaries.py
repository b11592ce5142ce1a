from judge.reports import github
from judge.reports.checks import summary
from judge.results import Figures
from judge.results.checks import Check, Outcome

CHECKS = [
    Check("a.cpp", "large", "passed", "21ms under a limit of 2s"),
    Check.of("a.cpp", Outcome.SAME, "passed", "1.01x"),
    Check.of("skipped.cpp", Outcome.UNCHANGED, "passed"),
    Check("b,c.cpp", "small", "failed", "WA: 100% wrong\n::stop-commands::x"),
]
FIGURES = Figures(
    solution="a.cpp",
    seconds=0.021,
    baseline_seconds=0.02,
    ratio=1.01,
    memory_bytes=2**21,
    share_of_limit=0.25,
    changed=["lib/a.hpp"],
)


def test_the_summary_has_the_failures_first_and_a_row_for_each_file_that_ran():
    commands = {"b,c.cpp": "polyjudge verify b,c.cpp"}
    text = github.job_summary(["failed"], CHECKS, [FIGURES], commands, 2**20)
    row = "| a.cpp | AC, same | 20 ms | 21 ms | 1.01 | 2MiB | 25% | lib/a.hpp |"
    parts = "## failed", "    $ polyjudge verify b,c.cpp", "| b,c.cpp | FAIL: WA |", row
    places = [text.index(part) for part in parts]
    assert places == sorted(places) and "skipped.cpp" not in text


def test_a_long_summary_keeps_its_start_and_says_what_is_left_out():
    checks = [Check(str(number), "1", "failed", "é" * 500) for number in range(3000)]
    text = github.job_summary(["failed"], checks, [], {}, 2**20)
    assert len(text.encode()) <= 2**20 and text.startswith("## failed") and "has the rest" in text


def test_an_annotation_is_one_line_whatever_the_solution_wrote():
    assert list(github.annotations(CHECKS, {"b,c.cpp": "verify/b,c.cpp"})) == [
        "::error file=verify/b%2Cc.cpp,title=b%2Cc.cpp::"
        "small: WA: 100%25 wrong%0A\\::stop-commands::x"
    ]


def test_a_shortened_name_keeps_what_tells_it_apart():
    far = "verify/library_checker/data_structure"
    names = [f"{far}/unionfind/src/main.rs", f"{far}/old/tree.rs", f"{far}/new/tree.rs"]
    for width in 55, 80:
        checks = [Check(x, "1", "failed", str(i) * width) for i, x in enumerate(names)]
        shown = [line.split()[1] for line in summary([], checks) if line.startswith("FAIL")]
        ends = "unionfind/src/main.rs:", "old/tree.rs:", "new/tree.rs:"
        assert all(map(str.endswith, shown, ends)) and shown[1].startswith("..." * (width == 55))
