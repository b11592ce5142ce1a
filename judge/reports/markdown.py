"""This module renders a report as GitHub's Markdown."""

import re
from collections.abc import Sequence

from judge.common.console import printable
from judge.reports.document import Block, Heading, Table
from judge.reports.sections import captioned
from judge.results import Results

# Markdown ignores a _ inside a word and a > inside a line. They stay unescaped, for legibility.
_SPECIAL = re.compile(r"[\\`*\[\]|~$@#]|(?<![^\W_])_|_(?![^\W_])|:(?=//)|(?<=www)\.")


def _escaped(text: str) -> str:
    text = _SPECIAL.sub(r"\\\g<0>", printable(text)).replace("&", "&amp;").replace("<", "&lt;")
    return text.replace("\n", "<br>")


def _table(table: Table) -> str:
    rule = [":--" if i == 0 or i in table.prose else "--:" for i in range(len(table.header))]
    rows = [
        map(_escaped, table.header),
        rule,
        *([_escaped(c.text) for c in row] for row in table.rows),
    ]
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def render_blocks(blocks: Sequence[Block]) -> str:
    parts = []
    for block, caption in captioned(blocks):
        text = _escaped(caption.strip())
        if isinstance(block, Table):
            parts += [f"**{text}**", _table(block)]
        elif isinstance(block, Heading):
            parts.append(f"## {text}")
        else:
            parts.append(re.sub(r"^[>+=-]", r"\\\g<0>", text))
    return "\n\n".join(parts) + "\n"


def render(blocks: Sequence[Block], _: Results) -> str:
    return render_blocks(blocks)
