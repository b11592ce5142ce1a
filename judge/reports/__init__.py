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


def render(results: "Results", form: Form) -> bytes:
    """Return the report in this form. Only that form's module is imported, as some load slowly."""
    if form in (Form.SVG, Form.PNG):
        from judge.reports.plots import times_figure

        return times_figure(results, form.value)
    if form == Form.CELLS:
        from judge.reports.csv import render_cells

        return render_cells(results).encode()
    text: str = import_module(f"judge.reports.{form.name.lower()}").render(results)
    return text.encode()
