"""A solution's file either defines a function, or is a program that reads standard input."""

from enum import StrEnum


class Kind(StrEnum):
    FUNCTION = "function"
    PROGRAM = "program"
