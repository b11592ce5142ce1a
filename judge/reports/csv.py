"""This module writes the runs, or the cells of the tables, as CSV."""

import csv
import io

from judge.common.console import printable
from judge.results import Results, Run
from judge.results.grid import Grid

_TEST_FIELDS = ("row", "size", "time_limit", "memory_limit")
# A new column goes last, so that no released column moves.
_LAST_FIELDS = ("stderr", "instructions", "turn", "score", "is_partial", "shared_seconds", "ending")
_RUN_FIELDS = [name for name in Run.model_fields if name not in _LAST_FIELDS]


def _not_a_formula(value: object) -> object:
    """Put an apostrophe before any text that a spreadsheet could otherwise run as a formula."""
    if not isinstance(value, str):
        return value
    text = printable(value)
    is_formula = (
        text.lstrip().startswith(tuple("=+-@\uff1d\uff0b\uff0d\uff20")) or text[:1].isspace()
    )
    return f"'{text}" if is_formula else text


def render(results: Results) -> str:
    """Return runs.csv, which has a line for each run."""
    buffer, tests = io.StringIO(), Grid(results).tests
    # All text is quoted, so that a spreadsheet that splits at semicolons finds no new cell in it.
    writer = csv.writer(buffer, quoting=csv.QUOTE_NONNUMERIC)
    csv.writer(buffer).writerow([*_RUN_FIELDS, *_TEST_FIELDS, *_LAST_FIELDS])
    for run in results.runs:
        parts = (run, _RUN_FIELDS), (tests[run.test], _TEST_FIELDS), (run, _LAST_FIELDS)
        writer.writerow(
            _not_a_formula(getattr(part, name)) for part, names in parts for name in names
        )
    return buffer.getvalue()


def render_cells(results: Results) -> str:
    """Return cells.csv, which has a line for each cell of the tables that has a time."""
    buffer = io.StringIO()
    csv.writer(buffer).writerow(["solution", "row", "seconds", "low", "high", "runs"])
    writer = csv.writer(buffer, quoting=csv.QUOTE_NONNUMERIC)
    for (solution, row), cell in Grid(results).cells.items():
        if cell.seconds is not None:
            times = (float(f"{seconds:.6g}") for seconds in (cell.seconds, cell.low, cell.high))
            writer.writerow([_not_a_formula(solution), _not_a_formula(row), *times, cell.runs])
    return buffer.getvalue()
