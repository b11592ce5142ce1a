"""The problem `modular-composition` asks for f(g) mod h over the complex numbers.

The coefficients are Gaussian rationals, and the answer is wanted to a given number of bits. It is
van der Hoeven and Lecerf's problem. docs/reference/composition-mod-h.md has the format.
"""
