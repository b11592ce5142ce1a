import numpy as np
import pytest

from solutions import intt, ntt
from tests.support import P


def by_definition(f, size, q, generator):
    root, bits = pow(generator, (q - 1) // size, q), size.bit_length() - 1
    points = (pow(root, int(f"{i:0{bits}b}"[::-1], 2), q) for i in range(size))
    return [sum(c * pow(z, k, q) for k, c in enumerate(f)) % q for z in points]


@pytest.mark.parametrize(("q", "generator"), [(P, 3), (257, 3), (2013265921, 11)])
@pytest.mark.parametrize("size", [1, 2, 4, 8, 16, 128])
@pytest.mark.parametrize("length", [0, 1, 16, 200])
def test_the_values_are_in_bit_reversed_order(q, generator, size, length):
    for f in np.random.default_rng(size).integers(-q, q, length).tolist(), [q - 1] * length:
        values = ntt(f, size, q)
        assert values.dtype == np.int64 and values.tolist() == by_definition(f, size, q, generator)
        assert intt(values, q).tolist() == [sum(f[i::size]) % q for i in range(size)]


def test_the_largest_size_and_that_the_argument_is_kept():
    f = np.random.default_rng(0).integers(0, P, 2**23, np.uint32)
    kept, values = f.copy(), ntt(f, len(f))
    assert values[0] == f.sum(dtype=np.int64) % P
    assert (intt(values) == kept).all() and (f == kept).all()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ntt([1], 6), "size must be a power of two"),
        (lambda: ntt([1], 2**24), "size must be from 1"),
        (lambda: intt([]), "the number of values must be a power of two"),
        (lambda: ntt([1], 4, 10**9 + 7), "a prime that is 1 mod 4"),
        (lambda: ntt([1], 4, 65), "a prime"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()
