"""The problem `extension-fields` asks for the composition of two power series over F_p[t]/(h).

docs/reference/finite-rings.md has the format.
"""
