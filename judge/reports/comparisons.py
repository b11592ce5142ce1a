"""This module reports comparisons of two solutions, as tables and as lines of text."""

from collections.abc import Iterator, Sequence
from math import ceil

from judge.common.measure import Measure
from judge.common.units import format_seconds
from judge.reports.document import Block, Paragraph, Table, Text, outcome_tone, texts
from judge.results import Comparison
from judge.results.records import Pairing

_NAME_WIDTH = 120  # the name of a C++ template function can fill pages


def slight_gap_remark(seconds: float | None) -> str:
    """Return the words that explain why a clear ratio does not count as a difference."""
    return f", but only {format_seconds(seconds)} apart" if seconds else ""


def how_fast(c: Comparison) -> str:
    """Return B's speed against A's, as in "7 times as fast" or "12% slower"."""
    factor = max(c.ratio, 1 / max(c.ratio, 1e-9))
    if c.outcome == "same" or factor < 1.005:
        return "the same"
    if factor < 1.5:
        return f"{factor - 1:.0%} {'slower' if c.ratio > 1 else 'faster'}"
    return f"{float(f'{factor:.2g}'):g} times as {'slow' if c.ratio > 1 else 'fast'}"


def _outcome(c: Comparison) -> str:
    return f"{c.outcome} ({how_fast(c)})" if " times " in how_fast(c) else c.outcome


def _interval(c: Comparison) -> str:
    digits = 4 if c.measure == Measure.INSTRUCTIONS else 3
    ends = f"{c.low:.{digits}f} to {c.high:.{digits}f}" if c.has_interval else "none"
    return ends + slight_gap_remark(c.gap_seconds)


def _pairs(c: Comparison) -> str:
    ways = {Pairing.SHARED: "at once", Pairing.ALONE: "alone", Pairing.LAYOUTS: "layouts"}
    confirming = f", {c.layouts} layouts" if c.layouts else ""
    return f"{c.pairs} {ways[c.pairing]}{confirming}" if c.pairs else "-"


def _budget_advice(c: Comparison) -> str:
    seconds = ceil(c.needed_seconds or 0)
    return f"the budget was too short to decide; about --budget {seconds}s is needed"


def in_words(c: Comparison) -> str:
    """Return a comparison as one line, and then for a slowdown up to three functions that grew."""
    digits, unit = (2, "") if c.measure == Measure.TIME else (3, " the instructions")
    interval = f" ({c.low:.{digits}f} to {c.high:.{digits}f})" if c.has_interval else ""
    where = c.test if c.tests == 1 else f"the {c.tests} heaviest tests"
    words = f"{c.ratio:.{digits}f}x{unit}{interval} on {where}{slight_gap_remark(c.gap_seconds)}"
    if c.pairing == Pairing.LAYOUTS:
        words += f", in {c.pairs} layouts"
    if c.layouts:
        words += f", and in {c.layouts} more layouts"
    if c.outcome == "faster" and c.measure == Measure.TIME:
        words = f"{how_fast(c)}: {words}"
    if c.needed_seconds and not c.has_interval:
        words += f"; about --budget {ceil(c.needed_seconds)}s is needed"
    gains = c.gains[:3] if c.outcome == "slower" else []
    return words + "".join(f"\n+{gain:,} in {name[:_NAME_WIDTH]}" for name, gain in gains)


def comparisons_section(comparisons: Sequence[Comparison]) -> Iterator[Block]:
    for measure in dict.fromkeys(c.measure for c in comparisons):
        rows = [
            [
                *texts(c.a, c.b, c.test, f"{c.ratio:.3f}", _interval(c), _pairs(c)),
                Text(_outcome(c), outcome_tone(c.outcome)),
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
