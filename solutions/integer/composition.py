"""Hart and Novocin, "Practical divide-and-conquer algorithms for polynomial arithmetic".

f has n coefficients, g has degree m, and the coefficients have m bits. Horner's rule multiplies a
huge polynomial by a small one n times. Divide and conquer keeps the two sides of a product alike:

    h_j <- h_2j + G h_(2j+1), and then G <- G^2

starting from h_j = (block j of f)(g) and G = g^block.
"""

from itertools import zip_longest

from flint import fmpz_poly

BLOCK = 4  # the paper's choice


def horner(f: list[int], g: fmpz_poly) -> fmpz_poly:
    """O(n^3 m^2 log(mn))."""
    total = fmpz_poly()
    for coefficient in reversed(f):
        total = total * g + coefficient
    return total


def divide_and_conquer(f: list[int], g: fmpz_poly, block: int = BLOCK) -> fmpz_poly:
    """O((mn)^2 log(mn))."""
    if len(f) <= block:
        return horner(f, g)
    parts, power = [horner(f[i : i + block], g) for i in range(0, len(f), block)], g**block
    while len(parts) > 2:
        pairs = zip_longest(parts[::2], parts[1::2], fillvalue=fmpz_poly())
        parts = [low + power * high for low, high in pairs]
        power *= power
    return parts[0] + power * parts[1]


def balanced(f: list[int], g: fmpz_poly) -> fmpz_poly:
    """With blocks so long that the last step joins two halves.

    The size of g^k grows as k^2, so a last step such as 128 + 32 costs far more than 80 + 80.
    """
    block = len(f)
    while block > 2 * BLOCK:
        block = (block + 1) // 2
    return divide_and_conquer(f, g, block)
