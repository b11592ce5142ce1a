"""This module reports what `history` found: each solution's time at each commit.

A gap is a commit at which the solution has no time, because it failed other than by TLE.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import takewhile

from judge.common.measure import Measure
from judge.common.units import format_limit, format_seconds
from judge.reports.document import Block, Heading, Paragraph, Table, Text, outcome_tone, texts
from judge.results import Verdict
from judge.results.checks import Outcome
from judge.results.history import Point, Step, Timeline

PLOT_WIDTH, CAUSE_WIDTH = 25, 160


def _ratio(step: Step) -> str:
    if step.ratio is None:
        return "(far over the limit)"
    interval = " ({:.2f} to {:.2f})".format(*step.interval) if step.interval else " (no interval)"
    return f"{step.ratio:.2f}x{interval}"


def _plotted(point: Point, timeline: Timeline) -> str:
    """Return a text plot of one point: `o` at its figure, `=` on its interval, `|` at the limit."""
    top, line = timeline.top_of_scale, ["."] * PLOT_WIDTH

    def column(figure: float) -> int:
        return min(round(figure / top * (PLOT_WIDTH - 1)), PLOT_WIDTH - 1)

    if top and timeline.time_limit and timeline.time_limit <= top:
        line[column(timeline.time_limit)] = "|"
    if point.figure:
        for at in range(column(point.low), column(point.high) + 1):
            line[at] = "="
        line[column(point.figure)] = "o"
    elif point.verdict == Verdict.TLE:
        line[-1] = ">"
    return "" if point.is_gap else "".join(line)


def _row(point: Point, timeline: Timeline) -> list[Text]:
    figure, change = str(point.verdict), Text("gap" if point.is_gap else "", "muted")
    if point.figure is not None:
        is_timed = timeline.measure == Measure.TIME
        figure = format_seconds(point.figure) if is_timed else f"{point.figure:,.0f}"
    if step := point.step:
        where = f" on {step.test}" if step.test != timeline.test and step.tests == 1 else ""
        change = Text(f"{step.outcome} {_ratio(step)}{where}", outcome_tone(step.outcome))
    return [
        *texts(point.commit[:8], figure, _plotted(point, timeline)),
        change,
        Text(point.subject),
    ]


def _table(timeline: Timeline) -> Table:
    title, top = f"On test {timeline.test}", timeline.top_of_scale
    if limit := timeline.time_limit:
        title += f"; the limit is {format_limit(limit)}" + (" (|)" if limit <= top else "")
    scale = f"0 to {format_seconds(top) if limit else f'{top:,.0f}'}" if top else ""
    header = ["Commit", timeline.measure.capitalize(), scale, "Step", "Subject"]
    return Table(title, header, [_row(x, timeline) for x in timeline.points], prose=(2, 3, 4))


def _cause(point: Point) -> str:
    """Return one short line that says why the solution failed at this commit."""
    lines = point.cause.splitlines() or [""]
    line = next((x for x in lines if point.verdict == Verdict.CE and "error" in x), lines[0])
    if point.verdict == Verdict.RE and len(lines) > 1:
        line += f": {lines[-1].strip()}"
    return line if len(line) <= CAUSE_WIDTH else "..." + line[-CAUSE_WIDTH:]


def _gaps(timeline: Timeline) -> Iterator[Block]:
    by_cause: dict[str, list[str]] = {}
    for point in timeline.points:
        if point.is_gap:
            by_cause.setdefault(_cause(point), []).append(point.commit[:8])
    for cause, commits in by_cause.items():
        yield Paragraph(f"gap at {', '.join(commits)}: {cause}")


def _first_slower(timeline: Timeline) -> Iterator[Block]:
    """Yield the commit that `--find` ended at, if any, and any reason to doubt it."""
    before = list(takewhile(lambda x: x.commit != timeline.first_slower, timeline.points))
    if len(before) == len(timeline.points):
        return
    point = timeline.points[len(before)]
    yield Paragraph(f"first slower: {point.commit[:8]} {point.subject}")
    if gaps := [x.commit[:8] for x in takewhile(lambda x: x.is_gap, reversed(before))]:
        yield Paragraph(
            "It follows a gap (commits that could not be timed), so the cause may also be in "
            f"{', '.join(gaps)}."
        )
    if point.step is None or point.step.outcome != "slower":
        yield Paragraph(
            "No single commit is clearly to blame: the total slowdown passed the threshold at this "
            "commit, but it is not clearly slower than its parent. Run without --find to see "
            "every step."
        )


def _verdict(timeline: Timeline) -> str:
    """Return a solution's heading: its outcome, and its ratio from the range's start to its end."""
    words = f"{timeline.solution}: {timeline.outcome}"
    if (whole := timeline.whole) and (right := [x for x in timeline.points if not x.is_gap]):
        ends = f"{whole.since[:8]} to {right[-1].commit[:8]}"
        where = f"test {whole.test}" if whole.tests == 1 else f"the {whole.tests} heaviest tests"
        return f"{words}: {_ratio(whole)} from {ends}, on {where}"
    return f"{words}: {timeline.note}" if timeline.note else words


def _solution_section(timeline: Timeline) -> Iterator[Block]:
    yield (Heading if timeline.points else Paragraph)(_verdict(timeline))
    yield from [_table(timeline)] if timeline.points else ()
    yield from _gaps(timeline)
    if timeline.added and timeline.points:
        yield Paragraph(f"It was added in {timeline.added[:8]}, after the start of the range.")
    if timeline.outside:
        places = ", ".join(timeline.outside)
        yield Paragraph(
            f"not compared: {places} is outside the repository, so every version uses today's copy"
        )
    yield from _first_slower(timeline)


def history_section(title: str, timelines: Sequence[Timeline]) -> Iterator[Block]:
    """Yield a heading that counts the outcomes, and then a part for each solution.

    An unchanged solution has no part, unless something was left out of its comparison.
    """
    counts = Counter(timeline.outcome for timeline in timelines)
    counts[Outcome.NOT_COMPARED] += sum(x.is_partial and not x.note for x in timelines)
    tally = [f"{counts[outcome]} {outcome}" for outcome in Outcome if counts[outcome]]
    if gaps := sum(point.is_gap for timeline in timelines for point in timeline.points):
        tally.append(f"{gaps} gaps" if gaps > 1 else "1 gap")
    yield Heading(f"polyjudge history {title}: {', '.join(tally)}")
    order = list(Outcome)
    for timeline in sorted(timelines, key=lambda x: (not x.points, order.index(x.outcome))):
        if timeline.outcome != Outcome.UNCHANGED or timeline.is_partial:
            yield from _solution_section(timeline)
