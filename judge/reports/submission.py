"""These functions format what `submit` prints: a line for each test, and then the verdict."""

import sys
import textwrap
from collections.abc import Mapping, Sequence

from judge.common.console import is_lively, one_line, printable
from judge.common.text import both_ends
from judge.common.units import format_bytes, format_seconds
from judge.results import Run, Verdict
from judge.results.scores import Total

SHOWN_LINES, SHOWN_CHARACTERS = 5, 1000  # the lines from each end of a text; a line's length
PRINTED_LINES = 100  # from each end, with --verbose


def _verdict(verdict: Verdict) -> str:
    colour = 32 if verdict == Verdict.AC else 31
    return f"\x1b[1;{colour}m{verdict:<3}\x1b[0m" if is_lively(sys.stdout) else f"{verdict:<3}"


def run_lines(runs: Sequence[Run], name_width: int) -> str:
    """Return the text for the last of the runs. A repeated long message becomes "as above"."""
    run, before = runs[-1], runs[-2].message if len(runs) > 1 else ""
    time = format_seconds(run.cpu_seconds) if run.cpu_seconds else "-"
    memory = format_bytes(run.memory_bytes or 0) if run.cpu_seconds else "-"
    first, _, rest = printable(run.message).partition("\n")
    line = f"{one_line(run.test):<{name_width}}  {_verdict(run.verdict)}  {time:>7}  {memory:>9}  "
    if rest and run.message == before:
        return line + "as above"
    return f"{line}{first}\n{textwrap.indent(rest, '    ')}".rstrip()


def score_lines(totals: Mapping[str, Total]) -> str:
    """Return the score of each subtask and of the whole, if the problem has scores."""
    whole, groups = (
        totals.get(""),
        {x: total for x, total in totals.items() if x and total.most != 0},
    )
    lines = [f"{one_line(name)}: {total}" for name, total in groups.items() if len(groups) > 1]
    if whole:
        lines.append(f"Score: {whole}")
    return "".join(f"\n{line}" for line in lines)


def closing_line(
    runs: Sequence[Run], is_short_of_full_marks: bool = False, left_out: int = 0
) -> str:
    """Return the overall verdict, with the first failed test or else the peak time and memory.

    `left_out` is the number of tests that were not chosen.
    """
    failed = [run for run in runs if run.verdict != Verdict.AC]
    usual = Verdict.WA if is_short_of_full_marks else Verdict.AC
    verdict = _verdict(failed[0].verdict if failed else usual).replace(" ", "")
    parts = [f"{verdict}: {len(runs) - len(failed)} of {len(runs)} tests passed"]
    if failed:
        parts.append(f"the first to fail is {one_line(failed[0].test)}")
    elif is_short_of_full_marks:
        parts[0] += ", but with less than full marks"
    elif runs[0].cpu_seconds is None:
        parts.append("with --debug, time and memory are not judged")
    else:
        time = format_seconds(max(run.cpu_seconds or 0 for run in runs))
        parts.append(
            f"at most {time} and {format_bytes(max(run.memory_bytes or 0 for run in runs))}"
        )
    if stopped := sum(run.inferred for run in runs):
        parts.append(f"--fail-fast left {stopped} not run")
    if left_out:
        parts.append(f"--only left out {left_out} more")
    return f"\n{'; '.join(parts)}\n"


def printed_lines(text: str) -> str:
    """Return what a run has printed besides its answer, indented to go under its line."""
    return textwrap.indent(printable(both_ends(text, PRINTED_LINES, SHOWN_CHARACTERS)), "    ")


def case_lines(parts: dict[str, bytes], stderr: str) -> str:
    """Return the start and end of each part under its title, and then any standard error."""
    texts = {title: data.decode(errors="backslashreplace") for title, data in parts.items()}
    shown = {
        x: both_ends(text, SHOWN_LINES, SHOWN_CHARACTERS) or "(nothing)"
        for x, text in texts.items()
    }
    shown |= {"Standard error": stderr} if stderr else {}
    return "".join(
        f"\n{x}:\n{textwrap.indent(printable(text), '    ')}\n" for x, text in shown.items()
    )


def first_failure_lines(
    run: Run, data: bytes, outputs: tuple[bytes, bytes] | None, source: str
) -> str:
    """Return a failed test's input, its expected and actual outputs, and its standard error.

    `outputs` is None for an interactive test, and `source` is the answer's file, if any. A long
    input and its outputs are left out, since a few lines of them would tell nothing.
    """
    if not run.has_started:
        return ""
    expected = f"Expected, from {one_line(source)}" if source else "Expected, as computed"
    parts = {"Input": data} | ({expected: outputs[0], "Got": outputs[1]} if outputs else {})
    parts = parts if len(data) <= SHOWN_CHARACTERS else {}
    # The message of an RE already has the standard error.
    text = case_lines(parts, "" if run.verdict == Verdict.RE else run.stderr)
    return text and f"\nThe first test to fail, {one_line(run.test)}:\n{text}"
