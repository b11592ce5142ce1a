"""This module reports whether a paper's findings hold on our runs."""

from collections.abc import Iterator

from judge.reports.document import Block, Heading, Paragraph, Table, Text, Tone, texts
from judge.results import Finding, Published
from judge.results.findings import (
    FAILS,
    HOLDS,
    HOLDS_IN_PART,
    NOT_TESTED,
    Decision,
    Evidence,
    decide,
    pairs_of,
)
from judge.results.grid import Grid

MOST_SHOWN = 6


def _figures(pair: Evidence) -> list[str]:
    """Return the ratio, its interval and the number of turns, as the table shows them."""
    if not pair.times.ratios:
        return ["-", "none", "0"]
    ratio, interval = f"{pair.times.ratio:.2f}", pair.times.interval()
    low, high = (f"{end:.2f}" for end in interval or (0, 0))
    if not pair.slower.seconds:
        ratio, words = f">{ratio}", f"over {low}"
    elif not pair.faster.seconds:
        ratio, words = f"<{ratio}", f"under {high}"
    else:
        words = f"{low} to {high}"
    return [ratio, words if interval else "none", str(len(pair.times.ratios))]


def _table(title: str, decision: Decision) -> Table:
    tones: dict[str, Tone] = {FAILS: "bad", HOLDS: "good"}
    tone = tones.get(decision.outcome, "plain")
    rows = [
        [*texts(pair.row, *pair.names), *(Text(figure, tone) for figure in _figures(pair))]
        for pair in decision.deciding[:MOST_SHOWN]
    ]
    header = ["Size", "Said to be faster", "Said to be slower", "Ratio", "Interval", "Turns"]
    return Table(title, header, rows)


def _tally(decision: Decision) -> str:
    """Return the sentence under a finding's table, which counts its comparisons."""
    outcome, deciding, compared, not_compared = decision
    kind = {FAILS: "contradict it", HOLDS: "agree", HOLDS_IN_PART: "agree"}.get(
        outcome, "are undecided"
    )
    which = "clearest" if outcome == FAILS else "narrowest"
    shown = f"; the {MOST_SHOWN} {which} are shown" if len(deciding) > MOST_SHOWN else ""
    lacking = f" In {not_compared} more, a solution failed or was not run." if not_compared else ""
    return f"{len(deciding)} of {compared} comparisons {kind}{shown}.{lacking}"


def _why_not_tested(finding: Finding, versions: list[str], grid: Grid, decision: Decision) -> str:
    pairs = pairs_of(finding, versions)
    if decision.compared:
        return "the solutions that it compares never ran back to back"
    if any(a in grid.solutions and b in grid.solutions for a, b in pairs):
        return "the solutions that it compares failed or were over the limit"
    names = dict.fromkeys(name for pair in pairs for name in pair)
    if len(names) > 2 and versions and not names.keys() & set(grid.solutions):
        return f"it concerns only solutions that were not run, of versions {', '.join(versions)}"
    absent = [name for name in names if name not in grid.solutions]
    more = f" and {len(absent) - MOST_SHOWN} more" if len(absent) > MOST_SHOWN else ""
    return f"this run lacks {', '.join(absent[:MOST_SHOWN])}{more}"


def _title(number: int, published: Published, grid: Grid, decision: Decision) -> str:
    finding = published.findings[number - 1]
    title = f"Finding {number}. {finding.claim}: {decision.outcome}"
    if decision.outcome == NOT_TESTED:
        title += f", as {_why_not_tested(finding, published.versions, grid, decision)}"
    return title


def finding_lines(published: Published, grid: Grid) -> Iterator[Block]:
    """Yield one line for each finding."""
    for number, finding in enumerate(published.findings, 1):
        decision = decide(finding, published.versions, grid)
        yield Paragraph(f"{_title(number, published, grid, decision)}.")


def findings_section(published: Published, grid: Grid) -> Iterator[Block]:
    if published.findings:
        yield Heading("The survey's findings, on this run")
        yield Paragraph(
            "Each finding says that one solution is faster than another, and is tested on every "
            "size. In one turn, both run back to back on the same test. The ratio is the second "
            "solution's time divided by the first's, as a median over the turns. A comparison is "
            "decided when the ratio is over 5% from 1 and its whole interval is over 2.5% from 1. "
            "Short times must also differ by about half a millisecond. "
            "A finding fails if a single comparison contradicts it."
        )
    for number, finding in enumerate(published.findings, 1):
        decision = decide(finding, published.versions, grid)
        title = _title(number, published, grid, decision)
        if decision.outcome == NOT_TESTED:
            yield Paragraph(f"{title}.")
            continue
        yield from (_table(title, decision), Paragraph(_tally(decision)))
        if finding.caveat and decision.outcome not in (HOLDS, HOLDS_IN_PART):
            yield Paragraph(finding.caveat)
