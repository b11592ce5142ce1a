"""These functions propose simpler inputs mod a number, when `stress` shrinks a failing one."""

from collections.abc import Iterator

from judge.problems.series.formats import Instance, read_input
from judge.problems.shrinking import halvings
from judge.problems.source import Numbers


def shorter_lengths(length: int, least: int) -> list[int]:
    """Return some lengths from `least` to `length` - 1 that are worth trying, in rising order."""
    # Bugs that depend on the size cluster at powers of two, and may not show between them.
    edges = [2**k + step for k in range(length.bit_length()) for step in (-1, 0, 1)]
    lengths = {*edges, *(length - cut for cut in halvings(length - least))}
    return sorted(shorter for shorter in lengths if least <= shorter < length)


def _shorter(instance: Instance) -> Iterator[Instance]:
    f, g, format = instance
    least = 2 if format == "luogu" else 1
    for length in shorter_lengths(len(f), least):
        yield Instance(f[:length], g[:length], format)
    if format == "luogu":
        for cut in halvings(len(g) - least):
            yield Instance(f, g[:-cut], format)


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


def simplifications(clean_input: bytes) -> Iterator[bytes]:
    f, g, format = instance = read_input(clean_input, "input")
    yield from (shorter.written() for shorter in _shorter(instance))
    yield from (Instance(smaller, g, format).written() for smaller in smaller_arrays(f))
    yield from (Instance(f, smaller, format).written() for smaller in smaller_arrays(g))
