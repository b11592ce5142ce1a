"""These functions propose simpler polynomials when `stress` shrinks a failing input."""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

from judge.problems.base.source import Numbers

Value = TypeVar("Value")


def halvings(count: int) -> Iterator[int]:
    """Yield count, count // 2, count // 4 and so on, down to 1."""
    while count > 0:
        yield count
        count //= 2


def smaller_integers(value: int) -> Iterator[int]:
    """Yield nonzero integers that are simpler than `value`: with fewer bits, or with no sign."""
    size = abs(value)
    shorter = [size >> cut for cut in halvings(size.bit_length() - 1)]
    for smaller in dict.fromkeys([*shorter, size]):
        if smaller != value:
            yield smaller
        if value < -smaller:
            yield -smaller


def simpler_lists(
    a: list[Value], zero: Value, smaller: Callable[[Value], Iterable[Value]]
) -> Iterator[list[Value]]:
    """Yield simpler versions of a list of coefficients, the biggest cuts first.

    They are shorter but not empty, then have a run of zeros, then have one `smaller` coefficient.
    """
    for cut in halvings(len(a) - 1):
        yield a[:-cut]
        yield a[cut:]
    for run in halvings(len(a)):
        for start in range(0, len(a), run):
            old = a[start : start + run]
            if old.count(zero) < len(old):
                yield [*a[:start], *[zero] * len(old), *a[start + run :]]
    for index, value in enumerate(a):
        for replacement in smaller(value):
            yield [*a[:index], replacement, *a[index + 1 :]]


def shorter_lengths(length: int, least: int) -> list[int]:
    """Return some lengths from `least` to `length` - 1 that are worth trying, in rising order."""
    # Bugs that depend on the size cluster at powers of two, and may not show between them.
    edges = [2**k + step for k in range(length.bit_length()) for step in (-1, 0, 1)]
    lengths = {*edges, *(length - cut for cut in halvings(length - least))}
    return sorted(shorter for shorter in lengths if least <= shorter < length)


def smaller_arrays(a: Numbers) -> Iterator[Numbers]:
    """Yield copies of `a` with a run capped at 0 or 1, and then with one coefficient lowered."""
    for run in halvings(len(a)):
        for start in range(0, len(a), run):
            for cap in (0, 1):
                if a[start : start + run].max() > cap:
                    capped = a.copy()
                    capped[start : start + run] = a[start : start + run].clip(max=cap)
                    yield capped
    for index in (a > 1).nonzero()[0]:
        # Round numbers take few steps to reach, and are easy to read.
        digits = str(a[index])
        unit = 10 ** (len(digits) - 1)
        for value in sorted({2, unit // 10, unit, int(digits[0]) * unit}):
            if 1 < value < a[index]:
                lowered = a.copy()
                lowered[index] = value
                yield lowered
