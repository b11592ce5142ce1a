"""This module reports comparisons of two solutions, as tables and as lines of text."""

from collections.abc import Iterator, Sequence
from math import ceil

from judge.common.measure import Measure
from judge.common.units import format_seconds
from judge.reports.document import Block, Paragraph, Table, Text, outcome_tone, texts
from judge.results import Comparison

_NAME_WIDTH = 120  # the name of a C++ template function can fill pages


def slight_gap_remark(seconds: float | None) -> str:
    """Return the words that explain why a clear ratio does not count as a difference."""
    return f", but only {format_seconds(seconds)} apart" if seconds else ""


def _interval(c: Comparison) -> str:
    digits = 4 if c.measure == Measure.INSTRUCTIONS else 3
    ends = f"{c.low:.{digits}f} to {c.high:.{digits}f}" if c.has_interval else "none"
    return ends + slight_gap_remark(c.gap_seconds)


def _budget_advice(c: Comparison) -> str:
    seconds = ceil(c.needed_seconds or 0)
    return f"the budget was too short to decide; about --budget {seconds}s is needed"


def in_words(c: Comparison) -> str:
    """Return a comparison as one line, and then for a slowdown up to three functions that grew."""
    digits, unit = (2, "") if c.measure == Measure.TIME else (3, " the instructions")
    interval = f" ({c.low:.{digits}f} to {c.high:.{digits}f})" * c.has_interval
    where = c.test if c.tests == 1 else f"the {c.tests} heaviest tests"
    words = f"{c.ratio:.{digits}f}x{unit}{interval} on {where}{slight_gap_remark(c.gap_seconds)}"
    if c.needed_seconds and not c.has_interval:
        words += f"; about --budget {ceil(c.needed_seconds)}s is needed"
    gains = c.gains[:3] * (c.outcome == "slower")
    return words + "".join(f"\n+{gain:,} in {name[:_NAME_WIDTH]}" for name, gain in gains)


def comparisons_section(comparisons: Sequence[Comparison]) -> Iterator[Block]:
    for measure in dict.fromkeys(c.measure for c in comparisons):
        rows = [
            [
                *texts(c.a, c.b, c.test, f"{c.ratio:.3f}", _interval(c), str(c.pairs or "-")),
                Text(c.outcome, outcome_tone(c.outcome)),
            ]
            for c in comparisons
            if c.measure == measure
        ]
        header = ["A", "B", "Test", "B / A", "Interval", "Pairs", "B is"]
        yield Table(f"{measure.capitalize()} of B divided by {measure} of A", header, rows)
    yield from (
        Paragraph(f"{c.b}, {c.test}: {_budget_advice(c)}.") for c in comparisons if c.needed_seconds
    )
    gains = [
        texts(c.b, c.test, f"+{gain:,}", function[:_NAME_WIDTH])
        for c in comparisons
        for function, gain in c.gains
        if c.outcome != "faster"
    ]
    if gains:
        header = ["B", "Test", "Instructions", "Function"]
        yield Table("The functions that gained the most instructions", header, gains, prose=(3,))
