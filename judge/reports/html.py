"""This module renders a report as one HTML page that needs no network and no script."""

from base64 import b64encode
from itertools import groupby
from pathlib import Path

import jinja2

from judge.common.console import printable
from judge.reports.document import Table
from judge.reports.plots import panels
from judge.reports.sections import captioned, report, runs_table
from judge.results import Results
from judge.results.grid import Grid


def _shade(share: float) -> str:
    """Return the CSS for a cell's shade, from light blue at 0 to a darker blue at 1.

    With one hue the order shows under any colour vision, and black text stays legible.
    """
    return f"background: hsl(205 75% {97 - 34 * share:.0f}%); color: #111"


def render(results: Results) -> str:
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    grid = Grid(results)
    by_kind = groupby(captioned(report(results)), key=lambda pair: type(pair[0]).__name__)
    groups = [(kind, list(pairs)) for kind, pairs in by_kind]
    main = [i for i, (_, [(b, _), *_]) in enumerate(groups) if isinstance(b, Table) and b.numbered]
    runs = {
        name: [r for test in grid.tests for r in grid.runs[name, test]] for name in grid.solutions
    }
    return printable(
        templates.get_template("page.html").render(
            suite=results.suite,
            groups=groups,
            # The plots follow the note under the main tables, or else precede the section Machine.
            plots_after=main[0] + 1 if main else len(groups) - 3,
            plots_title="Time against commits" if results.history else "Time against size",
            plots=[(title, b64encode(svg).decode()) for title, svg in panels(results)],
            runs=[runs_table(name, own) for name, own in runs.items() if own],
            shade=_shade,
        )
    )
