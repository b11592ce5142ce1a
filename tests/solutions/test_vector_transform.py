"""The signed arithmetic and its transform, against Python's integers."""

import numpy as np
import pytest

from solutions.arithmetic import signed
from solutions.arithmetic.leaves import LEAF, ORDER
from solutions.arithmetic.signed import BIAS, LIMIT, twiddle_of
from solutions.arithmetic.simd import load, store
from solutions.arithmetic.twiddles import prime_for, root
from solutions.arithmetic.vector_transform import gain, merge, split
from solutions.field import PRIMES
from solutions.runtime.jit import kernel
from solutions.runtime.processor import LANES

PRIMES = [*PRIMES, 7340033, 167772161, 754974721]


def extremes(shape, bound):
    rng = np.random.default_rng(0)
    halves = [0, 1, 2**15 - 1, 2**15, 2**16 - 1]
    top = bound // 2**16 - 1
    edges = [high * 2**16 + low for high in (-top - 1, -1, 0, top) for low in halves]
    for a in np.full(shape, bound), rng.choice(edges, shape), rng.integers(-bound, bound, shape):
        yield a.astype(np.int32).view(np.uint32)


def exact(a):
    return a.view(np.int32).astype(np.int64)


@kernel
def products(out, a, factor, p):
    twiddle = twiddle_of(factor, p)
    for i in range(0, len(a), LANES):
        store(out[0], i, signed.shrunk(load(a, i), p))
        store(out[1], i, signed.times(load(a, i), twiddle, p))
        store(out[2], i, signed.drifting_times(load(a, i), twiddle, p))


@pytest.mark.parametrize("p", PRIMES)
def test_products_of_words(p):
    rng, over = np.random.default_rng(1), pow(2**16, -1, p)
    ends = [0, 1, -1, p // 2, -(p // 2), 2**15, -(2**15)]
    factors = [x * over**k % p for x in ends for k in range(3)] + rng.integers(0, p, 50).tolist()
    for factor in factors:
        for a in extremes(256, LIMIT):
            out = np.empty((3, len(a)), np.uint32)
            products(out, a, factor, p)
            x, (shrunk, plain, drifted) = (exact(a) - BIAS) % p, exact(out)
            assert (shrunk % p == x * over % p).all() and abs(shrunk).max() <= p // 2 + 2**15
            assert (plain % p == x * factor % p).all() and ((plain - drifted) * 2 % p == 1).all()
            assert abs(exact(out)).max() <= p + 2**17


def value_at(a, x, p):
    """Of each column, by halving."""
    while len(a) > 1:
        a, x = (a[::2] + a[1::2] * x) % p, x * x % p
    return a[0] % p


@pytest.mark.parametrize("p", PRIMES)
@pytest.mark.parametrize(
    ("rows", "width", "node"),
    [
        (2, 3 * LANES, 1),
        (4, LANES, 8),
        (64, LANES, 5),
        (512, 32, 2),
        (2, 8192, 0),
        (2048, 48, 1),
        (2**14, LANES, 8),  # past the safe nodes
        (LEAF, 1, 0),
        (2 * LEAF, 1, 3),
        (2**15, 1, 1),
    ],
)
def test_a_split_evaluates_and_a_merge_undoes_it(rows, width, node, p):
    prime = prime_for(p, (node + 1) * rows * (width == 1), (node + 1) * rows)
    factor = gain(rows, width, p)
    for a in extremes((2, rows, width), LIMIT):
        values, x = a.copy(), (exact(a[1]) - BIAS) % p
        split(values.ravel(), values.ravel(), x.size, (x.size, x.size), width, node, prime)
        assert abs(exact(values)).max() <= LIMIT
        for i in (0, rows // 3, rows - 1):
            point = i if width > 1 else i - i % LEAF + ORDER[i % LEAF]
            expected = value_at(x, root(node * rows + point, p) ** 2 % p, p) * factor
            assert ((exact(values[1, i]) - BIAS - expected) % p == 0).all()
        remainders = exact(values) % p
        for shifted, offset in (remainders, BIAS), (remainders - BIAS - p, 0):
            source, back = shifted.astype(np.int32).view(np.uint32), np.empty_like(a)
            merge(back.ravel(), source.ravel(), x.size, x.size, width, node, offset, prime)
            assert abs(exact(back)).max() <= p + 2**17
            assert ((exact(back[1]) - p // 2 - x * (rows * factor**2 % p)) % p == 0).all()
