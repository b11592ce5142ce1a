import sys
from pathlib import Path
from typing import Annotated

import typer

from judge.common.errors import UsageError
from judge.common.files import write_file
from judge.reports import Form, render


def report(
    results: Annotated[Path, typer.Argument(metavar="RESULTS.json")],
    form: Annotated[
        Form,
        typer.Option(
            "--format", help="csv has the runs, cells the tables' cells; svg and png are the plot."
        ),
    ] = Form.MARKDOWN,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="By default, standard output.")
    ] = None,
) -> None:
    """Render saved results again."""
    from judge.results import load_results

    loaded = load_results(results)
    if out is not None and out.exists() and out.samefile(results):
        raise UsageError(f"--out {out} would overwrite the results")
    if out is None and form == Form.PNG and sys.stdout.isatty():
        raise UsageError("--format png needs --out FILE")
    if out is None:
        sys.stdout.buffer.write(render(loaded, form))
        sys.stdout.buffer.flush()
    else:
        write_file(out, render(loaded, form))
