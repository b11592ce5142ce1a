"""The problem `finite-rings` asks for the composition of two power series mod any q.

docs/reference/finite-rings.md has the format.
"""
