import sys
from pathlib import Path
from typing import Annotated

import typer

from judge.common.errors import UsageError
from judge.common.files import STANDARD_OUTPUT, write_file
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
    later: Annotated[
        Path | None,
        typer.Argument(metavar="[B.json]", help="A second run, to be shown beside the first."),
    ] = None,
    form: Annotated[
        Form,
        typer.Option(
            "--format",
            help="md, latex and html give the whole report. csv has a line for each run, and cells "
            "a CSV line for each cell of the tables. "
            "svg and png hold all the plots, and pdf has a page for each.",
        ),
    ] = Form.MARKDOWN,
    plain: Annotated[
        bool,
        typer.Option(
            "--plain",
            help="With latex, give only the tables, with labels and bare times, for \\input.",
        ),
    ] = False,
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Write to this file. [default: standard output]"),
    ] = None,
) -> None:
    """Turn saved results into Markdown, LaTeX, CSV, HTML or a plot.

    It runs no solution.
    """
    from judge.results import load_results

    if plain and form != Form.LATEX:
        raise UsageError("--plain goes with --format latex")
    loaded, other = load_results(results), load_results(later) if later else None
    if out is not None and out.exists() and any(map(out.samefile, filter(None, (results, later)))):
        raise UsageError(f"--out {out} would overwrite the results; choose another name")
    if out is None and form in (Form.PNG, Form.PDF) and sys.stdout.isatty():
        raise UsageError(f"a terminal cannot show a {form.name}, so it needs --out FILE")
    write_file(out or STANDARD_OUTPUT, render(loaded, form, other, plain))
