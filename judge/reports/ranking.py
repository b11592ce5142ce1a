"""Rankings: of many solutions by tests passed and time, and of one among the built-ins."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from judge.common.units import format_limit, format_seconds
from judge.reports.document import Block, Heading, Table, Text, texts
from judge.reports.grid import Grid
from judge.reports.times import tone_of
from judge.results import Run, Verdict
from judge.results.estimates import estimate
from judge.results.ratios import in_turns


class Score(NamedTuple):
    name: str
    passed: int  # tests, in every repeat
    seconds: float  # over those tests
    failure: Run | None


def _seconds(runs: Sequence[Run]) -> float:
    return estimate([run.cpu_seconds or 0 for run in runs]).seconds


def _score(grid: Grid, name: str) -> Score:
    by_test = [runs for test in grid.tests if (runs := grid.runs[name, test])]
    passed = [runs for runs in by_test if all(run.verdict == Verdict.AC for run in runs)]
    failures = (run for runs in by_test for run in runs if run.verdict != Verdict.AC)
    seconds = sum(_seconds(runs) for runs in passed)
    return Score(name, len(passed), seconds, next(failures, None))


def ranking_section(grid: Grid) -> Iterator[Block]:
    scores = sorted(
        (_score(grid, name) for name in grid.solutions), key=lambda s: (-s.passed, s.seconds)
    )
    rows, places = [], dict[tuple[int, float], int]()
    for index, (name, passed, seconds, failure) in enumerate(scores, 1):
        place, time = places.setdefault((passed, seconds), index), format_seconds(seconds)
        row = texts(str(place), name, f"{passed}/{len(grid.tests)}", time if passed else "-")
        words = f"{failure.verdict} on {failure.test}" if failure else ""
        rows.append([*row, Text(words, tone_of(failure.verdict) if failure else "plain")])
    yield Heading("Ranking")
    header = ["Rank", "Solution", "Passed", "CPU time", "First failure"]
    yield Table("By tests passed, then by the time on those tests", header, rows, prose=(1, 4))


def _against(own: Sequence[Run], runs: Sequence[Run], limit: float) -> tuple[float, list[str]]:
    """Return what a solution is ranked by, and its figures beside the submission's."""
    failed = next((run.verdict for run in runs if run.verdict != Verdict.AC), None)
    if failed:
        words = f">{format_limit(limit)}" if failed == Verdict.TLE else failed.value
        return float("inf"), [words, "", "", str(len(runs))]
    times, seconds = in_turns(own, runs), format_seconds(_seconds(runs))
    if runs is own or not times.ratios:
        return 1.0, [seconds, "", "", str(len(runs))]
    low, high = times.interval() or (0, 0)
    interval = f"{low:.2f} to {high:.2f}" if high else "none"
    remark = {"unclear": ", too close to call", "same": ", the same"}.get(times.outcome(), "")
    return times.ratio, [seconds, f"{times.ratio:.2f}x", interval + remark, str(len(runs))]


def against_rivals(runs: Sequence[Sequence[Run]], limit: float) -> Table:
    """Rank the first solution's runs among the others', all taken in turns on one test."""
    own, rows, rank = runs[0], [], 0
    ranked = sorted(((*_against(own, x, limit), x) for x in runs), key=lambda entry: entry[0])
    for place, (_, figures, theirs) in enumerate(ranked, 1):
        name = Text(f"{place:>2}. {theirs[0].solution}", "good" if theirs is own else "plain")
        rows.append([name, *texts(*figures)])
        rank = place if theirs is own else rank
    title = f"Rank {rank} of {len(runs)} on {own[0].test}, by ratios taken in turns"
    return Table(title, ["Solution", "CPU time", "Against yours", "Interval", "Runs"], rows)
