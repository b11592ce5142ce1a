"""This module tests a paper's findings, each of the form "A is faster than B", on our runs."""

from collections.abc import Iterator
from typing import NamedTuple

from judge.reports.document import Block, Heading, Paragraph, Table, Text, Tone, texts
from judge.reports.grid import Cell, Grid
from judge.results import Finding, Published, Results, Verdict
from judge.results.ratios import PairedTimes, in_turns

MOST_SHOWN = 6
HOLDS, HOLDS_IN_PART, FAILS = "holds", "holds as far as it was tested", "fails"
TOO_CLOSE, NOT_TESTED = "too close to call", "not tested"


class Evidence(NamedTuple):
    """This compares two solutions on one row. The finding says that the first is faster."""

    row: str
    names: tuple[str, str]
    faster: Cell
    slower: Cell
    times: PairedTimes  # a cell with TLE has its lower bound in place of a time

    @property
    def timed(self) -> list[str]:
        """Return the names of those of the two solutions that have a time on this row."""
        cells = self.faster, self.slower
        return [name for name, cell in zip(self.names, cells, strict=True) if cell.seconds]

    @property
    def agrees(self) -> bool:
        return bool(self.faster.seconds) and self.times.outcome() == "slower"

    @property
    def contradicts(self) -> bool:
        return bool(self.slower.seconds) and self.times.outcome() == "faster"

    @property
    def figures(self) -> list[str]:
        """Return the ratio, its interval and the number of turns, as the table shows them."""
        if not self.times.ratios:
            return ["-", "none", "0"]
        ratio, interval = f"{self.times.ratio:.2f}", self.times.interval()
        low, high = (f"{end:.2f}" for end in interval or (0, 0))
        if not self.slower.seconds:
            ratio, words = f">{ratio}", f"over {low}"
        elif not self.faster.seconds:
            ratio, words = f"<{ratio}", f"under {high}"
        else:
            words = f"{low} to {high}"
        return [ratio, words if interval else "none", str(len(self.times.ratios))]


class Decision(NamedTuple):
    """A decision says whether a finding holds, and which comparisons show it."""

    outcome: str
    deciding: list[Evidence]  # in rising order of ratio, so the worst for the finding is first
    compared: int  # how many pairs of cells were compared
    not_compared: int  # how many were not, as a solution failed or was not run

    @property
    def in_doubt(self) -> list[Evidence]:
        """Return the comparisons in which more runs could still change the outcome."""
        is_open = self.outcome in (TOO_CLOSE, NOT_TESTED)
        return [x for x in self.deciding if is_open and x.times.outcome() == "unclear"]


def _evidence(grid: Grid, row: str, a: str, b: str) -> Evidence:
    """Compare `a` with `b` on a row. At least one of them must have a time there."""
    faster, slower = grid.cells[a, row], grid.cells[b, row]
    first, second = ([r for x in grid.rows[row] for r in grid.runs[y, x.name]] for y in (a, b))
    if faster.seconds and slower.seconds:
        return Evidence(row, (a, b), faster, slower, in_turns(first, second))
    timed, late = (first, slower) if faster.seconds else (second, faster)
    bound = {"cpu_seconds": (late.at_least or 0) * grid.rows[row][0].cases}
    bounds = [run.model_copy(update=bound) for run in timed]
    times = in_turns(timed, bounds) if faster.seconds else in_turns(bounds, timed)
    return Evidence(row, (a, b), faster, slower, times)


def _pairs(finding: Finding, versions: list[str]) -> list[tuple[str, str]]:
    """Return the finding's pairs of solutions. A `*` stands for each of the `versions` in turn."""
    names = (
        (a.replace("*", v), b.replace("*", v)) for v in versions or [""] for a, b in finding.pairs
    )
    return list(dict.fromkeys(names))


def decide(finding: Finding, versions: list[str], grid: Grid) -> Decision:
    """Test the finding on each row, for each pair of solutions that it names."""
    everything, not_compared = [], 0
    for a, b in _pairs(finding, versions):
        for row in grid.rows:
            cells = [grid.cells.get((name, row), Cell(Verdict.SKIP)) for name in (a, b)]
            if not all(cell.at_least for cell in cells):
                not_compared += 1
            elif sum(cell.seconds is not None for cell in cells) > finding.both_must_finish:
                everything.append(_evidence(grid, row, a, b))
    everything.sort(key=lambda pair: pair.times.ratio if pair.times.ratios else 1)
    against = [pair for pair in everything if pair.contradicts]
    close = [pair for pair in everything if not pair.agrees]
    if not any(pair.times.ratios for pair in everything):
        outcome = NOT_TESTED
    elif against or close:
        outcome = FAILS if against else TOO_CLOSE
    else:
        outcome = HOLDS_IN_PART if not_compared else HOLDS
    return Decision(outcome, against or close or everything, len(everything), not_compared)


def needs_more_runs(results: Results) -> bool:
    """Tell whether some finding is too close to call, and more runs could decide it."""
    if (published := results.published) is None:
        return False
    grid = Grid(results)
    decisions = (decide(finding, published.versions, grid) for finding in published.findings)
    return any(x.outcome == TOO_CLOSE and x.in_doubt for x in decisions)


def _table(title: str, decision: Decision) -> Table:
    tones: dict[str, Tone] = {FAILS: "bad", HOLDS: "good"}
    tone = tones.get(decision.outcome, "plain")
    rows = [
        [*texts(pair.row, *pair.names), *(Text(figure, tone) for figure in pair.figures)]
        for pair in decision.deciding[:MOST_SHOWN]
    ]
    header = ["Size", "Said to be faster", "Said to be slower", "Ratio", "Interval", "Turns"]
    return Table(title, header, rows)


def _tally(decision: Decision) -> str:
    """Return the sentence under a finding's table, which counts its comparisons."""
    outcome, deciding, compared, not_compared = decision
    kind = {FAILS: "contradict it", TOO_CLOSE: "are undecided"}.get(outcome, "agree")
    which = "clearest" if outcome == FAILS else "narrowest"
    shown = f"; the {MOST_SHOWN} {which} are shown" * (len(deciding) > MOST_SHOWN)
    lacking = f" In {not_compared} more, a solution failed or was not run." * bool(not_compared)
    return f"{len(deciding)} of {compared} comparisons {kind}{shown}.{lacking}"


def _why_not_tested(finding: Finding, versions: list[str], grid: Grid, decision: Decision) -> str:
    pairs = _pairs(finding, versions)
    if decision.compared:
        return "the solutions that it compares never ran back to back"
    if any(a in grid.solutions and b in grid.solutions for a, b in pairs):
        return "the solutions that it compares failed or were over the limit"
    names = dict.fromkeys(name for pair in pairs for name in pair)
    if len(names) > 2 and versions and not names.keys() & set(grid.solutions):
        return f"it concerns only solutions that were not run, of versions {', '.join(versions)}"
    absent = [name for name in names if name not in grid.solutions]
    more = f" and {len(absent) - MOST_SHOWN} more" * (len(absent) > MOST_SHOWN)
    return f"this run lacks {', '.join(absent[:MOST_SHOWN])}{more}"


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
        title = f"Finding {number}. {finding.claim}: {decision.outcome}"
        if decision.outcome == NOT_TESTED:
            why = _why_not_tested(finding, published.versions, grid, decision)
            yield Paragraph(f"{title}, as {why}.")
            continue
        yield from (_table(title, decision), Paragraph(_tally(decision)))
        if finding.caveat and decision.outcome in (FAILS, TOO_CLOSE):
            yield Paragraph(finding.caveat)
