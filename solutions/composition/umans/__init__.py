"""Umans's algorithm, for a small prime. It is here for the tables: the library never takes it."""

from solutions.composition.umans.composition import compose

__all__ = ["compose"]
