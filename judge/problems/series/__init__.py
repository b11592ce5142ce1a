"""The problem `series` asks for the composition of two power series mod 998244353.

It is Luogu's P5373 and P10249, and Library Checker's composition of formal power series.
"""
