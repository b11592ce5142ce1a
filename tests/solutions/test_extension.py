"""Composition over F_p[t]/(h), against FLINT's polynomials."""

import numpy as np
import pytest

import solutions
from solutions.extension import bernstein, compose, horner, kinoshita_li
from solutions.reference import plain
from tests.support import P

flint = pytest.importorskip("flint")

RINGS = {
    "GF(2^8)": (2, (1, 1, 0, 1, 1, 0, 0, 0, 1)),
    "GF(9)": (3, (1, 0, 1)),
    "F_5, with t = 2": (5, (3, 1)),
    "t^3 = 0": (2, (0, 0, 0, 1)),
    "two fields": (7, (6, 0, 1)),
    "over P": (P, (P - 3, 0, 1)),
    "the largest p": (2**31 - 1, (5, 2**31 - 2, 0, 1)),
}
METHODS = [bernstein.compose, horner.compose, kinoshita_li.compose, plain.compose_in_extension]


def by_definition(f, g, n, p, h):
    """Horner's rule, with a product of polynomials in t for each pair of terms."""
    h, zero = flint.nmod_poly(list(h), p), flint.nmod_poly([], p)
    f, g = ([flint.nmod_poly(row, p) for row in a.tolist()] for a in (f, g))
    total = [zero] * n
    for c in reversed(f):
        sums = (sum(map(type(h).__mul__, g, total[k::-1]), zero) for k in range(n))
        total = [x % h for x in sums]
        total[0] += c
    return [[int(x[i]) for i in range(h.degree())] for x in total]


@pytest.mark.parametrize(("p", "h"), RINGS.values(), ids=RINGS)
def test_each_method_by_definition(p, h):
    rng = np.random.default_rng(p)
    for index in range(16):
        *lengths, n = (int(36 ** rng.random()) for _ in range(3))
        f, g = (rng.integers(0, p, (length, len(h) - 1), np.uint32) for length in lengths)
        g[: index % 3] = 0
        expected = by_definition(f, g, n, p, h)
        assert compose(f, g, p, h, n).tolist() == expected
        for method in METHODS:
            assert method(f, g[:n], n, p, h).tolist() == expected, (method.__module__, lengths, n)


@pytest.mark.parametrize("name", ["GF(2^8)", "GF(9)", "over P"])
@pytest.mark.slow
def test_a_long_composition_over_flints_field(name):
    (p, h), n = RINGS[name], 400
    field = flint.fq_default_ctx(modulus=flint.fmpz_mod_poly_ctx(p)(list(h)))
    series = flint.fq_default_poly_ctx(field)
    f, g = np.random.default_rng(p).integers(0, p, (2, n, len(h) - 1))
    outer, inner, ours = (
        series([field(row) for row in a.tolist()]) for a in (f, g, compose(f, g, p, h))
    )
    assert ours == outer.compose_mod(inner, series([0] * n + [1]))


def test_degree_one_is_the_prime_field():
    f, g = np.random.default_rng(0).integers(0, 1009, (2, 3000, 1))
    assert (
        compose(f, g, 1009, [0, 1])[:, 0] == solutions.compose(f[:, 0], g[:, 0], modulus=1009)
    ).all()


def test_empty_zero_and_short_rows():
    h = [1, 1, 1]
    assert compose([], [[1, 1]], 2, h).shape == (0, 2)
    assert compose([], [[1, 1]], 2, h, 1).tolist() == [[0, 0]]
    assert compose([[1, 1], [1]], [], 2, h).tolist() == [[1, 1], [0, 0]]
    assert compose([[], [], [-1]], [[0, 1], [10**30 + 1]], 2, h).tolist() == [
        [1, 1],
        [0, 0],
        [1, 0],
    ]


@pytest.mark.parametrize(
    ("arguments", "error", "cause"),
    [
        (([[1]], [[1]], 4, [0, 1]), ValueError, "p must be a prime"),
        (([[1]], [[1]], 3, [1, 2]), ValueError, "h must be monic"),
        (([[1]], [[1]], 3, [1, 3]), ValueError, "h must have a degree from 1"),
        (([[1, 2]], [[1]], 3, [0, 1]), ValueError, r"f\[0\] has 2 numbers"),
        (([[1]], [[1]], 3, [0, 0, 1], 2**20), ValueError, "n must be from 0 to 524288"),
        (([[1]], [1, 2], 3, [0, 1]), TypeError, r"g\[0\] must be a sequence"),
        (([[1]], np.ones((2, 1)), 3, [0, 1]), TypeError, "g must hold integers"),
    ],
)
def test_bad_arguments_are_named(arguments, error, cause):
    with pytest.raises(error, match=cause):
        compose(*arguments)
