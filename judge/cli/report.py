import sys
from pathlib import Path
from typing import Annotated

import typer

from judge.common.errors import UsageError
from judge.common.files import write_file
from judge.reports import Form, render

EXAMPLES = """
polyjudge tables --quick
polyjudge report results/results.json --format html --out report.html
"""


def report(
    results: Annotated[
        Path,
        typer.Argument(
            metavar="RESULTS.json", help="A file saved by `tables`, or by another command's --json."
        ),
    ],
    form: Annotated[
        Form,
        typer.Option(
            "--format",
            help="md, latex and html give the whole report. csv has a line for each run, and cells "
            "a CSV line for each cell of the tables. svg and png plot time against size.",
        ),
    ] = Form.MARKDOWN,
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Write to this file. [default: standard output]"),
    ] = None,
) -> None:
    """Turn saved results into Markdown, LaTeX, CSV, HTML or a plot.

    It runs no solution.
    """
    from judge.results import load_results

    loaded = load_results(results)
    if out is not None and out.exists() and out.samefile(results):
        raise UsageError(f"--out {out} would overwrite the results; choose another name")
    if out is None and form == Form.PNG and sys.stdout.isatty():
        raise UsageError("a terminal cannot show a PNG, so --format png needs --out FILE")
    if out is None:
        sys.stdout.buffer.write(render(loaded, form))
        sys.stdout.buffer.flush()
    else:
        write_file(out, render(loaded, form))
