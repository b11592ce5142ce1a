"""Composition over any modulus, against Python's integers."""

import numpy as np
import pytest

import solutions
from solutions.arithmetic import crt
from solutions.arithmetic.signed import BIAS, LIMIT
from solutions.built_ins import ring_method
from solutions.composition import kinoshita_li_mod_q as kinoshita_li
from solutions.composition import small_by_schoolbook as small
from solutions.field import PRIMES
from solutions.moduli import has_transform, least_prime_factor
from solutions.reference import plain
from tests.support import P, by_big_integers

METHODS = ["bernstein", "chunking", "kinoshita_li"]
MODULI = [2, 3, 4, 7, 27, 49, 256, 360, 1009, 2**16, P, 10**9 + 7, 2**31 - 1, 2 * 3**9 * 211**2]
MODULI += [786433, 7340033, 469762049, 1004535809]  # all but the last have a transform


def cases(q, seed):
    rng = np.random.default_rng([q, seed])
    for n in (1, 2, 33, 64, 150):
        for lengths in ((n, n), rng.integers(1, 2 * n + 1, 2), (n, 2)):
            f, g = (rng.integers(0, q, length, np.uint32) for length in lengths)
            g[: rng.integers(0, 3)] = 0
            yield f, g, n
    yield np.full(130, q - 1, np.uint32), np.full(130, q - 1, np.uint32), 130


@pytest.mark.parametrize("name", METHODS)
@pytest.mark.parametrize("q", MODULI)
def test_each_method(name, q):
    for f, g, n in cases(q, 1):
        assert ring_method(name)(f, g, n, q).tolist() == by_big_integers(f, g, n, q), (
            len(f),
            len(g),
            n,
        )


@pytest.mark.parametrize("q", MODULI)
@pytest.mark.parametrize("longest", [small.LONGEST, 0])
def test_the_library(monkeypatch, q, longest):
    monkeypatch.setattr(small, "LONGEST", longest)
    for f, g, n in cases(q, 2):
        unreduced = f.astype(np.int64) - 5 * q
        assert solutions.compose(unreduced, g, n, modulus=q).tolist() == by_big_integers(f, g, n, q)


@pytest.mark.parametrize("q", [2, 360, 2**31 - 1])
@pytest.mark.parametrize(("terms", "n"), [(1, 1), (3, 70), (70, 3), (small.LONGEST,) * 2])
def test_the_schoolbook_method_on_the_largest_remainders(q, terms, n):
    f, g = np.full(terms, q - 1, np.uint32), np.full(n, q - 1, np.uint32)
    assert small.compose(f, g, n, q).tolist() == by_big_integers(f, g, n, q)


@pytest.mark.parametrize("q", [2, 9, 90, 360, 2**21, 2**31 - 1])
@pytest.mark.parametrize("n", [1025, 5000])
def test_the_methods_agree_on_longer_series(q, n):
    rng = np.random.default_rng(n)
    for f, g in (rng.integers(0, q, (2, n), np.uint32), np.full((2, n), q - 1, np.uint32)):
        names = METHODS if q < 1000 else METHODS[1:]
        first, *others = (ring_method(name)(f, g, n, q).tolist() for name in names)
        assert all(other == first for other in others)


@pytest.mark.parametrize("q", [P, 786433, 167772161, 469762049, 754974721])
def test_a_prime_with_a_transform_gives_what_other_primes_give_for_it(monkeypatch, q):
    random = np.random.default_rng(3).integers(0, q, (2, 40000), np.uint32)
    inputs = [random, np.full((2, 3000), q - 1, np.uint32)]
    direct = [solutions.compose(f, g, modulus=q) for f, g in inputs]
    monkeypatch.setattr(kinoshita_li, "has_transform", lambda *_: False)
    for (f, g), expected in zip(inputs, direct, strict=True):
        assert (kinoshita_li.compose(f, g, len(f), q) == expected).all()


@pytest.mark.slow
def test_primes_of_every_kind_near_the_limits_for_a_transform():
    """Each is K 2^16 + 1, with K odd or even. Plain NumPy knows nothing of transforms."""
    ends = [*range(1, 45), *range(13050, 13120), *range(15225, 15240)]
    primes = [p for k in ends if least_prime_factor(p := k * 2**16 + 1) == p]
    assert {1376257, 857014273} <= set(primes) and sum(has_transform(p, 1) for p in primes) > 3
    for p in primes:
        f, g = np.random.default_rng(p).integers(0, p, (2, 1025))
        assert (solutions.multiply(f, g, modulus=p) == plain.multiply(f, g, 2049, p)).all(), p
        assert (solutions.compose(f[:70], g, 1025, p) == plain.compose(f[:70], g, 1025, p)).all(), p


@pytest.mark.parametrize(
    ("terms", "q"), [(3 * 10**8, 2), (2**20, 2**19), (2**25, 2**31 - 1), (2**25, 2**31 - 2)]
)
def test_sums_at_the_ends_of_their_range_are_recombined(terms, q):
    bound, primes = terms * (q - 1) ** 2, crt.primes_for(terms, q)
    values = [x for x in [bound, -bound, 0, -1, 1, bound - 1, *PRIMES, q // 2] if abs(x) <= bound]
    values += [bound * x // 500 for x in range(-500, 12 - len(values))]
    ones, expected = (1,) * len(primes), [value % q for value in values]
    for lift in (0, 1):
        drifted = [[[(x + p // 2) % p - lift * p for x in values]] for p in primes]
        residues, others = np.array([drifted] * 2, np.int32).view(np.uint32)
        crt.to_remainders(list(residues), (0, 512), ones, -1, 1, q)
        assert residues[0, 0].tolist() == expected
        crt._recombine_lines(tuple(others), (0, 512), crt.for_small_words(ones, q))
        small_words = others[0, 0].view(np.int32).astype(int) - BIAS
        assert (small_words % q).tolist() == expected
        assert abs(small_words).max() <= min(q - 1, LIMIT - BIAS)


@pytest.mark.parametrize("modulus", [1, 0, -5, 2**31])
def test_a_modulus_out_of_range_is_refused(modulus):
    with pytest.raises(ValueError, match="modulus must be from 2"):
        solutions.compose([1], [1], modulus=modulus)
