"""Every kernel against Python's integers, at the ends of the range that it claims to accept."""

import numpy as np
import pytest

from solutions.arithmetic import direct, lazy, vector
from solutions.arithmetic.ring import Factor, Ring, SpectralRing
from solutions.arithmetic.roots import INVERSE_ROOTS, ROOTS
from solutions.field import Workspace, aligned
from tests.support import P

OVER_R = pow(2**32, -1, P)
RANGES = {direct: (P, P), lazy: (4 * P, 2 * P)}  # of spectra, of products


def name_of(module):
    return module.__name__.split(".")[-1]


@pytest.fixture(params=[*RANGES, vector], ids=name_of)
def arithmetic(request):
    return request.param


scalar_only = pytest.mark.parametrize("arithmetic", RANGES, ids=name_of)


def extremes(shape, bound, seed=0):
    """Arrays of the largest word, of words at every edge, and of random words."""
    rng = np.random.default_rng(seed)
    edges = [x for k in range(5) for x in (k * P - 1, k * P, k * P + 1) if 0 <= x < bound]
    yield np.full(shape, bound - 1, np.uint32)
    yield rng.choice(edges, shape).astype(np.uint32)
    yield rng.integers(0, bound, shape, np.uint32)


def exact(a):
    return a.astype(object)


def value_at(a, x):
    total = 0
    for coefficient in a[::-1]:
        total = (total * x + exact(np.array(coefficient))) % P
    return total


def test_roots_split_their_parents():
    roots, quotients = exact(ROOTS.first(1024)[:, :1024])
    assert (roots[0::2] ** 2 % P == roots[:512]).all()
    assert (roots[1::2] ** 2 % P == P - roots[:512]).all()
    assert (quotients == (roots << 32) // P).all()
    assert (roots * INVERSE_ROOTS.first(1024)[0, :1024] % P == 1).all()


@scalar_only
@pytest.mark.parametrize("size", [32, 64, 4096, 8192, 16384])
def test_forward_evaluates_and_inverse_undoes_it(arithmetic, size):
    spectrum_bound, product_bound = RANGES[arithmetic]
    points = exact(ROOTS.first(size)[0, :size]) ** 2
    for a in extremes(size, spectrum_bound):
        spectrum = a.copy()
        arithmetic.forward(spectrum)
        assert spectrum.max() < spectrum_bound
        for i in (0, size // 3, size - 1):
            assert spectrum[i] % P == value_at(a, points[i])
    for spectrum in extremes(size, product_bound):
        a = spectrum.copy()
        arithmetic.inverse(a)
        assert a.max() < product_bound
        arithmetic.forward(a)
        assert (a % P == exact(spectrum) * size % P).all()


@scalar_only
def test_products_of_spectra(arithmetic):
    spectrum_bound, product_bound = RANGES[arithmetic]
    operands = (
        extremes(64, spectrum_bound),
        extremes(64, spectrum_bound, 1),
        extremes(64, product_bound),
    )
    for a, b, start in zip(*operands, strict=True):
        product, total = np.empty_like(a), start.copy()
        arithmetic.multiply(product, a, b)
        arithmetic.multiply_add(total, a, b)
        assert max(product.max(), total.max()) < product_bound
        assert (product % P == exact(a) * b * OVER_R % P).all()
        assert (total % P == (exact(a) * b * OVER_R + start) % P).all()


@pytest.mark.parametrize("length", [0, 1, 15, 16, 37])
def test_operations_on_coefficients(arithmetic, length):
    for a, b, word in zip(*(extremes(length, x, x) for x in (P, P, 2**32)), strict=True):
        out = np.empty_like(a)
        arithmetic.scale(out, word, P - 1)
        assert (out == -exact(word) % P).all()
        arithmetic.termwise(out, a, b)
        assert (out == exact(a) * b % P).all()
        out = a.copy()
        arithmetic.add_scaled(out, b, P - 1)
        assert (out == (exact(a) - b) % P).all()


def test_wide_sums_do_not_overflow(arithmetic):
    for weights, rows in zip(extremes((3, 64), P), extremes((64, 560), P, 1), strict=True):
        out = np.empty((3, 544), np.uint32)
        arithmetic.combine(out, weights, rows)
        assert (out == exact(weights) @ exact(rows[:, :544]) % P).all()


@pytest.mark.parametrize("kind", [Ring, SpectralRing])
def test_a_factor_serves_products_of_any_length(arithmetic, kind):
    rng, ring = np.random.default_rng(2), kind(arithmetic)
    factors = [Factor(rng.integers(0, P, length, np.uint32)) for length in (100, 7)]
    for length, a_length in rng.integers(1, 140, (40, 2)).tolist():
        a = rng.integers(0, P, a_length, np.uint32)
        expected = sum(
            np.convolve(exact(np.pad(a, (0, length))), exact(factor.coefficients))[:length]
            for factor in factors
        )
        assert (ring.sum_of_products([(a, f) for f in factors], length) == expected % P).all()


def test_a_workspace_never_gives_a_word_twice():
    buffers = [aligned(size) for size in (100, 40, 300)]
    allocate, counts = Workspace(buffers), [10, 0, 70, 33, 50, 200, 1000, 5]
    pieces = [allocate(count) for count in counts]
    for index, piece in enumerate(pieces):
        piece[:] = index
    assert [x.tolist() for x in pieces] == [[i] * count for i, count in enumerate(counts)]
    assert all(x.ctypes.data % 64 == 0 for x in pieces if len(x))
    assert np.shares_memory(pieces[2], buffers[0]) and np.shares_memory(pieces[5], buffers[2])
