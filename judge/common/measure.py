"""A comparison of two solutions measures either CPU time or executed instructions."""

from enum import StrEnum


class Measure(StrEnum):
    TIME = "time"
    INSTRUCTIONS = "instructions"
