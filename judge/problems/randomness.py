"""These functions make seeded random numbers, by SHAKE-128, so that no library can change them."""

import hashlib

import numpy as np

from judge.problems.source import Numbers


def random_below(key: str, length: int, bound: int) -> Numbers:
    """Return `length` numbers from 0 to `bound` - 1, which depend only on the arguments."""
    stream = hashlib.shake_128(key.encode()).digest(8 * length)
    return np.array(np.frombuffer(stream, "<u8") % bound, np.int64)


def random_integers(key: str, length: int, bits: int) -> list[int]:
    """Return `length` integers of either sign, with at most `bits` bits each.

    The last has exactly that many, so that a polynomial's leading coefficient is not zero.
    """
    size = bits // 8 + 1
    stream = hashlib.shake_128(key.encode()).digest(size * length)
    words = [int.from_bytes(stream[i : i + size], "little") for i in range(0, len(stream), size)]
    words[-1] |= 1 << bits
    return [(word >> 1) % (1 << bits) * (-1) ** (word & 1) for word in words]
