"""This package renders a results file as a report: text, tables and plots.

`sections.report` decides what a report says, as a list of `document.Block`s. The modules
`terminal`, `markdown`, `latex` and `html` each render those blocks.
"""

from enum import StrEnum
from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from judge.results import Results


class Form(StrEnum):
    """A form is a file format that a report can have. Its value is its name on the command line."""

    MARKDOWN = "md"
    LATEX = "latex"
    CSV = "csv"
    CELLS = "cells"
    HTML = "html"
    SVG = "svg"
    PNG = "png"
    PDF = "pdf"


def render(
    results: "Results", form: Form, later: "Results | None" = None, is_plain: bool = False
) -> bytes:
    """Return the report in this form, or with `later` that of two runs side by side.

    `is_plain` is for LaTeX. Only the form's own module is imported, as some load slowly.
    """
    from judge.reports import csv, latex, sections, two_runs

    shown = two_runs.merged(results, later) if later else results
    if form in (Form.SVG, Form.PNG, Form.PDF):
        from judge.reports.plots import times_figure

        return times_figure(shown, form.value)
    if form in (Form.CSV, Form.CELLS):
        return (csv.render if form == Form.CSV else csv.render_cells)(shown).encode()
    blocks = two_runs.side_by_side(results, later) if later else sections.report(results)
    module = import_module(f"judge.reports.{form.name.lower()}")
    text: str = latex.plain_tables(blocks) if is_plain else module.render(blocks, shown)
    return text.encode()
