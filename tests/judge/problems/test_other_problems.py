"""What every problem owes the judge, and each command on each of the further problems."""

import json
import sys
from fractions import Fraction
from itertools import islice

import pytest

from judge.common.errors import UsageError
from judge.problems import problem_named
from judge.suites.suite import load_suite
from tests.support import ROOT, composition_mod, stress_cases

pytest.importorskip("flint")

# An input and its answer, a small suite, and a function that is wrong only now and then.
PROBLEMS = {
    "integer-composition": (
        ("3 2\n1 2 3\n-1 0x2\n", "0x2 -0x8 0xc\n"),
        "{n: [3, 6, 9], m: [2, 5]}",
        """
        from solutions import integer
        def compose(f, g):
            return [c % 2**64 if c > 0 else c for c in integer.compose(f, g)]
        """,
    ),
    "integer-division": (
        ("2\n3 2\n-1 0 1\n1 1\n3 1\n5 -7 -1\n2\n", "-1 1\n2 -4 0\n"),
        "{n: [3, 20], bits: [8, 70], divisions: 3}",
        """
        from solutions import integer
        def quotient(f, g):
            return integer.divide(f, g)[0] if len(g) > 1 else [c // g[0] for c in f]
        """,
    ),
    "finite-rings": (
        ("4 6\n1 2 3 4\n1 1 0 5\n", "4 2 3 2\n"),
        "{n: [10, 200], q: [4, 7]}",
        """
        def compose(f, g, q):
            import numpy as np
            total = np.zeros(len(f), np.int64)
            for c in f[::-1]:
                total = np.convolve(total, g)[: len(f)] % q  # overflows for a large q
                total[0] = (total[0] + c) % q
            return total
        """,
    ),
    "extension-fields": (
        # In GF(4), 1 + t z + z^2 at z = t + (1 + t) x is 1 + x + t x^2.
        ("2 2\n1 1 1\n3 2\n1 0\n0 1\n1 0\n0 1\n1 1\n", "1 0\n1 0\n0 1\n"),
        '{n: [10, 100], p: [2, 5], h: "1 1 1"}',
        """
        from solutions import extension
        def compose(f, g, p, h):
            return extension.compose(f[: 2 * p], g, p, h, len(f)).tolist()
        """,
    ),
    "modular-composition": (
        (
            "3 2 3 3\n0 0 1\n1/2 0,1\n1 0 1\n",
            f"1.25{'0' * 19} 0.{'0' * 21}\n0.{'0' * 21} 1.{'0' * 21}\n",
        ),
        "{n: [2, 5], bits: [10, 20]}",
        """
        from solutions import modular
        def compose(f, g, h, bits):
            return [complex(c) for c in modular.compose(f, g, h, bits + 9)]
        """,
    ),
}


@pytest.fixture(params=PROBLEMS)
def name(request):
    return request.param


def universal_built_ins(name):
    return [built_in for built_in in problem_named(name).built_ins if built_in != "umans"]


def small_inputs(name, count):
    problem, tests = problem_named(name), [test.parameters for test in load_suite(name).quick_tests]
    for parameters in islice(stress_cases(problem, tests), 0, 3 * count, 3):
        yield problem.generate(parameters, "test")


def test_the_worked_example(name):
    (data, answer), *_ = PROBLEMS[name]
    problem = problem_named(name)
    for built_in in [None, *universal_built_ins(name)]:
        clean, _ = problem.clean_input(data.encode("utf-16"), "example")
        expected = problem.clean_answer(answer.encode(), "answer", clean)
        assert problem.check(clean, expected, problem.solve(data.encode(), "", built_in)) is None
        assert problem.check(clean, expected, b"7" + answer.encode().lstrip(b"-0x"))
        assert problem.check(clean, expected, answer.encode() + b"0")
        assert problem.check(clean, expected, b"") and problem.check(clean, expected, b"\xff")


def test_every_source_of_answers_agrees(name):
    problem = problem_named(name)
    for data in small_inputs(name, 50):
        assert problem.clean_input(data, "generated")[0] == data
        answer = problem.peer_answer(data)
        assert problem.answer_by_definition(data) in (None, answer)
        assert problem.confirms(data, answer, problem.peer_answer)
        assert not problem.confirms(data, b"1" + answer.lstrip(b"-0x"), problem.peer_answer)
        assert problem.check(data, answer, problem.solve(data, "", problem.references[0])) is None


def test_shrinking_keeps_inputs_legal_and_comes_to_an_end(name):
    problem, (*_, data) = problem_named(name), small_inputs(name, 18)
    seen = {data}
    while simpler := list(islice(problem.simplifications(data), 40)):
        assert all(problem.clean_input(x, "shrunk")[0] == x for x in simpler)
        data = simpler[len(simpler) // 2]
        assert data not in seen
        seen.add(data)
    assert len(seen) > 2


@pytest.mark.slow
def test_every_command(workspace, name):
    (data, answer), tests, wrong = PROBLEMS[name]
    first, *_, last = universal_built_ins(name)
    suite = ["--suite", workspace.write("s.yaml", f"problem: {name}\ntests: [{tests}]")]
    assert workspace.run("solve", *suite, stdin=data).stdout == answer
    workspace.run("tables", *suite, "--only", first, "--only", last, "--out", "out")
    assert "Table 2" in workspace.run("report", "out/results.json").stdout
    workspace.run("gen", *suite, "--out", "tests")
    workspace.run("submit", last, *suite, "--tests", "tests")
    workspace.run("check", *suite, "--quick", "--only", last)
    workspace.run("compare", first, last, *suite, "--quick", "--budget", "1ms", "--json", "c.json")
    assert json.loads((workspace.folder / "c.json").read_text())["comparisons"]
    workspace.write("wrong.py", wrong)
    assert "WA" in workspace.run("stress", "wrong.py", *suite, "--budget", "60s", status=1).stdout
    assert (workspace.folder / "counterexample.in").stat().st_size < 150
    workspace.run("submit", "wrong.py", *suite, "--tests", "counterexample.in", status=1)


@pytest.mark.parametrize(
    ("name", "data", "words"),
    [
        ("integer-composition", "2 1\n1 x\n1", "line 2, column 3: 'x' is not an integer"),
        ("integer-composition", "2 2\n1 1\n1", "after 1 of the 2 coefficients of g"),
        ("integer-composition", "9000 9000" + " 1" * 18000, r"the limit is 2\^30 bits"),
        ("integer-division", "1\n1 2\n1\n0 0", "line 4, column 3: division by the zero polynomial"),
        ("integer-division", "1\n1 1\n1\n1\n5", "line 5, column 1: more numbers follow"),
        ("finite-rings", "1 1\n0\n0", "q must be a whole number from 2"),
        ("finite-rings", "1 7\n7\n0", "'7' is outside 0 to 6"),
        ("extension-fields", "256 1\n0 1", "p must be a prime, and 256 is a multiple of 2"),
        ("extension-fields", "3 2\n1 0 2", "line 2, column 5: h must be monic"),
        ("extension-fields", "3 2\n1 -1 1", r"t\^1 in h must be a whole number from 0 to 2"),
        ("extension-fields", "3 1\n0 1\n1 2", "the length of g, must be .* from 1 to 1"),
        ("extension-fields", "3 2\n1 0 1\n1 1\n1 2\n1", r"1 of the 2 coefficients of g \(1 by 2"),
        ("modular-composition", "1 1 2 9\n1\n1\n1 2", "h must be monic"),
        ("modular-composition", "1 1 2 9\n1/0\n1\n1 1", "'1/0' is not a number like"),
        ("modular-composition", "1 1 2 99999999\n", "bits must be a whole number from 1"),
        ("modular-composition", "1 1 3 9\n1\n1\n1 2 1", "h has a repeated root"),
    ],
    ids=lambda value: value[:20],
)
def test_bad_input(name, data, words):
    problem = problem_named(name)
    with pytest.raises(UsageError, match=f"^mine.in: .*{words}"):
        problem.solve(data.encode(), "mine.in", problem.references[0])


def test_integers_past_pythons_limit_on_digits():
    problem, big = problem_named("integer-composition"), "1" + "0" * 6000
    assert problem.solve(f"3 1\n0 0 -1\n{big}".encode(), "", None) == b"-1" + b"0" * 12000 + b"\n"


def test_the_modular_answer_is_exact_by_either_route():
    from judge.problems.modular_composition import answers

    for data in small_inputs("modular-composition", 20):
        instance = problem_named("modular-composition").parse(data)
        digits = answers.by_rationals(instance, 25)
        assert answers.by_balls(instance, 25) == digits
        parts = [x for coefficient in composition_mod(*instance[:3]) for x in coefficient]
        assert all(abs(x * 10**25 - int(d)) < 0.6 for x, d in zip(parts, digits, strict=True))


def test_the_modular_tolerance_is_sharp():
    problem, data = problem_named("modular-composition"), b"1 1 2 4\n1/2\n0\n0 1\n"
    answer = problem.answer_by_definition(data)
    for real in ("0.5625", ".4375", "5e-1", "+0.0005625E3"):
        assert abs(Fraction(real) - Fraction(1, 2)) <= Fraction(1, 16)
        assert problem.check(data, answer, f"{real} -0.0625".encode()) is None
    for real in ("0.56250000000000000001", "-0.5", "nan", "1e999999999", "1e9999", "."):
        assert "real part of the coefficient of x^0" in problem.check(
            data, answer, f"{real} 0".encode()
        )


def test_without_flint_only_its_suites_are_refused(workspace):
    start = "import sys; sys.modules['flint'] = None; from judge.cli import main; main()"
    without = {"command": [sys.executable, "-c", start], "env": {"PYTHONPATH": str(ROOT)}}
    assert "modular-composition" in workspace.run("list", **without).stdout
    for command in ("tables", "solve"):
        message = workspace.refusal(command, "--suite", "integer-division", **without)
        assert "pip install python-flint" in message
    (data, answer), *_ = PROBLEMS["finite-rings"]
    assert workspace.run("solve", "--suite", "finite-rings", stdin=data, **without).stdout == answer
