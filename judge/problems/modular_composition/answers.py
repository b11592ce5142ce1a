"""This module computes the exact answer's digits, and shares no code with the solutions.

The digits of x are floor(x 10^places + sqrt(2) - 1). That rounds as well as any other rule, and no
rational x is a tie, so a small enough interval (a ball) around x always decides them. Small inputs
are done in rationals, whose size grows as len(f) len(g) deg(h), and the others in balls.
"""

from fractions import Fraction
from math import isqrt, lcm

from flint import acb, acb_poly, arb, ctx, fmpq, fmpq_poly, fmpz

from judge.common.errors import UsageError
from judge.problems.modular_composition.formats import Instance
from solutions.modular.gaussian import Gaussian

MOST_RATIONAL_WORK = 3 * 10**7  # about a second
MOST_WORKING_BITS = 2**28


def _rational(x: Fraction) -> fmpq:
    return fmpq(x.numerator, x.denominator)


def _real_and_imaginary(a: list[Gaussian]) -> tuple[fmpq_poly, fmpq_poly]:
    return fmpq_poly([_rational(x) for x, _ in a]), fmpq_poly([_rational(y) for _, y in a])


def by_rationals(instance: Instance, places: int) -> list[fmpz]:
    """Return what `exact_digits` does, by Horner's rule in exact rational arithmetic."""
    (g_re, g_im), (h_re, h_im) = map(_real_and_imaginary, (instance.g, instance.h))
    n = instance.degree
    real_multiple = h_re * h_re + h_im * h_im
    re, im = fmpq_poly(), fmpq_poly()
    for x, y in reversed(instance.f):
        re, im = re * g_re - im * g_im + _rational(x), re * g_im + im * g_re + _rational(y)
        re, im = re % real_multiple, im % real_multiple
    for i in reversed(range(n)):
        u, v = re[n + i], im[n + i]
        re -= (h_re * u - h_im * v).left_shift(i)
        im -= (h_im * u + h_re * v).left_shift(i)
    scaled = (part[i] * fmpz(10) ** places for i in range(n) for part in (re, im))
    return [(x.p + (2 * x.q * x.q).isqrt()) // x.q - 1 for x in scaled]


def _composition(f: list[acb], g: acb_poly, h: acb_poly) -> acb_poly:
    """Return f(g) mod h by Horner's rule in a power of g, which takes few divisions."""
    block, powers, total = isqrt(len(f)), [acb_poly([1])], acb_poly([])
    for _ in range(block):
        powers.append(powers[-1] * g % h)
    for start in reversed(range(0, len(f), block)):
        terms = zip(powers, f[start : start + block], strict=False)
        total = sum((power * c for power, c in terms), total * powers[-1] % h)
    return total


def by_balls(instance: Instance, places: int) -> list[fmpz]:
    """Return what `exact_digits` does, raising the precision until the balls decide each digit."""
    guard, n = 256 + len(instance.f), instance.degree
    while (precision := instance.bits + guard) * n <= MOST_WORKING_BITS:
        with ctx.workprec(precision):
            f, g, h = ([acb(*map(_rational, c)) for c in a] for a in instance[:3])
            total = _composition(f, acb_poly(g), acb_poly(h))
            scale, offset = arb(10) ** places, arb(2).sqrt() - 1
            parts = (x for i in range(n) for x in (total[i].real, total[i].imag))
            floors = [(x * scale + offset).floor().unique_fmpz() for x in parts]
        if len(digits := [x for x in floors if x is not None]) == len(floors):
            return digits
        guard *= 4
    raise UsageError("the answer to this input is too large to compute")


def exact_digits(instance: Instance, places: int) -> list[fmpz]:
    """Return each coefficient's real and imaginary part in turn, in units of 10^-places."""
    f, g, h, _ = instance
    parts = [x for coefficient in (*g, *h) for x in coefficient]
    height = lcm(*(x.denominator for x in parts)) * max(abs(x.numerator) for x in parts)
    work = len(f) ** 2 * len(g) * len(h) * height.bit_length()
    return (by_rationals if work <= MOST_RATIONAL_WORK else by_balls)(instance, places)
