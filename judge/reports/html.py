"""This module renders a report as one HTML page that needs no network and no script."""

from base64 import b64encode
from collections.abc import Sequence
from itertools import groupby
from pathlib import Path

import jinja2

from judge.common.console import printable
from judge.reports.document import Block, Table
from judge.reports.sections import captioned, runs_table
from judge.results import Results
from judge.results.grid import Grid


def _shade(share: float) -> str:
    """Return the CSS for a cell's shade, from light blue at 0 to a darker blue at 1.

    With one hue the order shows under any colour vision, and black text stays legible.
    """
    return f"background: hsl(205 75% {97 - 34 * share:.0f}%); color: #111"


def _templates() -> jinja2.Environment:
    return jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )


def fragment(blocks: Sequence[Block]) -> str:
    """Return the blocks with no page around them, for a notebook."""
    pairs = [(x if isinstance(x, Table) else None, text) for x, text in captioned(blocks)]
    return printable(_templates().get_template("fragment.html").render(pairs=pairs))


def render(blocks: Sequence[Block], results: Results) -> str:
    from judge.reports.plots import panels  # it is slow to load

    grid = Grid(results)
    by_kind = groupby(captioned(blocks), key=lambda pair: type(pair[0]).__name__)
    groups = [(kind, list(pairs)) for kind, pairs in by_kind]
    main = [i for i, (_, [(b, _), *_]) in enumerate(groups) if isinstance(b, Table) and b.numbered]
    runs = {
        name: [r for test in grid.tests for r in grid.runs[name, test]] for name in grid.solutions
    }
    return printable(
        _templates()
        .get_template("page.html")
        .render(
            suite=results.suite,
            groups=groups,
            # The plots follow the note under the main tables, or else precede the section Machine.
            plots_after=main[0] + 1 if main else len(groups) - 3,
            plots_title="Time against commits" if results.history else "Plots",
            plots=[(title, b64encode(svg).decode()) for title, svg in panels(results)],
            runs=[runs_table(name, own) for name, own in runs.items() if own],
            shade=_shade,
        )
    )
