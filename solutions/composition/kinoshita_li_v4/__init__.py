"""Kinoshita-Li, version 4: the recurrence of `survey.kinoshita_li`, on values in y throughout.

Q and W are grids: a polynomial in x for each point in y. The points of one level are half the
points of the next, so only the other half needs a transform in y. The layout and a level are
explained in docs/reference/vector-kinoshita-li.md.
"""

from collections import deque

from solutions.arithmetic.residue_ring import ResidueRing
from solutions.arithmetic.taylor_shift import taylor_shift
from solutions.composition.kinoshita_li_v4 import ascent
from solutions.composition.kinoshita_li_v4.descent import Descent
from solutions.field import P, Words
from solutions.runtime.team import Team


def descended(g: Words, n: int, p: int = P) -> Descent:
    """Return a descent that has been walked. Its steps are taken with those of the first ascent."""
    descent = Descent(g, n, p, Team())
    deque(descent.walk(), 0)
    return descent


def compose(f: Words, g: Words, n: int) -> Words:
    """Return f(g) mod x^n and P, in O(M(n) log n) time and about 16 n log2(n) bytes."""
    descent = descended(g[:n], n)
    if g[0]:
        room = descent.workspace()
        f = taylor_shift(f, int(g[0]), ResidueRing(P, len(f), room), room)
    return ascent.compose(f[:n], descent)
