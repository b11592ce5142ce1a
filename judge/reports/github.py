"""This module reports the gate's findings to GitHub: as a job's summary, and as annotations."""

from collections.abc import Iterator, Mapping, Sequence

from judge.common.console import printable
from judge.common.units import format_bytes
from judge.reports.checks import INDENT, MOST_DETAIL_LINES, findings
from judge.reports.document import Heading, Paragraph, Table, Text, texts
from judge.reports.markdown import render_blocks
from judge.results import Figures, Verdict
from judge.results.checks import Check, Outcome

MOST_CHANGED = 3  # files that are named in one row
_HEADER = ["File", "Verdict", "Before", "After", "Ratio", "Memory", "Of the limit", "Changed"]


def _verdict(checks: Sequence[Check]) -> str:
    """Return a solution's verdict and outcomes, as in `AC, same` or `FAIL: WA`."""
    of_tests = [check for check in checks if check.outcome is None]
    words = [check.outcome.value for check in checks if check.outcome]
    if failed := next((check for check in of_tests if check.has_failed), None):
        verdict = failed.detail.partition(":")[0]
        words.insert(0, verdict if verdict in Verdict.__members__ else "not as expected")
    elif of_tests:
        words.insert(0, "passed" if any(": " in x.detail for x in of_tests) else "AC")
    mark = "FAIL: " if any(check.has_failed for check in checks) else ""
    return mark + ", ".join(dict.fromkeys(words))


def _row(checks: Sequence[Check], figures: Figures) -> list[Text]:
    def milliseconds(seconds: float | None) -> str:
        return "" if seconds is None else f"{seconds * 1000:.0f} ms"

    changed = figures.changed[:MOST_CHANGED]
    if more := len(figures.changed) - len(changed):
        changed.append(f"and {more} more")
    return texts(
        figures.solution,
        _verdict(checks),
        milliseconds(figures.baseline_seconds),
        milliseconds(figures.seconds),
        "" if figures.ratio is None else f"{figures.ratio:.2f}",
        format_bytes(figures.memory_bytes) if figures.memory_bytes else "",
        "" if figures.share_of_limit is None else f"{figures.share_of_limit:.0%}",
        ", ".join(changed),
    )


def _table(checks: Sequence[Check], figures: Sequence[Figures]) -> Table:
    """Return a row for each solution, failures first. Those that were only skipped are left out."""
    known, by_solution = {x.solution: x for x in figures}, dict[str, list[Check]]()
    for check in sorted(checks, key=lambda check: not check.has_failed):
        if check.outcome != Outcome.UNCHANGED or check.solution in known:
            by_solution.setdefault(check.solution, []).append(check)
    rows = [_row(x, known.get(name) or Figures(solution=name)) for name, x in by_solution.items()]
    return Table("Times are of one heavy test", _HEADER, rows, prose=(1, len(_HEADER) - 1))


def _code_block(lines: Sequence[str]) -> str:
    return "".join(f"{INDENT}{x}\n" for line in lines for x in printable(line).split("\n"))


def job_summary(
    opening: Sequence[str],
    checks: Sequence[Check],
    figures: Sequence[Figures],
    commands: Mapping[str, str],
    size: int,
) -> str:
    """Return Markdown of at most `size` bytes: the failures, and then a table of all that ran.

    `opening` is the headline and any notes. `commands` has the one that repeats each solution.
    """
    parts = [render_blocks([Heading(opening[0]), *map(Paragraph, opening[1:])])]
    for check, words in (x for x in findings(checks) if x[0].has_failed):
        command = [f"$ {commands[check.solution]}"] if check.solution in commands else []
        lines = [*command, *words.split("\n")[: MOST_DETAIL_LINES + 1]]
        parts += [render_blocks([Paragraph(f"FAIL {check.solution}")]), _code_block(lines)]
    if (table := _table(checks, figures)).rows:
        parts.append(render_blocks([table]))
    data, end = "\n".join(parts).encode(), "\n\nThe log has the rest.\n"
    if len(data) <= size:
        return data.decode()
    if size <= len(end):
        return ""
    return data[: size - len(end)].rpartition(b"\n")[0].decode() + end


def _escaped(text: str, reserved: str = "") -> str:
    for character in "%\n" + reserved:
        text = text.replace(character, f"%{ord(character):02X}")
    return text


def annotations(checks: Sequence[Check], files: Mapping[str, str]) -> Iterator[str]:
    """Yield a line for the log that has GitHub show each failure on its file.

    `files` has each solution's path from the repository's root.
    """
    for check, words in (x for x in findings(checks) if x[0].has_failed):
        properties = {"file": files.get(check.solution), "title": check.solution}
        place = ",".join(f"{x}={_escaped(printable(v), ':,')}" for x, v in properties.items() if v)
        message = "\n".join(words.split("\n")[: MOST_DETAIL_LINES + 1])
        yield f"::error {place}::{_escaped(printable(message))}"
