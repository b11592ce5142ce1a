"""Disjoint balls, one around each root of a separable polynomial, at the working precision."""

from itertools import combinations

from flint import acb, acb_poly, arb, ctx

from solutions.modular.balls import accuracy


def _patiently(h: acb_poly, bits: int) -> list[acb] | None:
    """Weierstrass's iteration. Near a cluster it gains under a bit a step, so it takes many.

    Discs of n times each correction cover the roots, and if they are disjoint each has one.
    """
    n = h.degree()
    points = [(acb(0.4, 0.9) ** k * h.root_bound()).mid() for k in range(n)]
    for _ in range(n * ctx.prec):
        corrections = []
        for z in points:
            correction = h(z)
            for other in points:
                correction /= 1 if other is z else z - other
            corrections.append(correction)
        errors = [arb(0, n * correction.abs_upper()) for correction in corrections]
        balls = [z + acb(error, error) for z, error in zip(points, errors, strict=True)]
        if accuracy(balls) >= bits and not any(a.overlaps(b) for a, b in combinations(balls, 2)):
            return balls
        if all(correction.contains(0) for correction in corrections):  # only rounding is left
            break
        points = [(z - c).mid() for z, c in zip(points, corrections, strict=True)]
    return None


def isolate(h: acb_poly, bits: int) -> list[acb] | None:
    """Good to `bits`. None if the precision is too low to tell the roots apart."""
    try:
        return h.roots(tol=arb(2) ** -bits, maxprec=4 * ctx.prec)
    except ValueError:  # FLINT gives up after a few dozen steps at each precision
        return _patiently(h, bits)
