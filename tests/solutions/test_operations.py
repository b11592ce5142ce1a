"""The arithmetic of series, against definitions in Python's integers, and against FLINT."""

import runpy
from math import comb, gcd

import numpy as np
import pytest

import solutions
from solutions import exp, inverse, log, multiply, power, taylor_shift
from solutions.arithmetic import residue_ring
from solutions.moduli import least_prime_factor
from solutions.reference import plain
from tests.support import ROOT, P, by_big_integers

MODULI = [P, 2, 7, 64, 360, 1009, 65537, 786433, 469762049, 10**9 + 7, 2**31 - 1, 2**31 - 2]
each_modulus = pytest.mark.parametrize("q", MODULI)


def product(f, g, n, q):
    def packed(a):
        return int.from_bytes(b"".join((int(c) % q).to_bytes(12, "little") for c in a), "little")

    data = (packed(f) * packed(g)).to_bytes(12 * (len(f) + len(g) + n), "little")
    return [int.from_bytes(data[12 * i : 12 * i + 12], "little") % q for i in range(n)]


def one(n):
    return [1, *[0] * n][:n]


def derivative(f, q):
    return [k * int(c) % q for k, c in enumerate(f)][1:]


def samples(q, count=25, longest=1200):
    """Yield a series, and a length that is often not its own. Some are all q - 1."""
    rng = np.random.default_rng(q)
    for index in range(count):
        length, n = (int(longest ** rng.random()) for _ in range(2))
        f = rng.integers(0, q, length) if index % 5 else np.full(length, q - 1)
        yield f, length if index % 2 else n


def with_unit(f, q):
    return np.append(f[0] if gcd(int(f[0]), q) == 1 else q - 1, f[1:])


@each_modulus
def test_multiply(q):
    series = list(samples(q, 40))
    for (f, n), (g, _) in zip(series, series[1:] + series[:1], strict=True):
        assert multiply(f, g, modulus=q).tolist() == product(f, g, len(f) + len(g) - 1, q)
        assert multiply(f, g, n, q).tolist() == product(f, g, n, q)
        assert multiply(f, f, n, q).tolist() == product(f, f, n, q)


@pytest.mark.parametrize("q", [P, 2**31 - 1])
@pytest.mark.parametrize("longest", [residue_ring.LONGEST_TRANSFORM, 128])
def test_products_just_over_a_power_of_two_or_the_longest_transform(monkeypatch, q, longest):
    monkeypatch.setattr(residue_ring, "LONGEST_TRANSFORM", longest)
    monkeypatch.setattr(residue_ring, "SHORTEST_HALVED", 128)
    rng = np.random.default_rng(0)
    for lengths in (
        (256, 257),
        (257, 257),
        (320, 321),
        (321, 321),
        (512, 10),
        (513, 10),
        (512, 129),
        (512, 512),
        (500, 200),
    ):
        f, g = (rng.integers(0, q, length) for length in lengths)
        for n in 321, 400, 511, 512, 513, sum(lengths) - 1, 2000:
            assert multiply(f, g, n, q).tolist() == product(f, g, n, q)


@each_modulus
def test_inverse(q):
    for f, n in samples(q):
        f = with_unit(f, q)
        assert product(f, inverse(f, n, q), n, q) == one(n)


@each_modulus
def test_log_and_exp_solve_their_differential_equations(q):
    for f, n in samples(q):
        n, padded = min(n, least_prime_factor(q)), np.pad(f, (0, n))
        f[0] = 1
        logarithm = log(f, n, q)
        assert len(logarithm) == n and logarithm[0] == 0
        assert product(derivative(logarithm, q), f, n - 1, q) == derivative(padded[:n], q)
        f[0] = 0
        exponential = exp(f, n, q)
        assert len(exponential) == n and exponential[0] == 1
        assert product(derivative(f, q), exponential, n - 1, q) == derivative(exponential, q)


def by_squaring(f, k, n, q):
    total = one(n)
    for bit in f"{k:b}":
        total = product(total, total, n, q)
        total = product(total, f, n, q) if bit == "1" else total
    return total


@each_modulus
def test_power(q):
    exponents = [0, 1, 2, 3, 7, 40, 1000, q - 1, q, q * (q - 1), 10**30 + 1]
    for index, (f, n) in enumerate(samples(q, 2 * len(exponents), 330)):
        k = exponents[index // 2]
        f[: index % 3] = 0
        assert power(f, k, n, q).tolist() == by_squaring(f, k, n, q), (k, n)
        f = with_unit(f, q)
        assert product(power(f, -k, n, q), by_squaring(f, k, n, q), n, q) == one(n), (k, n)


def test_powers_of_a_series_whose_constant_term_is_nilpotent():
    for k in range(45):
        assert power([6, 1], k, 9, 2**20 * 27).tolist() == by_squaring([6, 1], k, 9, 2**20 * 27)


@each_modulus
def test_taylor_shift(q):
    for f, c in samples(q, 12, 150):
        terms = [
            [int(a) * comb(j, k) * (-c) ** (j - k) for j, a in enumerate(f) if j >= k]
            for k in range(len(f))
        ]
        assert taylor_shift(f, -c, q).tolist() == [sum(row) % q for row in terms]


@pytest.mark.parametrize("q", [P, 7340033, 10**9 + 7])
@pytest.mark.parametrize("n", [20001, 2**15])
@pytest.mark.slow
def test_long_series_against_flint(q, n):
    flint = pytest.importorskip("flint")
    f, g = np.random.default_rng(n).integers(1, q, (2, n))
    f[0], g[0] = 1, 0
    a, b = flint.nmod_poly(f.tolist(), q), flint.nmod_poly(g.tolist(), q)

    def theirs(ours):
        return flint.nmod_poly(ours.tolist(), q)

    assert theirs(multiply(f, g, modulus=q)) == a * b
    assert theirs(inverse(f, modulus=q)) == a.inverse_series_trunc(n)
    assert theirs(power(f, 1001, modulus=q)) == a.pow_trunc(1001, n)
    assert theirs(log(f, modulus=q)).derivative().mul_low(a, n - 1) == a.derivative()
    assert (log(exp(g, modulus=q), modulus=q) == g).all()
    assert theirs(taylor_shift(f, 12345, q))(q - 12000) == a(345)


@pytest.mark.parametrize("q", [P, 1009, 2**31 - 1])
def test_plain_numpy_agrees_with_the_kernels(q):
    for f, n in samples(q, 8, 300):
        f = with_unit(f, q)
        unit, nilpotent = np.append(1, f[1:]), np.append(0, f[1:])
        assert (plain.multiply(f, unit, n, q) == multiply(f, unit, n, q)).all()
        assert (plain.inverse(f, n, q) == inverse(f, n, q)).all()
        assert (plain.log(unit, n, q) == log(unit, n, q)).all()
        assert (plain.exp(nilpotent, n, q) == exp(nilpotent, n, q)).all()
        assert all((plain.power(f, k, n, q) == power(f, k, n, q)).all() for k in (1, 77, -5))
        assert (plain.taylor_shift(f, q - 2, q) == taylor_shift(f, -2, q)).all()


@pytest.mark.parametrize(
    ("result", "expected"),
    [
        (lambda: multiply([], [1, 2]), []),
        (lambda: multiply([1, 2], [], 3), [0, 0, 0]),
        (lambda: multiply([0, 0], [0, 0]), [0, 0, 0]),
        (lambda: multiply([1, 2], [3], 0), []),
        (lambda: inverse([5], 0), []),
        (lambda: log([1], 0), []),
        (lambda: log([1], 3), [0, 0, 0]),
        (lambda: exp([]), []),
        (lambda: exp([], 2), [1, 0]),
        (lambda: exp([0, 0, 0]), [1, 0, 0]),
        (lambda: power([], 0, 2), [1, 0]),
        (lambda: power([], 3, 2), [0, 0]),
        (lambda: power([0, 0], 0), [1, 0]),
        (lambda: power([0, 0], 10**20), [0, 0]),
        (lambda: power([0, 1, 1], P), [0, 0, 0]),
        (lambda: taylor_shift([], 1), []),
        (lambda: taylor_shift([0, 0], 1), [0, 0]),
        (lambda: taylor_shift([1, 2], P), [1, 2]),
    ],
)
def test_empty_and_zero_series(result, expected):
    assert result().dtype == np.int64 and result().tolist() == expected


def test_an_iterator_times_itself_is_read_once():
    f = iter([1, 1])
    assert multiply(f, f).tolist() == [1, 2, 1]


@pytest.mark.parametrize(
    ("call", "reason"),
    [
        (lambda: inverse([]), r"f\[0\] must not be 0"),
        (lambda: inverse([P, 1]), r"f\[0\] must not be 0"),
        (lambda: inverse([2, 1], modulus=4), "coprime to the modulus 4"),
        (lambda: power([0, 1], -1), "no negative powers"),
        (lambda: log([]), r"f\[0\] to be 1"),
        (lambda: log([2, 1]), r"f\[0\] to be 1"),
        (lambda: exp([1, 1]), r"f\[0\] to be 0"),
        (lambda: exp([0, 1], 6, 35), "at most 5 coefficients mod 35"),
        (lambda: log([1, 1], 3, 2), "the next divides by 2"),
        (lambda: multiply([1], [1], -1), "n must be from 0"),
    ],
)
def test_what_has_no_answer_is_refused_with_the_reason(call, reason):
    with pytest.raises(ValueError, match=reason):
        call()


@pytest.mark.slow
def test_the_longest_product():
    ones = np.ones(solutions.MAX_LENGTH, np.int64)
    degrees = np.arange(2 * len(ones) - 1)
    for q in P, 2**31 - 1:
        assert (multiply(-ones, -ones, modulus=q) == np.minimum(degrees, degrees[::-1]) + 1).all()


def test_dir_lists_the_public_names_alone():
    assert dir(solutions) == sorted([*solutions.__all__, "extension", "integer", "modular"])


@pytest.mark.parametrize(("n", "terms"), [(1, 1), (2, 2), (6, 2), (64, 64), (129, 100)])
def test_the_example_of_a_variant(n, terms):
    compose = runpy.run_path(str(ROOT / "examples/kinoshita_li.py"))["compose"]
    f, g = np.random.default_rng(n).integers(0, P, (2, n))
    assert compose(f, g[:terms]).tolist() == by_big_integers(f, g[:terms], n)
