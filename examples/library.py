"""The shortest solution that passes: a function that calls the library."""

from solutions import compose

__all__ = ["compose"]
