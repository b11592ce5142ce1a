"""Baby steps and giant steps over Z/q: the method of `chunking_v4`, on another ring."""

from solutions.arithmetic import vector
from solutions.arithmetic.residue_ring import ResidueRing
from solutions.arithmetic.ring import SpectralRing
from solutions.arithmetic.shift_mod_q import taylor_shift
from solutions.arithmetic.taylor_shift import less_its_constant
from solutions.composition.chunking_v4 import GROUP, compose_shifted
from solutions.field import P, Words


def compose(f: Words, g: Words, n: int, q: int) -> Words:
    ring = SpectralRing(vector) if q == P else ResidueRing(q, GROUP * n)
    return compose_shifted(taylor_shift(f, int(g[0]), q)[:n], less_its_constant(g[:n]), n, ring)
