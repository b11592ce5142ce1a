"""What a notebook or a server needs of the library: Ctrl-C, bounded memory, and early refusals."""

import itertools
import os
import signal
import subprocess
import sys
import weakref

import numpy as np
import pytest

import solutions
from solutions import MAX_LENGTH
from solutions.arithmetic import twiddles
from solutions.moduli import has_transform
from solutions.reference import plain
from solutions.runtime.interrupts import uninterrupted
from tests.support import ROOT, P

INTERRUPTED = """
import os, signal, sys, solutions
signal.signal(signal.SIGINT, signal.default_int_handler)
pressed = []
def press(event, arguments):
    if not pressed and event == {event!r} and {name!r} in str(arguments[0]):
        pressed.append(True)
        os.kill(os.getpid(), signal.SIGINT)
sys.addaudithook(press)
try:
    solutions.multiply([1] * 99, [1] * 99)
    sys.exit("it was not interrupted")
except KeyboardInterrupt:
    assert solutions.multiply([1] * 99, [1] * 99).tolist() == [*range(1, 100), *range(98, 0, -1)]
"""


@pytest.mark.parametrize(
    ("event", "name"),
    [
        ("import", "numba.core.decorators"),
        pytest.param("import", "numba.np.arraymath", marks=pytest.mark.slow),
        pytest.param("import", "solutions.arithmetic.crt", marks=pytest.mark.slow),
        pytest.param("open", "_merged_product", marks=pytest.mark.slow),
    ],
)
def test_ctrl_c_in_the_first_call_leaves_the_library_usable(event, name):
    script = INTERRUPTED.format(event=event, name=name)
    subprocess.run([sys.executable, "-c", script], cwd=ROOT, check=True)


def test_ctrl_c_is_put_off_and_not_lost():
    seen = []
    before = signal.signal(signal.SIGINT, lambda *_: seen.append("pressed"))
    try:
        with uninterrupted(), uninterrupted():
            os.kill(os.getpid(), signal.SIGINT)
            seen.append("finished")
    finally:
        signal.signal(signal.SIGINT, before)
    assert seen == ["finished", "pressed"]


def test_the_tables_of_old_primes_are_dropped_and_made_again(monkeypatch):
    monkeypatch.setattr(twiddles, "MOST_SPARE_BYTES", 2**18)
    primes = [p for p in range(2**27 + 1, 2**28, 2**17) if has_transform(p, 2)][:12]
    f, tables = np.arange(1000), []
    for p in [*primes, primes[0]]:
        assert (solutions.multiply(f, f, 1000, p) == plain.multiply(f, f, 1000, p)).all()
        solutions.compose(f, f, modulus=p)
        tables.append(weakref.ref(twiddles.prime_for(p, 2048)[1][2].base))
    assert tables[0]() is None and tables[1]() is None and tables[-1]() is not None


class Unreadable:
    def __len__(self):
        return MAX_LENGTH + 1

    def __iter__(self):
        return (1 // 0 for _ in range(1))


CALLS = [
    lambda a: solutions.compose(a, [0, 1], 5),
    lambda a: solutions.compose_mod(a, [1], [1, 1]),
    lambda a: solutions.compose_mod([1], a, [1, 1]),
    lambda a: solutions.compose_mod([1], [1], a),
    lambda a: solutions.multiply(a, [1]),
    lambda a: solutions.multiply([1], a, 2 * MAX_LENGTH),
    lambda a: solutions.power_projection([1], a, 1),
    lambda a: solutions.iterate(a, 2),
    lambda a: solutions.power(a, 2),
    lambda a: solutions.taylor_shift(a, 2),
    lambda a: solutions.extension.compose(a, [[1]], 7, [1, 0, 1]),
    lambda a: solutions.extension.compose([a], [[1]], 7, [1, 0, 1]),
    lambda a: solutions.extension.compose([[1]], [[1]], 7, a),
    solutions.revert,
    solutions.inverse,
    solutions.log,
    solutions.exp,
]
EXACT_CALLS = [
    lambda a: solutions.integer.compose(a, range(1, 1000)),
    lambda a: solutions.integer.compose(range(1, 1000), a),
    lambda a: solutions.modular.compose(a, [1], [1, 1], 10),
    lambda a: solutions.modular.compose([1], a, [1, 1], 10),
    lambda a: solutions.modular.compose([1], [1], a, 10),
]
HUGE = [range(10**12), range(10**30), np.broadcast_to(np.int64(1), 10**12)]


@pytest.mark.parametrize("call", CALLS)
def test_a_series_past_the_limit_is_refused_unread(call):
    for series in Unreadable(), *HUGE:
        with pytest.raises(ValueError, match="too many"):
            call(series)


@pytest.mark.parametrize("call", EXACT_CALLS)
def test_so_is_an_exact_polynomial_even_if_it_has_no_end(call):
    for polynomial in itertools.count(), *HUGE:
        with pytest.raises(ValueError, match="too many"):
            call(polynomial)


@pytest.mark.parametrize("dividend", [range(10**12), range(-(10**12), 1)])
def test_so_is_a_dividend(dividend):
    with pytest.raises(ValueError, match="f has too many"):
        solutions.integer.divide(dividend, [1, 1])


@pytest.mark.parametrize("series", [range(10**30), np.broadcast_to(np.int64(P), 10**12)])
def test_a_series_of_which_few_terms_matter_may_have_any_length(series):
    g = [int(x) % P for x in series[:3]]
    assert solutions.compose([1, 1, 1], series).tolist() == solutions.compose([1] * 3, g).tolist()
    assert solutions.multiply(series, [1], 3).tolist() == g


def test_trailing_zeros_do_not_count_against_an_exact_polynomial():
    pytest.importorskip("flint")
    [ball] = solutions.modular.compose([5, *[0] * 9000], [1], [1, 1], 10)
    assert ball.contains(5)
