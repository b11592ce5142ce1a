"""Whatever is passed for a polynomial is read rightly, or refused by name."""

import itertools
import os
import subprocess
import sys
from collections import Counter, deque

import numpy as np
import pytest

import solutions
from tests.support import P

flint, sympy = pytest.importorskip("flint"), pytest.importorskip("sympy")
x = sympy.Symbol("x")

CALLS = {
    "compose": lambda g: solutions.compose([1, 2, 3], g, 2).tolist(),
    "revert": lambda g: solutions.revert(g, 4).tolist(),
    "iterate": lambda g: solutions.iterate(g, 2, 4).tolist(),
    "power_projection": lambda g: solutions.power_projection(g, [1, 2, 3, 4], 3).tolist(),
    "integer.compose": lambda g: solutions.integer.compose([1, 2, 3], g),
    "integer.divide": lambda g: solutions.integer.divide([1, 2, 3, 4, 50], g),
    "modular.compose": lambda g: str(solutions.modular.compose([1, 2], g, [1, 0, 1], 20)),
}
G = [0, 2, 0, -5]
EXACT = {
    "poly1d": lambda: np.poly1d(G[::-1]),
    "Polynomial": lambda: np.polynomial.Polynomial(np.array(G, object)),
    "Polynomial, as made": lambda: np.polynomial.Polynomial(G),
    "Matrix": lambda: sympy.Matrix(G),
    "generator": lambda: (c for c in G),
    "map": lambda: map(int, map(str, G)),
    "deque": lambda: deque(G),
    "big-endian": lambda: np.array(G, ">i2"),
    "fmpz_poly": lambda: flint.fmpz_poly(G),
    "fmpq_poly": lambda: flint.fmpq_poly(G),
    "Poly": lambda: sympy.Poly(2 * x - 5 * x**3),
}
RESIDUES = {
    "nmod_poly": lambda q: flint.nmod_poly(G, q),
    "nmod": lambda q: [flint.nmod(c, q) for c in G],
    "fmpz_mod_poly": lambda q: flint.fmpz_mod_poly_ctx(q)(G),
    "GF": lambda q: list(map(sympy.GF(q), G)),
    "ModularInteger": lambda q: list(
        map(sympy.polys.domains.modularinteger.ModularIntegerFactory(q, sympy.ZZ, True, None), G)
    ),
    "Poly": lambda q: sympy.Poly(2 * x - 5 * x**3, modulus=q),
}
REFUSED = {
    "dict": {0: 0, 1: 7},
    "Counter": Counter([1]),
    "set": {0, 1},
    "keys": {0: 0, 1: 7}.keys(),
    "late None": [0, 1, 0, 0, 0, None],
    "late float": [0, 1, 0, 0, 0, 0.5],
    "masked": np.ma.array([0, 1, 2], mask=[0, 0, 1]),
    "Chebyshev": np.polynomial.Chebyshev(np.array(G, object)),
    "shifted": np.polynomial.Polynomial(np.array(G, object), domain=[0, 2]),
    "rounded": np.polynomial.Polynomial([0, 2**53 + 1]),
    "matrix": flint.fmpz_mat([[0, 1], [2, 3]]),
    "two variables": sympy.Poly(x * sympy.Symbol("y")),
    "expression": x + 1,
    "number": 5,
}


@pytest.mark.parametrize("name", CALLS)
def test_every_function_reads_every_kind(name):
    call, expected = CALLS[name], CALLS[name](G)
    for kind, make in EXACT.items():
        assert call(make()) == expected, kind
    for kind, make in RESIDUES.items():
        with pytest.raises(TypeError, match=r"^g must"):
            call(make(7))
        assert "." in name or call(make(P)) == expected, kind
    for bad in REFUSED.values():
        with pytest.raises(TypeError, match=r"^g must"):
            call(bad)


def test_a_wrong_number_is_named():
    with pytest.raises(TypeError, match="the modulus must be an integer, not the float"):
        solutions.compose([1], [1], modulus=1e9 + 7)
    with pytest.raises(TypeError, match=r"^k must"):
        solutions.iterate([0, 1], 1e18)
    with pytest.raises(ValueError, match=r"^count must"):
        solutions.power_projection([1], [1], -1)


def test_an_endless_f_is_refused():
    with pytest.raises(ValueError, match=r"^f has too many"):
        solutions.compose(itertools.count(), [1])


def test_small_inputs_do_not_wait_for_the_compiler(tmp_path):
    script = """
import sys, solutions
g = range(300)
assert solutions.compose(g, solutions.revert(g)).tolist() == solutions.iterate(g, 0).tolist()
solutions.power_projection(g, g, 300), solutions.integer.compose([1], [1])
assert "numba" not in sys.modules
"""
    environment = os.environ | {"POLYJUDGE_CACHE": str(tmp_path), "POLYJUDGE_ALWAYS_COMPILE": ""}
    subprocess.run([sys.executable, "-c", script], env=environment, check=True)


def test_a_series_is_as_long_as_its_precision():
    assert solutions.revert(flint.fmpz_series([0, 1, -1], 5)).tolist() == [0, 1, 1, 2, 5]


def test_unparsed_bytes_are_no_series():
    with pytest.raises(TypeError, match="not bytes"):
        solutions.compose(b"1 2 3", [0, 1])


def test_numpys_truth_values_count_as_in_an_array():
    assert solutions.compose([1, 2], [np.False_, np.True_]).tolist() == [1, 2]
