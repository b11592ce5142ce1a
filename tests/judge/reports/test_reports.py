import csv
import io
import json
import os
import re
import shutil
import subprocess
from html import unescape
from xml.etree import ElementTree

import pytest

from judge.common.errors import UsageError
from judge.reports import Form, render, terminal
from judge.reports.findings import findings_section
from judge.reports.growth import crossings, fitted_exponent, gains_section, growth_curve
from judge.reports.ranking import against_rivals
from judge.reports.sections import report
from judge.results import Comparison, Finding, Published, Results, SolutionRecord, load_results
from judge.results.findings import decide, needs_more_runs
from judge.results.grid import Grid
from tests.support import ROOT, needs

FIXTURE = ROOT / "tests/fixtures/results-format-1.json"
HOSTILE = "=1+1 <script>alert(1)</script> \\input{x} $#%&_^~ | [a](b) `c` \x1b[31m [/b] 解é\nline"


def results_of(times, limit=10):
    """`times` maps a solution to its seconds at each size, with a list for repeats."""
    sizes = {size for curve in times.values() for size in curve}
    return Results(
        machine={},
        tests=[
            {"name": f"t{n}", "row": f"n = {n}", "size": n, "time_limit": limit}
            for n in sorted(sizes)
        ],
        runs=[
            {
                "solution": name,
                "test": f"t{n}",
                "verdict": "AC" if t < limit else "TLE",
                "cpu_seconds": t,
                "turn": turn,
            }
            for name, curve in times.items()
            for n, repeats in curve.items()
            for turn, t in enumerate(repeats if isinstance(repeats, list) else [repeats])
        ],
    )


@pytest.fixture(scope="module")
def hostile():
    runs = [
        {
            "solution": HOSTILE,
            "test": HOSTILE + str(n),
            "verdict": verdict,
            "message": HOSTILE,
            "cpu_seconds": n,
        }
        for n, verdict in enumerate(["AC", "AC", "RE"], 1)
    ]
    tests = [{"name": r["test"], "row": r["test"], "size": n} for n, r in enumerate(runs, 1)]
    return Results(machine={HOSTILE: HOSTILE}, suite=HOSTILE, runs=runs, tests=tests)


def test_cells_in_the_surveys_style():
    results = results_of({"a": {1: 0.4081, 2: 2.771, 3: 11, 4: [1, 2, 1.2, 9], 5: [9, 11]}})
    cells = [cell.text for cell in Grid(results).cells.values()]
    assert cells == ["408ms*", "2.77s*", ">10s", "1.00s +60%", ">10s‡"]
    text = render(results, Form.MARKDOWN).decode()
    assert "ran only once" in text and "got different verdicts" in text
    lines = list(csv.DictReader(io.StringIO(render(results, Form.CELLS).decode())))
    assert len(lines) == 3
    assert list(lines[2]) == ["solution", "row", "seconds", "low", "high", "runs"]
    assert list(lines[2].values()) == ["a", "n = 4", "1.0", "1.0", "1.6", "4"]


def outcome_of(results, *pairs):
    return decide(Finding(claim="", pairs=pairs or [("a", "b")]), [], Grid(results)).outcome


@pytest.mark.parametrize(
    ("slower", "outcome"),
    [
        ([11] * 9, "holds"),
        ([1.2] * 9, "holds"),
        ([3, 3], "holds"),
        ([3], "not enough runs"),
        ([1.2] * 2, "not enough runs"),
        ([1.03] * 9, "too close to call"),
        ([1.5, 0.9] * 4, "not enough runs"),
        ([0.8] * 9, "fails"),
    ],
)
def test_findings(slower, outcome):
    results = results_of({"a": {1: [1] * 9, 2: [1] * 9}, "b": {1: [2] * 9, 2: slower}})
    assert outcome_of(results) == outcome
    assert outcome_of(results, ("a", "c")) == "not tested"
    partly = outcome.replace("holds", "holds as far as it was tested")
    assert outcome_of(results, ("a", "b"), ("a", "c")) == partly


def test_a_finding_rests_on_ratios_within_turns_alone():
    drift = [1, 2, 4, 1, 2, 4, 1, 2, 4]
    results = results_of({"a": {1: drift}, "b": {1: [1.2 * t for t in drift]}})
    assert outcome_of(results) == "holds"
    for update in {"turn": None}, {"machine": "another"}:
        runs = [r.model_copy(update=update) if r.solution == "b" else r for r in results.runs]
        assert outcome_of(results.model_copy(update={"runs": runs})) == "not tested"


@pytest.mark.parametrize(
    ("times", "reason"),
    [
        (
            {"a/v4": 1, "b/v4": 2},
            "it concerns only solutions that were not run, of versions v1, v2",
        ),
        ({"a/v1": 1, "a/v2": 1}, "this run lacks b/v1, b/v2"),
        ({"a/v1": 11, "b/v1": 11}, "failed or were over the limit"),
    ],
)
def test_an_untested_finding_gives_its_own_reason(times, reason):
    findings = [Finding(claim="", pairs=[("a/*", "b/*")])]
    published = Published.model_construct(findings=findings, versions=["v1", "v2"])
    grid = Grid(results_of({name: {1: seconds} for name, seconds in times.items()}))
    assert reason in str([*findings_section(published, grid)][-1])


@pytest.mark.parametrize(
    ("ratio", "outcome", "gap", "words"),
    [
        (0.14, "faster", None, "7.1 times as fast'"),
        (1.12, "slower", None, "12% slower'"),
        (7, "unclear", None, "7 times as slow, but not enough runs"),
        (0.87, "same", 0.00026, "the same, but only 260µs apart"),
    ],
)
def test_a_ranking_is_in_words(ratio, outcome, gap, words):
    grid = Grid(results_of({"own": {1: 1}, "rival": {1: ratio}}))
    figures = {"ratio": ratio, "low": ratio, "high": ratio, "gap_seconds": gap}
    comparison = Comparison(test="t1", b="rival", outcome=outcome, **figures)
    runs = [grid.runs[name, "t1"] for name in ("own", "rival")]
    assert words in str(against_rivals(runs, [comparison], 10))


def test_gains_and_exponents_take_as_many_runs_from_each_cell():
    many = [1, 0.5, 0.5]
    curve = {1: [t / 10 for t in many], 3: [0.3 * t for t in many], 9: 0.9}
    results = results_of({"old": {1: 0.1}, "new": curve})
    versions = [
        SolutionRecord(name=x, column="A", table=str(i)) for i, x in enumerate(["old", "new"])
    ]
    grid = Grid(results.model_copy(update={"solutions": versions}))
    assert fitted_exponent(growth_curve(grid, "new")) == pytest.approx(1)
    assert "1.00x" in str([*gains_section(grid)])


@pytest.mark.parametrize(
    ("slower", "needs"), [([1.2] * 2, True), ([1.2] * 9, False), ([1] * 9, False)]
)
def test_more_runs_are_advised_only_if_they_could_decide_a_finding(slower, needs):
    findings = [Finding(claim="", pairs=[("a", "b")])]
    published = Published.model_construct(findings=findings, versions=[])
    results = results_of({"a": {1: [1] * 9}, "b": {1: slower}})
    assert needs_more_runs(results.model_copy(update={"published": published})) == needs


def test_growth_and_crossings():
    sizes = (100, 200, 400, 800)
    grid = Grid(
        results_of({"a": {n: n * n / 1e5 for n in sizes}, "b": {n: 3e-3 * n for n in sizes}})
    )
    assert fitted_exponent(grid.curve("a")) == pytest.approx(2)
    assert list(crossings(grid, "a", "b")) == [("near 300, between 200 and 400", "b")]


def test_noise_gives_no_crossing_and_no_exponent():
    a, b = {1: 0.004, 2: 0.0056, 3: 0.004, 4: 0.005}, {1: 0.0056, 2: 0.004, 3: 0.005, 4: 0.004}
    for scale in 1, 100:
        curves = ({n: t * scale for n, t in curve.items()} for curve in (a, b))
        grid = Grid(results_of(dict(zip("ab", curves, strict=True))))
        assert not list(crossings(grid, "a", "b")) and not growth_curve(grid, "a")


def test_a_failure_at_a_far_smaller_size_decides_a_finding():
    results = results_of({"a": {1: [1, 1], 8: [8.6, 8.6]}, "b": {1: 11, 8: 11}})
    finding = Finding(claim="", pairs=[("a", "b")])
    assert decide(finding, [], Grid(results))[0] == "not enough runs"
    known = {
        "solutions": [SolutionRecord(name="b", column="b", exponent=2)],
        "tests": [test.model_copy(update={"family": "dense"}) for test in results.tests],
    }
    assert decide(finding, [], Grid(results.model_copy(update=known)))[0] == "holds"


@pytest.mark.parametrize("form", Form)
def test_the_format_1_fixture_renders(form):
    rendered = render(load_results(FIXTURE), form)
    assert {Form.PNG: b"\x89PNG", Form.PDF: b"/Count 8"}.get(form, b"inoshita") in rendered
    if form in (Form.MARKDOWN, Form.LATEX, Form.HTML):
        words = ("published", "Finding 3", "Speed-up", "Fitted", "Machine")
        assert all(word.encode() in rendered for word in words)


def test_the_fixture_opens_whole():
    stored = json.loads(FIXTURE.read_text())
    assert load_results(FIXTURE).model_dump(mode="json", exclude_unset=True) == stored


@pytest.mark.parametrize("form", Form)
def test_the_least_that_a_results_file_can_hold(form):
    assert render(Results(machine={}, runs=[]), form)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (FIXTURE.read_text()[:999], "not JSON"),
        ("[]", "not a results file"),
        ('{"format": 2}', "from a newer polyjudge"),
        ('{"format": 1, "machine": {}, "runs": [{"solution": "a"}]}', "runs.0.test"),
    ],
)
def test_a_file_that_cannot_be_read_is_refused(workspace, text, message):
    with pytest.raises(UsageError, match=message):
        load_results(workspace.write("r.json", text))


def test_text_stays_text(hostile, capsys):
    terminal.show(report(hostile))
    shown = capsys.readouterr().out
    assert "\x1b" not in shown and "[/b]" in shown
    assert b"<script" not in render(hostile, Form.HTML) + render(hostile, Form.MARKDOWN)
    assert not re.search(rb"(?<!\\)(\[a\]|`c)", render(hostile, Form.MARKDOWN))
    assert b"\\input" not in render(hostile, Form.LATEX)
    ElementTree.fromstring(render(hostile, Form.SVG))
    _, row, *_ = csv.reader(io.StringIO(render(hostile, Form.CSV).decode()))
    assert row[0].startswith("'=1+1") and not any(cell.startswith("=") for cell in row)


@needs("pdflatex")
def test_latex_compiles(workspace, hostile):
    for results in (load_results(FIXTURE), hostile):
        source = workspace.write("tables.tex", render(results, Form.LATEX))
        command = ["pdflatex", "-halt-on-error", "-interaction=batchmode", source]
        done = subprocess.run(command, cwd=workspace.folder, capture_output=True, check=False)
        assert done.returncode == 0, source.with_suffix(".log").read_text(errors="replace")[-999:]


# The page allows no script, so a second page loads it in a frame as wide as a phone, and measures.
FRAME = """<iframe width=375 src=page.html onload="
    const page = this.contentDocument, images = [...page.images];
    page.querySelectorAll('details').forEach(d => d.open = true);
    document.body.textContent = JSON.stringify({
        overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
        drawn: images.length > 0 && images.every(image => image.naturalWidth > 0),
        scripts: page.scripts.length, title: page.querySelector('h1').textContent})"></iframe>"""


@needs("chromium")
@pytest.mark.slow
def test_the_page_in_a_browser_on_a_phone(workspace, hostile):
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking "
    flags += "disable-component-update disable-sync allow-file-access-from-files dump-dom "
    flags += "host-resolver-rules=MAP*~NOTFOUND" + " no-sandbox" * (os.geteuid() == 0)
    options = [f"--{flag.replace('*', ' * ')}" for flag in flags.split()]
    for results in (load_results(FIXTURE), hostile):
        workspace.write("page.html", render(results, Form.HTML))
        command = [
            shutil.which("chromium"),
            *options,
            f"--user-data-dir={workspace.folder / 'browser'}",
        ]
        command.append(workspace.write("frame.html", FRAME).as_uri())
        dom = subprocess.run(
            command, capture_output=True, text=True, timeout=120, check=True
        ).stdout
        seen = json.loads(unescape(re.search("<body>(.*)</body>", dom, re.S)[1]))
        assert (seen["overflow"], seen["drawn"], seen["scripts"]) == (0, True, 0)
        assert results.suite[:30] in seen["title"]


def test_no_released_column_of_the_runs_has_moved():
    released = (
        "solution,test,verdict,cpu_seconds,wall_seconds,memory_bytes,message,preparation_seconds,"
        "inferred,machine,row,size,time_limit,memory_limit,stderr,instructions,turn,score,is_partial"
    )
    results = load_results(ROOT / "tests/fixtures/release-2/results.json")
    assert render(results, Form.CSV).decode().startswith(released)


@pytest.mark.parametrize("count", [9, 30])
@pytest.mark.parametrize("sizes", [[1], [1, 2]])
def test_any_number_of_files_gets_a_table_and_a_plot(count, sizes):
    results = results_of({f"file{i}": dict.fromkeys(sizes, 1 + i / 10) for i in range(count)})
    table = report(results)[0]
    assert [row[0].text for row in table.rows] == [f"file{i}" for i in range(count)]
    assert all(f"file{i} ".encode() in render(results, Form.SVG) for i in (0, count - 1))


def test_two_runs_side_by_side():
    a = results_of({"same": {1: [1, 1]}, "moved": {1: [1, 1], 2: 2}, "gone": {1: 1}})
    b = results_of({"same": {1: [1.1, 1.1]}, "moved": {1: [2, 2], 2: 11}})
    a, b = (
        x.model_copy(
            update={
                "machine": {"cpu": y},
                "solutions": [SolutionRecord(name="moved", column="moved", sha256=y)],
            }
        )
        for x, y in ((a, "old"), (b, "new"))
    )
    text = render(a, Form.MARKDOWN, b).decode()
    assert "not a paired comparison" in text and "2 of the 3 cells" in text
    assert "| cpu | old | new |" in text and "| source of moved | old | new |" in text
    assert "| moved | n = 1 | 1.00s +0% | 2.00s +0% | 2.00 |" in text
    assert "gone (A)" in text and "may have changed unseen" in text
    assert all(render(a, form, b) for form in Form)


@needs("pdflatex")
def test_plain_tables_have_labels_and_bare_times_and_compile(workspace, hostile):
    plain = render(load_results(FIXTURE), Form.LATEX, is_plain=True).decode()
    labels = re.findall(r"\\label\{(.*)\}", plain)
    assert {"tab:time-version-1", "tab:memory-version-1", "tab:gains"} <= set(labels)
    assert len(set(labels)) == len(labels) and not re.search(r"\\%|\*|dagger", plain)
    body = plain + render(hostile, Form.LATEX, is_plain=True).decode()
    start = r"\documentclass{article}\usepackage{booktabs}\begin{document}"
    source = workspace.write("paper.tex", f"{start}\n{body}\\end{{document}}")
    command = ["pdflatex", "-halt-on-error", "-interaction=batchmode", source]
    subprocess.run(command, cwd=workspace.folder, capture_output=True, check=True)
