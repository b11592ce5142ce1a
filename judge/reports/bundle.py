"""This module saves a report in every form, all in one folder."""

from pathlib import Path

from judge.common.files import write_file
from judge.reports import Form, render
from judge.results import Results

FILE_NAMES = {
    Form.MARKDOWN: "tables.md",
    Form.LATEX: "tables.tex",
    Form.CSV: "runs.csv",
    Form.CELLS: "cells.csv",
    Form.HTML: "report.html",
    Form.SVG: "times.svg",
    Form.PNG: "times.png",
    Form.PDF: "times.pdf",
}


def save_reports(results: Results, folder: Path) -> None:
    for form, name in FILE_NAMES.items():
        write_file(folder / name, render(results, form))
    write_file(folder / "tables-plain.tex", render(results, Form.LATEX, is_plain=True))
