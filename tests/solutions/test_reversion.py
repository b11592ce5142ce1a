"""Power projection, reversion and iteration, against their definitions."""

import numpy as np
import pytest

import solutions
from solutions import compose, iterate, power_projection, revert
from solutions.reference import plain
from solutions.series import reversion
from tests.support import P, by_big_integers

LENGTHS = [2, 3, 17, 64, 65, 513, 514, 1024, 1025, 1300, 2049, 4700]
OTHER_MODULI = [2, 9, 360, 1009, 7340033, 10**9 + 7, 2**31 - 2]


def series(n, slope=None, seed=0):
    g = np.random.default_rng([n, seed]).integers(1, P, n)
    g[0], g[1] = 0, g[1] if slope is None else slope
    return g


def x_to(n):
    return [0, 1, *[0] * n][:n]


def inner_product(a, b, q=P):
    return int((a * b % q).sum() % q)


@pytest.mark.parametrize("n", [1, *LENGTHS, 18000])
@pytest.mark.parametrize(
    ("constant", "terms", "extra"), [(0, None, 0), (7, None, 40), (0, 3, -1), (5, 9, 0)]
)
def test_power_projection_is_the_transpose_of_composition(n, constant, terms, extra):
    rng = np.random.default_rng(n)
    g, weights, f = (rng.integers(0, P, size) for size in (terms or n, n, n + extra))
    g[0] = constant
    sums = power_projection(g, weights, len(f))
    assert len(sums) == len(f)
    assert inner_product(sums, f) == inner_product(weights, compose(f, g, n))


def test_power_projection_of_nothing():
    assert power_projection([], [5, 6], 3).tolist() == [5, 0, 0]
    assert power_projection([1, 2], [], 2).tolist() == [0, 0]
    assert power_projection([1, 2], [3], 0).tolist() == []


@pytest.mark.parametrize(
    "method", ["revert", "by_newton", "by_baby_and_giant_steps", "by_lagrange"]
)
@pytest.mark.parametrize("n", LENGTHS[:-1])
def test_each_reversion_is_an_inverse(method, n):
    for g in series(n), series(n)[:3], np.array([0, *[P - 1] * (n - 1)]):
        h = getattr(reversion, method)(g.astype(np.uint32), n)
        assert compose(g, h, n).tolist() == x_to(n)


@pytest.mark.slow
def test_the_longest_reversion():
    """x - x^2 reverts to the Catalan numbers, and (k + 1) C(k) = (4k - 2) C(k - 1)."""
    h = revert([0, 1, -1], solutions.MAX_LENGTH)
    k = np.arange(1, len(h) - 1)
    assert h[1] == 1 and ((k + 1) * h[2:] % P == (4 * k - 2) * h[1:-1] % P).all()


@pytest.mark.parametrize(
    ("g", "cause"), [([1, 1], r"g\[0\]"), ([0, P, 1], r"g\[1\]"), ([], r"g\[1\]")]
)
def test_what_has_no_inverse_is_refused(g, cause):
    for call in (lambda: revert(g), lambda: iterate(g, -1)):
        with pytest.raises(ValueError, match=f"no inverse: {cause}"):
            call()
    with pytest.raises(ValueError, match="only be iterated"):
        iterate([1, 1], 2)


@pytest.mark.parametrize("slope", [None, 0, 1, P - 1, pow(3, (P - 1) // 28, P)])
def test_small_iterations_by_definition(slope):
    g, expected = series(30, slope), x_to(30)
    for k in range(8):
        assert iterate(g, k).tolist() == expected
        if slope != 0:
            assert compose(iterate(g, -k), expected).tolist() == x_to(30)
        expected = by_big_integers(expected, g, 30)


@pytest.mark.parametrize("n", [2, 3, 29, 30, 31, 600, 1500, 2600])
@pytest.mark.parametrize("slope", [None, 1, pow(3, (P - 1) // 28, P)])
def test_large_iterations_against_plain_squaring(n, slope):
    g, k, expected = series(n, slope), 10**18 + 3, x_to(n)
    for bit in f"{k:b}":
        expected = compose(expected, expected)
        expected = compose(expected, g) if bit == "1" else expected
    assert iterate(g, k).tolist() == expected.tolist()
    assert compose(iterate(g, -k), expected).tolist() == x_to(n)


@pytest.mark.parametrize("q", OTHER_MODULI)
@pytest.mark.parametrize("n", [2, 3, 40, 700, 2600])
def test_other_moduli(q, n):
    rng = np.random.default_rng([q, n])
    g, weights, f = (rng.integers(0, q, size) for size in (n, n, n + 5))
    for constant in g[0], 0:
        g[0] = constant
        sums, composed = power_projection(g, weights, n + 5, q), compose(f, g, n, q)
        assert inner_product(sums, f, q) == inner_product(weights, composed, q)
        assert n > 100 or (plain.power_projection(g, weights, n + 5, q) == sums).all()
    g[1] = q - 1
    assert compose(g, revert(g, modulus=q), modulus=q).tolist() == x_to(n)
    third = compose(g, compose(g, g, n, q), n, q)
    assert (iterate(g, 3, n, q) == third).all()
    assert compose(iterate(g, -3, n, q), third, n, q).tolist() == x_to(n)
    if n < 100:
        assert (plain.iterate(g, -3, n, q) == revert(third, n, q)).all()


def test_a_slope_that_is_no_unit_is_refused():
    with pytest.raises(ValueError, match=r"g\[1\] must be coprime to the modulus 6, and it is 3"):
        revert([0, 3, 1], modulus=6)


@pytest.mark.parametrize("n", [2, 5, 130])
def test_plain_numpy_agrees_with_the_kernels(n):
    g, f = series(n), np.random.default_rng(n).integers(0, P, n + 9)
    assert (plain.revert(g, n) == revert(g)).all()
    assert (plain.power_projection(f[:n], g, n + 3) == power_projection(f, g, n + 3)).all()
    for k in (0, 5, -6):
        assert (plain.iterate(g, k, n) == iterate(g, k)).all()
    for q in (2, 2**31 - 1):
        assert (plain.compose(-f % q, -f[:3] % q, n, q) == compose(-f, -f[:3], n, q)).all()
