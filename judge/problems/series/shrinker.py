"""Simpler inputs: shorter first, and then with smaller coefficients."""

from collections.abc import Iterator

from judge.problems.series.formats import Instance, Numbers, read_input


def _halvings(count: int) -> Iterator[int]:
    while count > 0:
        yield count
        count //= 2


def _shorter(instance: Instance) -> Iterator[Instance]:
    f, g, format = instance
    least = 2 if format == "luogu" else 1
    # Faults of size cluster at powers of two, and need not show at the lengths between them.
    edges = [2**k + step for k in range(len(f).bit_length()) for step in (-1, 0, 1)]
    lengths = {*edges, *(len(f) - cut for cut in _halvings(len(f) - least))}
    for length in sorted(length for length in lengths if least <= length < len(f)):
        yield Instance(f[:length], g[:length], format)
    if format == "luogu":
        for cut in _halvings(len(g) - least):
            yield Instance(f, g[:-cut], format)


def _smaller(a: Numbers) -> Iterator[Numbers]:
    for run in _halvings(len(a)):
        for start in range(0, len(a), run):
            for cap in (0, 1):
                if a[start : start + run].max() > cap:
                    capped = a.copy()
                    capped[start : start + run] = a[start : start + run].clip(max=cap)
                    yield capped
    for index in (a > 1).nonzero()[0]:
        # The leading digit alone, then lower ones: few steps, and numbers that are easy to read.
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
    yield from (Instance(smaller, g, format).written() for smaller in _smaller(f))
    yield from (Instance(f, smaller, format).written() for smaller in _smaller(g))
