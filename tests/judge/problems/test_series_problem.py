import hashlib
from itertools import islice

import numpy as np
import pytest

from judge.common.errors import UsageError
from judge.problems.base import codec
from judge.problems.base.residues import line_of
from judge.problems.series.problem import Parameters, Shape
from judge.suites.entries import Generated
from judge.suites.suite import built_in_suites, load_suite
from judge.testsets.pins import pin_key, pins
from tests.support import SAMPLE, SAMPLE_ANSWER, P, by_big_integers, series, stress_cases

INPUT, ANSWER = SAMPLE.encode(), SAMPLE_ANSWER.encode()
LIBRARY_CHECKER = b"3\n1 2 3\n0 5 6\n"


@pytest.mark.parametrize("clean", [SAMPLE, LIBRARY_CHECKER.decode()])
@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.replace("\n", "\r\n").encode("utf-16"),
        lambda text: text.encode("utf-16-be"),
        lambda text: text.replace("\n", "\r").encode(),
        lambda text: text.replace(" ", "\t").encode(),
        lambda text: text.replace(" ", "\xa0 \u3000").encode(),
        lambda text: ("\n" + text.replace("\n", " \n\n")).encode(),
        lambda text: text.strip().encode(),
        lambda text: text.replace("\n", " ").encode(),
        lambda text: text.replace(" ", "\n").encode(),
        lambda text: text.replace("2", "\uff12").encode(),
    ],
)
def test_inputs_as_people_save_them(clean, save):
    assert series.clean_input(save(clean), "x")[0] == clean.encode()


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "line 1: the file ends where n should be"),
        (b"2 1\n1 2 3\n4", "line 3: the file ends after 1 of the 2 coefficients of G"),
        (b"2 1\n1 two 3\n4 5", "line 2, column 3: 'two' is not a number"),
        (b"2 1\n1 2.0 3\n4 5", "'2.0' is not a number"),
        (b"2 1\n1 2 3\n4 998244353", "line 3, column 3: '998244353' is outside 0 to 998244352"),
        (b"2 1\n1 -2 3\n4 5", "'-2' is outside"),
        (b"2 1\n1 18446744073709551617 3\n4 5", "is outside"),
        (b"2 1\n1 2 3\n4 5 6", "line 3, column 5: more numbers follow"),
        (b"9" * 5000 + b" 1\n1", "line 1, column 1: n must be a whole number from 1 to 2097151"),
        (b"0 0\n1\n1", "n must be"),
        (b"1 2\n1 2\n1 2 3", "m, which is at most n, must be"),
        (b"2\n1 2\n3 4", "line 3, column 1: G(0) must be 0"),
        (b"1 1\n1\xa02\n3 4", "line 2: byte 0xa0 is not valid UTF-8"),
    ],
)
def test_bad_input_is_refused_with_place_and_cause(data, message):
    with pytest.raises(UsageError) as refusal:
        series.clean_input(data, "x.in")
    assert str(refusal.value).startswith("x.in: ")
    assert message in str(refusal.value)


def test_the_fast_codec_agrees_with_python():
    edges = [0, P - 1, 2**32 - 1, *(10**k + step for k in range(10) for step in (-1, 0))]
    numbers = np.random.default_rng(0).choice(edges, 500)
    text = line_of(numbers)
    assert bytes(codec.line_of(numbers)) == text
    assert (codec.parse(b"x" + text, 1, len(numbers)) == numbers).all()


@pytest.mark.parametrize(
    ("result", "message"),
    [
        ([26, 497, -1, 29498, 96040, 134456], "x^2: expected 4900, got -1"),
        ([26, 497, 10**25, 29498, 96040, 134456], f"got {10**25}"),
        (np.array([26.0, 497]), "not-an-integer"),
        (None, "NoneType"),
        ([[1], [2, 3]], "not-an-integer"),
        ([], "0 of the 6 numbers"),
    ],
)
def test_a_function_that_returns_something_else(result, message):
    run = series.harness(is_built_in=False).around(lambda f, g: result)
    assert message in series.check(INPUT, ANSWER, bytes(run(INPUT)))


@pytest.mark.parametrize(
    ("output", "message"),
    [
        (ANSWER.strip(), None),
        (ANSWER.strip() + b"  \r\n\r\n \n", None),
        (ANSWER.replace(b"4900", b"4901"), "coefficient of x^2: expected 4900, got 4901"),
        (ANSWER.replace(b" ", b"\n"), "wrong layout"),
        (b" " + ANSWER, "wrong layout"),
        (ANSWER + b"7", "the output has 7"),
        (b"26 497", "x^2: expected 4900, got nothing"),
        (b"\xff\xfe", "expected 26"),
    ],
)
def test_luogu_comparison(output, message):
    mistake = series.check(INPUT, ANSWER, output)
    assert mistake is None if message is None else message in mistake


def test_library_checker_compares_tokens():
    assert series.check(LIBRARY_CHECKER, b"1 10 87\n", b" 1\n10\t87") is None


def test_every_built_in_test_is_pinned_and_the_small_ones_match():
    for suite in map(load_suite, built_in_suites()):
        for test in suite.tests + suite.quick_tests:
            if isinstance(test, Generated):
                pin = pins()[pin_key(suite.problem_name, suite.problem, test)]
                if suite.problem is series and test.parameters.n <= 20000:
                    data = series.generate(test.parameters, test.seed)
                    assert hashlib.sha256(data).hexdigest() == pin.input


def solved(data):
    f, g, _ = series.parse(data)
    return line_of(np.array(by_big_integers(f, g, len(f))))


@pytest.mark.parametrize("n", [1, 2, 30, 210])
def test_maximal_powers(n):
    f, g, _ = series.draw(Parameters(n, f="maximal", g="maximal_powers"), "1")
    k, power = min(n, 200), g
    assert (f == P - 1).all() and len(g) == n + 1 and g[0] == 0
    for _ in range(1, k):
        assert power[k] == P - 1
        power = np.convolve(power.astype(object), g.astype(object))[: k + 1] % P


@pytest.mark.parametrize("shape", Shape.__args__)
def test_the_identity_accepts_the_answer_and_no_neighbour_of_it(shape):
    data = series.generate(Parameters(12, 9, shape), "1")
    answer = solved(data)
    assert series.answer_by_definition(data) == answer
    assert series.confirms(data, answer, solved)
    assert not series.confirms(data, b"", solved)
    for degree in range(13):
        wrong = np.array(answer.split(), int)
        wrong[degree] = (wrong[degree] + 1) % P
        assert not series.confirms(data, line_of(wrong), solved)


@pytest.mark.parametrize("format", ["luogu", "library-checker"])
def test_stress_inputs_and_their_simplifications_are_legal(format):
    for parameters in islice(stress_cases(series, [Parameters(9, format=format)]), 0, 200, 7):
        data = series.generate(parameters, "1")
        for simpler in (data, *series.simplifications(data)):
            assert series.clean_input(simpler, "x")[0] == simpler
        assert data not in series.simplifications(data)
