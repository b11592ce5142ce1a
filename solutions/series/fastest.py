"""The front that simplifies a composition, and picks a method by the shape that is left."""

import numpy as np

from solutions import rings
from solutions.field import P, Words, resized
from solutions.series import horner

BERNSTEINS_MODULI = (2, 3, 5, 7)  # where it beats Kinoshita-Li: docs/reference/finite-rings.md


def _trimmed(a: Words) -> Words:
    if len(a) and a[-1]:
        return a
    return a[: len(a) - int(np.argmax(a[::-1] > 0))] if a.any() else a[:0]


def compose(f: Words, g: Words, n: int, modulus: int) -> Words:
    """f(g) mod x^n, for any lengths up to MAX_LENGTH."""
    f, g = _trimmed(f), _trimmed(g[:n])
    if n == 0 or len(f) == 0:
        return np.zeros(n, np.uint32)
    if len(g) == 0 or g[0] == 0:
        valuation = int((g > 0).argmax()) if len(g) else n
        f = f[: -(-n // valuation)]
    length = min((len(f) - 1) * max(len(g) - 1, 0) + 1, n)
    if len(g) <= 1 or len(f) * min(len(g), length) * length <= horner.MOST_PRODUCTS:
        return resized(horner.compose(f, g[:length], length, modulus), n)
    if g[1] == 0 and (stride := int(np.gcd.reduce(np.flatnonzero(g)))) > 1:
        spread = np.zeros(n, np.uint32)
        spread[::stride] = compose(f, g[::stride].copy(), -(-n // stride), modulus)
        return spread
    composition = _over_p(f, g, length) if modulus == P else _over_any(f, g, length, modulus)
    return composition if length == n else resized(composition, n)


def _is_short(f: Words, n: int) -> bool:
    """Whether some 2 sqrt(len(f)) products cost less than log2(n) levels."""
    return 2 * len(f) <= n.bit_length() ** 2


def _over_any(f: Words, g: Words, n: int, modulus: int) -> Words:
    from solutions.rings import small

    if max(len(f), n) <= small.LONGEST:
        return small.compose(f, g[:n], n, modulus)
    name = "bernstein" if modulus in BERNSTEINS_MODULI else "kinoshita_li"
    return rings.method("chunking" if _is_short(f, n) else name)(f, g, n, modulus)


def _over_p(f: Words, g: Words, n: int) -> Words:
    # Imported late: their kernels take longer to load than a small composition takes.
    from solutions.arithmetic import vector
    from solutions.arithmetic.ring import SpectralRing
    from solutions.arithmetic.sequences import powers
    from solutions.series import chunking, kinoshita_li_vector, small
    from solutions.series.taylor_shift import without_constant_term

    if max(len(f), n) <= small.LONGEST and len(g) > 2:
        return small.compose(f, g, n)
    ring = SpectralRing(vector)
    if g[0] and (len(g) == 2 or len(f) > n or g[1] == 0):
        f, g = without_constant_term(f, g, n, ring)
        return compose(f, g, n, P)
    if len(g) == 2:
        stretched = powers(int(g[1]), n)
        vector.termwise(stretched, stretched, f)
        return stretched
    if _is_short(f, n):
        return chunking.compose(f, g, n, ring)
    return kinoshita_li_vector.compose(f, g, n)
