"""The problem `integer-composition` asks for all of f(g), with integer coefficients.

docs/reference/integers.md has the format.
"""
