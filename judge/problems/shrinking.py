"""These functions propose simpler polynomials when `stress` shrinks a failing input."""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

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
