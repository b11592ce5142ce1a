"""Results in, text out. Every form renders the same `document.Block`s, made by `sections`."""

from enum import StrEnum
from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from judge.results import Results


class Form(StrEnum):
    MARKDOWN = "md"
    LATEX = "latex"
    CSV = "csv"
    CELLS = "cells"
    HTML = "html"
    SVG = "svg"
    PNG = "png"


def render(results: "Results", form: Form) -> bytes:
    if form in (Form.SVG, Form.PNG):
        from judge.reports.plots import times_figure

        return times_figure(results, form.value)
    if form == Form.CELLS:
        from judge.reports.csv import render_cells

        return render_cells(results).encode()
    text: str = import_module(f"judge.reports.{form.name.lower()}").render(results)
    return text.encode()
