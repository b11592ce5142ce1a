"""Simpler polynomials, the boldest first."""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

Value = TypeVar("Value")


def halvings(count: int) -> Iterator[int]:
    while count > 0:
        yield count
        count //= 2


def smaller_integers(value: int) -> Iterator[int]:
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
    """Shorter but not empty, then with runs of zeros, then with one smaller coefficient."""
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
