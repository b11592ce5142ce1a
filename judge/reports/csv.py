"""The runs as CSV, one on each line; and likewise the cells of the tables."""

import csv
import io

from judge.common.console import printable
from judge.reports.grid import Grid
from judge.results import Results, Run

_TEST_FIELDS = ("row", "size", "time_limit", "memory_limit")
_LAST_FIELDS = (
    "stderr",
    "instructions",
    "turn",
    "score",
    "is_partial",
)  # a new column goes last, so that none moves
_RUN_FIELDS = [name for name in Run.model_fields if name not in _LAST_FIELDS]


def _inert(value: object) -> object:
    """A spreadsheet takes what starts with an apostrophe as text, never as a formula."""
    if not isinstance(value, str):
        return value
    text = printable(value)
    is_formula = (
        text.lstrip().startswith(tuple("=+-@\uff1d\uff0b\uff0d\uff20")) or text[:1].isspace()
    )
    return "'" * is_formula + text


def render(results: Results) -> str:
    buffer, tests = io.StringIO(), Grid(results).tests
    # All text is quoted, so that a spreadsheet that splits at semicolons finds no new cell in it.
    writer = csv.writer(buffer, quoting=csv.QUOTE_NONNUMERIC)
    csv.writer(buffer).writerow([*_RUN_FIELDS, *_TEST_FIELDS, *_LAST_FIELDS])
    for run in results.runs:
        parts = (run, _RUN_FIELDS), (tests[run.test], _TEST_FIELDS), (run, _LAST_FIELDS)
        writer.writerow(_inert(getattr(part, name)) for part, names in parts for name in names)
    return buffer.getvalue()


def render_cells(results: Results) -> str:
    """Return a line for each cell that has a time."""
    buffer = io.StringIO()
    csv.writer(buffer).writerow(["solution", "row", "seconds", "low", "high", "runs"])
    writer = csv.writer(buffer, quoting=csv.QUOTE_NONNUMERIC)
    for (solution, row), cell in Grid(results).cells.items():
        if cell.seconds is not None:
            times = (float(f"{seconds:.6g}") for seconds in (cell.seconds, cell.low, cell.high))
            writer.writerow([_inert(solution), _inert(row), *times, cell.runs])
    return buffer.getvalue()
