"""Bounds on the size of a result, so that one too large is refused in good time."""

from math import ceil, log2

MOST_COMPOSITION_BITS = 2**30
MOST_QUOTIENT_BITS = 2**34  # its bound is far above the usual size
WORD = 64  # the least that a coefficient takes
LONGEST = MOST_QUOTIENT_BITS // WORD  # of any polynomial


def _norm_bits(a: list[int]) -> float:
    return log2(max(sum(map(abs, a)), 1))


def composition_length(f: int, g: int) -> int:
    """From the lengths of f and g."""
    return max(f - 1, 0) * max(g - 1, 0) + 1


def longest_composed_with(length: int) -> int:
    """Return the most coefficients that f or g may have, if the other has at least so many."""
    return (MOST_COMPOSITION_BITS // WORD - 1) // (length - 1) + 1 if length > 1 else LONGEST


def composition_bits(f: list[int], g: list[int]) -> int:
    """Every coefficient of f(g) is smaller in size than 2 to this power."""
    return ceil(_norm_bits(f) + max(len(f) - 1, 0) * _norm_bits(g)) + 1


def check_size(name: str, length: int, bits: int, most: int) -> None:
    if length * max(bits, WORD) > most:
        raise ValueError(
            f"{name} could have {length} coefficients of {bits} bits; the limit is "
            f"2^{most.bit_length() - 1} bits in all, counting at least {WORD} for each"
        )


def check_composition(f: list[int], g: list[int]) -> None:
    length = composition_length(len(f), len(g))
    check_size("f(g)", length, composition_bits(f, g), MOST_COMPOSITION_BITS)


def check_division(f: list[int], g: list[int]) -> None:
    """Each coefficient of the quotient can exceed those above it by the factor |g| / |lead|."""
    length, growth = len(f) - len(g) + 1, max(_norm_bits(g[:-1]) - _norm_bits(g[-1:]), 0)
    check_size("the quotient", length, ceil(_norm_bits(f) + length * growth), MOST_QUOTIENT_BITS)


def check_quotient(length: int, bits: int) -> None:
    check_size("the quotient", length, bits, MOST_QUOTIENT_BITS)


def safe_count(g: list[int], length: int) -> int:
    """How many coefficients of a quotient to find between checks, so that it cannot run away.

    Each can exceed those above it by the factor |g| / |lead|.
    """
    growth = max(_norm_bits(g[:-1]) - _norm_bits(g[-1:]), 1)
    return max(int(MOST_QUOTIENT_BITS / max(length, 1) / growth / 4), 1)
