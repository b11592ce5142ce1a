import numpy as np
import pytest

from solutions import compose_mod
from solutions.composition import umans
from solutions.mod_h import brent_kung, kedlaya_umans
from solutions.reference import plain
from tests.support import P, by_big_integers

flint = pytest.importorskip("flint")

METHODS = {
    "brent_kung": brent_kung.compose_mod,
    "horner": brent_kung.horner,
    "kedlaya_umans": kedlaya_umans.compose_mod,
    "plain": plain.compose_mod,
}


def by_flint(f, g, h, q=P):
    f, g, h = (flint.nmod_poly(a.tolist(), q) for a in (f, g, h))
    total = f.compose_mod(g % h, h)
    return [int(total[i]) for i in range(h.degree())]


@pytest.mark.parametrize("name", METHODS)
@pytest.mark.parametrize(
    "lengths", [(1, 1, 2), (9, 1, 3), (2, 900, 33), (50, 32, 34), (70, 64, 65), (40, 700, 600)]
)
def test_against_flint(name, lengths):
    rng = np.random.default_rng(lengths)
    for least in 1, P - 1:
        f, g, h = (rng.integers(least, P, length, np.uint32) for length in lengths)
        assert METHODS[name](f, g, h).tolist() == by_flint(f, g, h)


def test_many_groups_and_a_table_at_its_limit(monkeypatch):
    monkeypatch.setattr(brent_kung, "MOST_TABLE_WORDS", 2000)
    f, g, h = (np.random.default_rng(1).integers(1, P, length) for length in (3000, 90, 130))
    assert compose_mod(f, g, h).tolist() == by_flint(f, g, h)


@pytest.mark.parametrize("q", [2, 360, 7340033, 2**31 - 1])
@pytest.mark.parametrize(
    "lengths", [(1, 1, 2), (9, 5, 3), (50, 90, 33), (70, 64, 65), (40, 9, 600)]
)
def test_other_moduli(q, lengths):
    f, g, h = (np.random.default_rng([q, length]).integers(0, q, length) for length in lengths)
    h[-1] = q - 1
    assert compose_mod(f, g, h, q).tolist() == by_flint(f, g, h, q)
    assert plain.compose_mod(f, g, h, q).tolist() == by_flint(f, g, h, q)


def test_an_h_that_cannot_divide_is_refused():
    with pytest.raises(ValueError, match="leading coefficient must be coprime to the modulus 6"):
        compose_mod([1], [1], [1, 2], 6)


def test_any_h_but_zero():
    assert compose_mod([1, 2], [3], [5]).tolist() == []
    assert compose_mod([], [3], [1, 1, 1, 0]).tolist() == [0, 0]
    assert compose_mod([4, 2], [], [0, 0, 3, P]).tolist() == [4, 0]
    with pytest.raises(ValueError, match="h must not be zero"):
        compose_mod([1], [1], [0, P])


@pytest.mark.parametrize(
    ("q", "n"), [(2, 1), (2, 2), (2, 17), (3, 1), (3, 3), (3, 12), (5, 7), (7, 9), (13, 8)]
)
def test_umans(q, n):
    f, g = np.random.default_rng([q, n]).integers(0, q, (2, n), np.uint32)
    f[-1] = 1
    assert umans.compose(f, g, n, q).tolist() == by_big_integers(f, g, n, q)
    from judge.problems.base import flint_peer

    assert (umans.compose(g, f, n, q) == flint_peer.compose(g.astype(int), f.astype(int), q)).all()
