"""The front that simplifies a composition, and picks a method by the shape that is left."""

import numpy as np

from solutions.composition import horner
from solutions.field import MAX_LENGTH, P, Words, resized

# The lengths at which Bernstein's method beats Kinoshita-Li, which has to shift f if g(0) is not 0,
# as measured by `benchmarks/other_problems.py`.
_ALL = range(MAX_LENGTH + 1)
BERNSTEIN_WINS = {2: range(20_000, MAX_LENGTH + 1), 3: range(50_000, MAX_LENGTH + 1)}
BERNSTEIN_WINS_WITH_SHIFT = {2: _ALL, 3: _ALL, 5: _ALL, 7: range(500_000)}


def _trimmed(a: Words) -> Words:
    if len(a) and a[-1]:
        return a
    return a[: len(a) - int(np.argmax(a[::-1] > 0))] if a.any() else a[:0]


def compose(f: Words, g: Words, n: int, q: int, threads: int = 1) -> Words:
    """Return f(g) mod x^n and q, for any lengths up to MAX_LENGTH."""
    f, g = _trimmed(f), _trimmed(g[:n])
    if n == 0 or len(f) == 0:
        return np.zeros(n, np.uint32)
    if len(g) == 0 or g[0] == 0:
        valuation = n if len(g) == 0 else 1 if g[1] else int((g > 0).argmax())
        f = f[: -(-n // valuation)]
    length = min((len(f) - 1) * max(len(g) - 1, 0) + 1, n)
    if len(g) <= 1 or len(f) * min(len(g), length) * length <= horner.MOST_PRODUCTS:
        return resized(horner.compose(f, g[:length], length, q), n)
    if g[1] == 0 and (stride := int(np.gcd.reduce(np.flatnonzero(g)))) > 1:
        spread = np.zeros(n, np.uint32)
        spread[::stride] = compose(f, g[::stride].copy(), -(-n // stride), q, threads)
        return spread
    composition = _by_shape(f, g[:length], length, q, threads)
    return composition if length == n else resized(composition, n)


def _is_short(f: Words, n: int) -> bool:
    """Whether some 2 sqrt(len(f)) products cost less than log2(n) levels."""
    return 2 * len(f) <= n.bit_length() ** 2


def _by_shape(f: Words, g: Words, n: int, q: int, threads: int) -> Words:
    """Import a method only once it is chosen: loading its kernels outlasts a small call."""
    if q == P:
        from solutions.composition import small_by_transforms

        if max(len(f), n) <= small_by_transforms.LONGEST and len(g) > 2:
            return small_by_transforms.compose(f, g, n)
    else:
        from solutions.composition import small_by_schoolbook

        if max(len(f), n) <= small_by_schoolbook.LONGEST:
            return small_by_schoolbook.compose(f, g, n, q)
    wins = BERNSTEIN_WINS_WITH_SHIFT if g[0] else BERNSTEIN_WINS
    if n in wins.get(q, ()) and len(g) > 2 and not _is_short(f, n):
        from solutions.composition import bernstein

        return bernstein.compose(f, g, n, q)
    from solutions.arithmetic.shift_mod_q import stretched, taylor_shift
    from solutions.arithmetic.taylor_shift import less_its_constant

    if g[0] and (len(g) <= 2 or len(f) > n or g[1] == 0):
        return compose(taylor_shift(f, int(g[0]), q)[:n], less_its_constant(g), n, q, threads)
    if len(g) == 2:
        return stretched(f, int(g[1]), q)
    if _is_short(f, n):
        from solutions.composition import chunking_mod_q

        return chunking_mod_q.compose(f, g, n, q)
    from solutions.composition import kinoshita_li_mod_q

    return kinoshita_li_mod_q.compose(f, g, n, q, threads)
