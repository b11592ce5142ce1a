"""This module calls FLINT, which supplies the pinned answers and is the benchmarks' rival.

python-flint does not wrap the composition and reversion of series, so these functions call the C
library through ctypes.
"""

import ctypes
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from importlib import import_module
from typing import Any

import numpy as np

from judge.common.errors import UsageError
from judge.problems.base.source import Numbers
from solutions.field import P
from solutions.runtime.optional_flint import require_flint


class _Polynomial(ctypes.Structure):
    """This mirrors FLINT's nmod_poly_struct."""

    _fields_ = (
        ("coefficients", ctypes.POINTER(ctypes.c_int64)),
        ("allocated", ctypes.c_long),
        ("length", ctypes.c_long),
        ("modulus", ctypes.c_ulong * 3),
    )


@cache
def library() -> ctypes.CDLL:
    """Return the shared library that POLYJUDGE_FLINT names, or else the one in python-flint."""
    if path := os.environ.get("POLYJUDGE_FLINT"):
        try:
            flint = ctypes.CDLL(path)
            version = _version(flint)
        except (OSError, ValueError) as error:
            raise UsageError(f"POLYJUDGE_FLINT must name FLINT's shared library: {error}") from None
        if not version.startswith("3."):  # `_Polynomial` is known to fit no other
            raise UsageError(f"POLYJUDGE_FLINT must name a FLINT 3, and {path} is {version}")
        return flint
    require_flint()
    module = import_module("flint.types.nmod_poly")
    # A symbol is looked up in the extension module and then in what it links, which is FLINT.
    return ctypes.CDLL(module.__file__)


def _version(flint: ctypes.CDLL) -> str:
    return ctypes.string_at(ctypes.addressof(ctypes.c_char.in_dll(flint, "flint_version"))).decode()


def description() -> str:
    """Say which FLINT this is. Without `fft_small`, its products take ten times as long."""
    origin = os.environ.get("POLYJUDGE_FLINT") or "python-flint's wheel"
    has_fft = hasattr(library(), "sd_fft_ctx_init_prime")
    return f"{_version(library())} from {origin}, {'with' if has_fft else 'without'} fft_small"


def _polynomial(coefficients: Numbers, modulus: int) -> _Polynomial:
    polynomial, coefficients = _Polynomial(), np.trim_zeros(coefficients, "b")
    room = ctypes.c_long(len(coefficients) + 1)
    library().nmod_poly_init2(ctypes.byref(polynomial), ctypes.c_ulong(modulus), room)
    np.ctypeslib.as_array(polynomial.coefficients, (room.value,))[:-1] = coefficients
    polynomial.length = len(coefficients)
    return polynomial


@contextmanager
def polynomials(out: Numbers, operands: Sequence[Numbers], modulus: int) -> Iterator[list[Any]]:
    """Yield pointers to FLINT polynomials for a result and the operands, then fill in `out`."""
    made = [_polynomial(a, modulus) for a in (out, *operands)]
    yield list(map(ctypes.byref, made))
    length = made[0].length
    out[:length] = np.ctypeslib.as_array(made[0].coefficients, (length,))
    for polynomial in made:
        library().nmod_poly_clear(ctypes.byref(polynomial))


def compose(f: Numbers, g: Numbers, modulus: int = P) -> Numbers:
    """Return f(g) mod x^len(f)."""
    flint, out = library(), np.zeros(len(f), np.int64)
    operands = f, np.concatenate([[0], g[1:]]), np.array([g[0], 1])
    with polynomials(out, operands, modulus) as (result, outer, inner, shift):
        if g[0]:
            flint.nmod_poly_compose(outer, outer, shift)  # its Taylor shift wants a large prime
        flint.nmod_poly_compose_series(result, outer, inner, ctypes.c_long(len(f)))
    return out


def revert(g: Numbers) -> Numbers:
    """Return the compositional inverse of g, mod x^len(g)."""
    out = np.zeros(len(g), np.int64)
    with polynomials(out, [g], P) as (result, series):
        library().nmod_poly_revert_series(result, series, ctypes.c_long(len(g)))
    return out


def compose_mod(f: Numbers, g: Numbers, h: Numbers) -> Numbers:
    """Return the deg h coefficients of f(g) mod h."""
    out = np.zeros(len(h) - 1, np.int64)
    with polynomials(out, [f, g, h], P) as pointers:
        library().nmod_poly_compose_mod(*pointers)
    return out
