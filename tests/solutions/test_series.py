from functools import cache

import numpy as np
import pytest

from judge.problems.series.problem import Parameters, Shape
from solutions.built_ins import series_method
from solutions.survey.brent_kung import head_length
from tests.support import P, by_big_integers, series


def words(a):
    return np.array(a, np.uint32)


def generated(n, m=None, shape="dense"):
    f, g, _ = series.parse(series.generate(Parameters(n, m, shape), "test"))
    return words(f), words(g)


@cache
def cases():
    rng = np.random.default_rng(5373)
    pairs = [generated(n, shape=shape) for n in (1, 2, 7, 70) for shape in Shape.__args__]
    pairs += [generated(2**k + step) for k in range(2, 9) for step in (-2, -1, 0, 1)]
    pairs += [generated(n, int(rng.integers(1, n + 1))) for n in rng.integers(1, 150, 15).tolist()]
    pairs += [generated(200, m, shape) for m in (1, 2) for shape in ("dense", "maximal")]
    triples = [(f, g, len(f)) for f, g in pairs]
    for f_length, g_length, n in [(1, 1, 1), (1, 5, 9), (90, 3, 1), *rng.integers(1, 99, (15, 3))]:
        triples.append(
            (words(rng.integers(0, P, f_length)), words(rng.integers(0, P, g_length)), int(n))
        )
    return [(f, g, n, by_big_integers(f, g, n)) for f, g, n in triples]


@pytest.mark.parametrize("name", series.built_ins)
def test_against_big_integers(name):
    compose = series_method(name)
    for f, g, n, expected in cases():
        own_f, own_g = f.copy(), g.copy()
        assert compose(own_f, own_g, n).tolist() == expected, (len(f), len(g), n)
        assert (own_f == f).all() and (own_g == g).all()


@pytest.mark.parametrize("shape", ["dense", "maximal"])
@pytest.mark.parametrize(
    ("n", "m"),
    [(n, n) for n in (511, 1023, 1100, 1535, 2048, 2400, 4607, 4700, 7000, 9000, 18000)]
    + [(6000, m) for m in (2, 7, 8, 9, 79, 80)],
)
def test_against_flint_at_every_kind_of_length(n, m, shape):
    pytest.importorskip("flint")
    from judge.problems.base import flint_peer

    f, g = generated(n, m, shape)
    expected = flint_peer.compose(f.astype(np.int64), g.astype(np.int64))
    for name in ("kinoshita_li/v4", "chunking/v4", "brent_kung/v4"):
        assert (series_method(name)(f, g, n + 1) == expected).all(), name


@pytest.mark.parametrize("shape", ["dense", "zero_slope"])
def test_the_surveys_versions_against_flint(shape):
    pytest.importorskip("flint")
    from judge.problems.base import flint_peer

    f, g = generated(2100, shape=shape)
    expected = flint_peer.compose(f.astype(np.int64), g.astype(np.int64))
    for algorithm in "chunking", "brent_kung", "kinoshita_li":
        for version in "v1", "v2", "v3":
            assert (series_method(f"{algorithm}/{version}")(f, g, len(f)) == expected).all()


def test_the_surveys_block():
    assert head_length(20001, 20001) == 37
