"""A copy of the library that runs as plain Python on intervals, in place of words.

The kernels, and all that calls them, are the real source. Only a few products are replaced, by
what each needs and what it promises whatever its factor is; `test_vector_transform.py` holds the
compiled ones to those promises. So one run covers every input that takes the same branches.
"""

import sys
from contextlib import contextmanager
from functools import wraps
from importlib import import_module
from importlib.util import module_from_spec
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

import numba.extending  # noqa: F401  (it has to import the real NumPy)
import numpy as np

import solutions
from solutions.field import P

BIAS, LIMIT = 2**15, 2**31 - 2**17
MERGE_LIMIT = P * 107 // 100  # what a merge may be given, for any prime
TOP_NODES = 32  # where a transform may start, with any words


class OutOfRange(Exception):
    pass


class Interval:
    """The integers that a word, or any lane of a vector, may stand for. It holds them mod 2^32.

    A sum may wrap for a while, so nothing is checked until the word is read as a number. A wide one
    has 64 bits. `base` is the interval that this one is a constant away from.
    """

    __slots__ = ("base", "high", "is_wide", "low")

    def __init__(self, low, high, is_wide=False, base=None):
        self.low, self.high, self.is_wide = low, high, is_wide
        self.base = self if base is None else base

    def __repr__(self):
        return f"[{self.low}, {self.high}]"

    def within(self, low, high):
        if self.low < low or self.high > high:
            raise OutOfRange(f"{self} is not within [{low}, {high}]")
        return self

    def signed(self):
        return self.within(-(2**31), 2**31 - 1)

    def __add__(self, other):
        other = interval(other)
        base = self.base if other.low == other.high else None
        is_wide = self.is_wide or other.is_wide
        return Interval(self.low + other.low, self.high + other.high, is_wide, base)

    def __neg__(self):
        return Interval(-self.high, -self.low, self.is_wide)

    def __sub__(self, other):
        return self + -other

    def __rsub__(self, other):
        return -self + other

    def __mul__(self, other):
        other = interval(other)
        ends = [a * b for a in (self.low, self.high) for b in (other.low, other.high)]
        return Interval(min(ends), max(ends), self.is_wide or other.is_wide)

    __radd__, __rmul__, wide_sum, wide_difference = __add__, __mul__, __add__, __sub__

    def __mod__(self, modulus):
        self.within(0, 2**64 - 1) if self.is_wide else self.within(-(2**63), 2**63 - 1)
        return Interval(0, int(modulus) - 1)

    def __rshift__(self, bits):
        self.within(0, 2**64 - 1) if self.is_wide else self.signed()
        return Interval(self.low >> bits, self.high >> bits, self.is_wide)

    def __lshift__(self, bits):
        return self * 2**bits

    def __and__(self, mask):
        return Interval(0, int(mask), self.is_wide)

    def __xor__(self, mask):
        if mask == -(2**31):  # a signed word to an unsigned one, or back
            return self - 2**31 if self.low >= 0 and self.high >= 2**31 else self.signed() + 2**31
        return {0: self, -1: -self - 1}[mask]

    def __int__(self):
        """Python goes on with the largest coefficient, which is a unit."""
        return self.within(0, 2**64 - 1).high

    def __bool__(self):
        return bool(int(self))

    def __gt__(self, other):
        return int(self) > other

    def constant(self, words):
        if isinstance(words, list):  # a pair of lanes, repeated
            return Interval(*[words[0] % 2**32 + (words[1] << 32)] * 2, True)
        return interval(words)

    def minimum(self, other):
        """The lesser as unsigned numbers, of two that are a constant apart."""
        assert self.base is other.base or (self.low, other.low) == (self.high, other.high)
        is_wide = self.is_wide or other.is_wide
        size, gap = 2 ** (64 if is_wide else 32), other.low - self.low
        if self.high - self.low >= size:
            raise OutOfRange(f"{self} is no word")
        wraps_at = (self.low + (-self.low - shift) % size for shift in (0, gap))
        starts = sorted({self.low, *(x for x in wraps_at if x <= self.high)})
        pieces = []
        for start, stop in zip(starts, [*starts[1:], self.high + 1], strict=True):
            shift = min(0, gap, key=lambda x, start=start: (start + x) % size)
            pieces.append(Interval(start + shift, stop - 1 + shift, is_wide))
        return hull(pieces)

    def shuffle(self, other, _lanes):
        return hull([self, other])

    def odd_lanes(self):
        return high_word(self) if self.is_wide else self

    def signed_product(self, other):
        return widened(self.signed() * interval(other).signed())

    def wide_product(self, other):
        word = LOW_WORD if self.is_wide else self.within(0, 2**32 - 1)
        return widened(word * interval(other).within(0, 2**32 - 1))


LOW_WORD = Interval(0, 2**32 - 1)


def interval(x):
    if x is None:
        raise OutOfRange("a word is read before it is written")
    return x if type(x) is Interval else Interval(int(x), int(x))


def around_zero(size):
    return Interval(-size, size)


def hull(items):
    items = [interval(x) for x in set(items)]
    is_wide = any(x.is_wide for x in items)
    return Interval(min(x.low for x in items), max(x.high for x in items), is_wide)


def widened(x):
    return Interval(x.low, x.high, True)


def high_word(x):
    return Interval(x.low >> 32, x.high >> 32)


def filled(shape, value):
    return np.full(shape, value, object)


class Uint32:
    """As a dtype it gives arrays of objects, and as a cast it does nothing."""

    dtype = np.dtype(object)

    def __new__(cls, x):
        return x


class Uint64(Uint32):
    def __new__(cls, x):
        is_index = not isinstance(x, Interval) and x < 2**32
        return x if is_index else widened(interval(x))


def least(*items, **options):
    """Stand in for `min`, which kernels take of unsigned numbers as well as of indices."""
    if any(isinstance(x, Interval) for x in items):
        return interval(items[0]).minimum(interval(items[1]))
    return min(*items, **options)


class NumpyOnIntervals:
    uint32, uint64, int64 = Uint32, Uint64, Uint32
    minimum = np.frompyfunc(lambda a, b: interval(a).minimum(interval(b)), 2, 1)

    def __getattr__(self, name):
        return getattr(np, name)


def _decorators(kernels):
    """Return a module `jit` that compiles nothing. `kernels` says whether each has run."""

    def kernel(function):
        name = f"{function.__module__.removeprefix('solutions.')}.{function.__name__}"
        kernels[name] = False

        @wraps(function)
        def call(*arguments):
            kernels[name] = True
            return function(*arguments)

        return call

    class FixedKernel:
        def __init__(self, function, _repeats=0):
            self.call = function if hasattr(function, "__wrapped__") else kernel(function)

    return SimpleNamespace(
        kernel=kernel,
        linked=kernel,
        inline=kernel,
        FixedKernel=FixedKernel,
        Function=object,
        let_kernels_call=lambda *_: None,
    )


def _vectors(lanes):
    def words(a, index, count):
        assert 0 <= index <= len(a) - count, "a kernel goes past the end of an array"
        return a[index : index + count]

    def loop(start, stop, step):
        assert start < stop, "the body of a compiled loop runs at least once"
        return enumerate(range(start, stop, step))

    return {
        "Vector": Interval,
        "traced": lambda function: function,
        "loop": loop,
        "load": lambda a, index: hull(words(a, index, lanes).tolist()),
        "load_repeated": lambda a, index: interval(a[index]),
        "store": lambda a, index, vector: words(a, index, lanes).fill(vector),
        "prefetch": lambda *_, **__: None,
        "word_at": lambda a, index: a[index],
        "splat": interval,
        "high_words": lambda even, odd: high_word(hull([even, odd])),
        "low_words": lambda *_: LOW_WORD,
        "transposed": lambda v, _run: [hull(v)] * len(v),
    }


def _promise(needs, gives):
    """Return a function of (x, ..., p) that checks x against needs(p), and returns gives(p)."""

    def function(x, *rest):
        p = rest[-1] if rest and isinstance(rest[-1], int) else P
        interval(x).within(*needs(p))
        return Interval(*gives(p))

    return function


def _centred_product(a, b, q):
    hull([a, b]).within(0, q - 1)
    return around_zero(q // 2 + 1)


def _weighted_sum(terms, _constants, q):
    """Each rounded quotient of a weight is off by half of 1 / 2^32 at most, and so is their sum."""
    total = sum(max(-x.low, x.high) for x in terms)
    assert total < 2**32, "the sum of the quotients' products leaves 64 bits"
    return around_zero(q * (2**32 + total) >> 33)


def _transform(needs, gives):
    """Stand in for a transform, whose own ranges are proved apart."""

    def function(a, source, length, pitch, source_pitch, node, p):
        assert node < TOP_NODES
        for matrix, start in enumerate(range(0, len(a), pitch)):
            hull(source[matrix * source_pitch :][:length].tolist()).within(-needs, needs)
            a[start : start + length] = around_zero(gives(p))

    return function


_split, _merge = _transform(LIMIT, lambda p: LIMIT), _transform(MERGE_LIMIT, lambda p: p + 2**17)
TRANSFORMS = {
    "split": lambda a, source, length, pitches, _width, node, prime: _split(
        a, source, length, *pitches, node, prime[0]
    ),
    "merge": lambda a, source, length, pitch, _width, node, _offset, prime: _merge(
        a, source, length, pitch, pitch, node, prime[0]
    ),
}


def _replacements(lanes, transforms):
    """List what takes the place of which names, in the order in which modules import each other."""
    signed, unsigned = (lambda p: (-(2**31), 2**31 - 1)), (lambda p: (0, 2**32 - 1))
    reduced, twice = (lambda p: (0, p - 1)), (lambda p: (0, 2 * p - 1))
    twiddle = interval(0), interval(0)
    shrunk = _promise(signed, lambda p: (-(p // 2) - BIAS, p // 2 + BIAS))
    times = _promise(lambda p: (-LIMIT, LIMIT), lambda p: (-p - 2**17, p + 2**17))

    def reduce_wide(x):
        top = interval(x).within(0, (3 * P << 32) - 1).high >> 32
        return Interval(0, top + P)

    return {
        "field": {
            "aligned": lambda count, _boundary=0: filled(count, None),
            "arena": lambda *shapes: [filled(shape, None) for shape in shapes],
        },
        "arithmetic.words": {
            "below": lambda x, bound: interval(x).minimum(interval(x) - bound),
            "twiddle_of": _promise(reduced, reduced),
            "times": _promise(unsigned, twice),
            "reduce_wide": reduce_wide,
        },
        "arithmetic.roots": dict.fromkeys(
            ["ROOTS", "INVERSE_ROOTS"], SimpleNamespace(first=lambda n: filled((2, n), 0))
        ),
        "arithmetic.simd": _vectors(lanes),
        "arithmetic.x86": {"pinned": lambda x: x},
        "arithmetic.lanes": {
            "twiddle_of": _promise(reduced, reduced),
            "times": _promise(unsigned, twice),
            "centred_product": _centred_product,
        },
        "arithmetic.signed": {
            "shrunk": shrunk,
            "shrunk_successor": lambda x, p: shrunk(x + 1, p) + around_zero(p >> 16),
            "times": times,
            "drifting_times": times,
            "encode": lambda raised, _p: [raised.signed()] * 2,
        },
        "arithmetic.twiddles": {
            "prime_for": lambda p, *_: (p, (around_zero(p // 2), None, None)),
            "twiddle_at": lambda *_: twiddle,
            "leaf_twiddles": lambda *_: [twiddle] * 3,
        },
        "arithmetic.vector_transform": transforms,
        "arithmetic.crt": {"_weighted_sum": _weighted_sum},
    }


def _modules_with_kernels():
    package = Path(solutions.__file__).parent
    for source in sorted(package.rglob("*.py")):
        if "from solutions.runtime.jit import" in source.read_text():
            yield ".".join(source.relative_to(package).with_suffix("").parts)


@contextmanager
def library_on_intervals(lanes, transforms=TRANSFORMS):
    """Yield a function that imports a module of the copy, and whether each kernel has run."""
    kernels = {}

    def module(name):
        sys.modules["numpy"] = NumpyOnIntervals()
        try:
            return import_module(f"solutions.{name}".removesuffix(".__init__"))
        finally:
            sys.modules["numpy"] = np

    with mock.patch.dict(sys.modules):
        for name in [x for x in sys.modules if x.partition(".")[0] == "solutions"]:
            del sys.modules[name]
        sys.modules["solutions"] = module_from_spec(solutions.__spec__)
        sys.modules["solutions.runtime.jit"] = _decorators(kernels)
        sys.modules["solutions.runtime.processor"] = SimpleNamespace(
            LANES=lanes, REGISTER_LANES=lanes, IS_X86=True, USES_PMADDWD=True
        )
        for name, names in _replacements(lanes, transforms).items():
            vars(module(name)).update(names)
        for name in _modules_with_kernels():
            vars(module(name))["min"] = least
        yield module, kernels
