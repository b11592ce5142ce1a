"""Kinoshita-Li, version 4: the recurrence of `kinoshita_li`, on values in y throughout.

Q and W are grids: a polynomial in x for each point in y. The points of one level are half the
points of the next, so only the other half needs a transform in y. The layout and a level are
explained in docs/reference/vector-kinoshita-li.md.
"""

from collections import deque

from solutions.arithmetic import vector
from solutions.arithmetic.ring import Ring
from solutions.field import Words
from solutions.series.kinoshita_li_vector import ascent
from solutions.series.kinoshita_li_vector.descent import Descent
from solutions.series.taylor_shift import without_constant_term


def descended(g: Words, n: int) -> Descent:
    descent = Descent(g, n)
    deque(descent.walk(), 0)
    return descent


def compose(f: Words, g: Words, n: int) -> Words:
    """f(g) mod x^n, in O(M(n) log n) time and about 16 n log2(n) bytes."""
    if g[0]:
        f, g = without_constant_term(f, g, n, Ring(vector))
    return ascent.compose(f[:n], descended(g[:n], n))
