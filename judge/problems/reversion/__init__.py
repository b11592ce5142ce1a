"""The problem `reversion` asks for the compositional inverse of a series mod 998244353.

It is Luogu's P5809, and Library Checker has it too.
"""
