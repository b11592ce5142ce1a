"""The problem `integer-division` asks for quotients of polynomials with integer coefficients.

docs/reference/integers.md has the format.
"""
