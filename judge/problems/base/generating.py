"""These helpers check a test's parameters, and make its random numbers.

A test's numbers come from SHAKE-128, so that no library can change them.
"""

import hashlib
from random import Random

import numpy as np

from judge.problems.base.source import Numbers


class NoOtherKeys:
    """As the base of a `Parameters` dataclass, this makes an unknown key in a suite an error."""

    __pydantic_config__ = {"extra": "forbid"}  # noqa: RUF012


def check_range(name: str, value: int | None, least: int, most: int) -> None:
    """Raise ValueError if the parameter is given, and is not from `least` to `most`."""
    if value is not None and not least <= value <= most:
        raise ValueError(f"{name} must be from {least} to {most}, not {value}")


def doublings_up_to(top: int) -> list[int]:
    """Return sizes from 1 to `top`, each of which is half the next, rounded down."""
    return [top >> halvings for halvings in reversed(range(top.bit_length()))]


def size_up_to(most: int, random: Random) -> int:
    """Return a size from 1 to `most`, at a random scale, so that small ones are common."""
    return random.randint(1, most >> random.randrange(most.bit_length()))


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
