import numpy as np
import pytest

import solutions
from solutions import MAX_LENGTH, compose
from solutions.composition import horner
from solutions.composition import small_by_transforms as small
from tests.support import P, by_big_integers


def test_the_official_samples():
    assert compose([1, 9, 2, 6, 0, 8], [1, 7]).tolist() == [26, 497, 4900, 29498, 96040, 134456]
    assert compose([1, 2, 3, 4, 5], [1, 2, 3, 4]).tolist() == [15, 80, 300, 892, 2069]


@pytest.mark.parametrize(
    ("f", "g", "n"),
    [
        ([], [1, 2], 3),
        ([1, 2], [], 3),
        ([1, 2], [3, 4], 0),
        ([], [], None),
        (range(50), (5, 6, 7), 4),
        ([1, 2, 3], range(50), 20),
        ([-1, P, 2**63, 10**30], [-5, P + 1], None),
        ([-1, 2**63], [1, 1], None),
        (np.array([2**64 - 1, 7], np.uint64), np.array([-128, 3], np.int8), None),
        (np.arange(20)[::-2], np.array([True, True]), np.int64(12)),
    ],
)
def test_any_integers_and_lengths(f, g, n):
    result = compose(f, g, n)
    assert result.dtype == np.int64
    assert result.tolist() == by_big_integers(f, list(g), len(f) if n is None else n)


@pytest.mark.parametrize(
    ("most_by_horner", "longest"), [(horner.MOST_PRODUCTS, 512), (1, 512), (1, 0)]
)
def test_every_shape_that_has_its_own_method(monkeypatch, most_by_horner, longest):
    monkeypatch.setattr(small, "LONGEST", longest)
    monkeypatch.setattr(horner, "MOST_PRODUCTS", most_by_horner)
    rng = np.random.default_rng(0)
    for _ in range(300):
        f_length, g_length, n = (int(2 ** rng.uniform(0, 9)) for _ in range(3))
        f, g = rng.integers(0, P, f_length), rng.integers(0, P, g_length)
        g[1 : rng.choice([1, 1, 2, 9])] = 0
        g[0] *= rng.integers(2)
        f[rng.integers(2 * f_length) :] = 0
        g[np.arange(g_length) % rng.choice([1, 1, 2, 5]) > 0] = 0
        assert compose(f, g, n).tolist() == by_big_integers(f, g, n)


@pytest.mark.parametrize("q", [P, 2, 360, 10**9 + 7])
@pytest.mark.parametrize("lengths", [(1, 1), (9, 9), (300, 2), (2, 300), (20, 2048), (2048, 2048)])
def test_no_call_writes_to_the_words_that_it_was_given(q, lengths):
    """Such arrays are not copied."""
    f, g = (np.random.default_rng(k).integers(1, q, k, np.uint32) for k in lengths)
    f[0] = f[-1] = 1
    x = np.concatenate([[0, 1], g]).astype(np.uint32)
    calls = [
        (solutions.compose, f, g, max(lengths)),
        (solutions.compose, f, x, max(lengths)),
        (solutions.compose_mod, f[:300], g[:300], x[:2]),
        (solutions.compose_mod, g[:300], x[:300], f[-300:]),
        (solutions.revert, x, None),
        *((solutions.iterate, x, k, None) for k in (1, -3)),
        *((solutions.power_projection, a, f, 70) for a in (g, x)),
        (solutions.multiply, f, g, None),
        (solutions.inverse, f, None),
        *((solutions.power, f, k, None) for k in (1, -1, 5, 10**6)),
        (solutions.taylor_shift, f, 1),
        *([(solutions.log, f, None), (solutions.exp, x, None)] if q > 2048 else []),
    ]
    before = np.concatenate([f, g, x])
    for call, *arguments in calls:
        result = call(*arguments, q)
        assert (np.concatenate([f, g, x]) == before).all(), call
        assert not any(np.shares_memory(result, a) for a in (f, g, x))


@pytest.mark.parametrize("bad", [[1.5], np.ones(2), [[1]], "12", None, [1, None], ["1"]])
def test_what_is_no_integer_is_refused(bad):
    with pytest.raises(TypeError, match=r"^g must"):
        compose([1, 2], bad)


@pytest.mark.parametrize("n", [-1, MAX_LENGTH + 1])
def test_a_length_out_of_range_is_refused(n):
    with pytest.raises(ValueError, match=str(MAX_LENGTH)):
        compose([1], [1], n)


@pytest.mark.slow
def test_the_longest_input():
    """1 / (1 - y) at y = x / (1 - x) is (1 - x) / (1 - 2x)."""
    g = np.ones(MAX_LENGTH, np.int64)
    g[0] = 0
    h = compose(np.ones(MAX_LENGTH, np.int64), g)
    assert h[:2].tolist() == [1, 1]
    assert (h[2:] == 2 * h[1:-1] % P).all()
