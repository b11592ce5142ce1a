"""This module renders a report as LaTeX, for pdflatex with the packages of a basic install."""

import re
import textwrap
import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from judge.common.console import printable
from judge.reports.document import Block, Heading, Table, Text
from judge.results import Results

PREAMBLE = r"""\documentclass{article}
\usepackage[margin=2.5cm]{geometry}
\usepackage{booktabs, graphicx}
\setlength{\parindent}{0pt}
\setlength{\parskip}{1ex}
\raggedright
\newsavebox{\tablebox}
\newcommand{\fitted}[1]{\sbox{\tablebox}{#1}%
  \ifdim\wd\tablebox>\linewidth\resizebox{\linewidth}{!}{\usebox{\tablebox}}%
  \else\usebox{\tablebox}\fi}
\makeatletter
\newenvironment{here}{\par\medskip\begin{minipage}{\linewidth}\def\@captype{table}\centering}
  {\end{minipage}\par\medskip}
\makeatother
\begin{document}
"""
ROWS_ON_A_PAGE = 40
WIDEST_CELL, MOST_LINES = 60, 6

# The default font has other signs in the places of some of these; the typewriter font has them all.
_SIGNS = {
    **{sign: f"\\{sign}" for sign in "#$%&"},
    **{sign: f"\\texttt{{\\char{ord(sign)}}}" for sign in '\\{}~^_"'},
    **{sign: f"${sign}$" for sign in "<>|"},
    **{sign: f"{{{sign}}}" for sign in "[]*`"},
    "†": r"$^\dagger$",
    "‡": r"$^\ddagger$",
    "µ": r"$\mu$",
}
_ACCENTS = {"\u0300": "`", "\u0301": "'", "\u0302": "^", "\u0303": "~", "\u0308": '"'}


def _character(sign: str) -> str:
    """Return LaTeX for one character, or its code point if pdflatex cannot print it."""
    if sign in _SIGNS or sign.isascii():
        return _SIGNS.get(sign, sign)
    letter, *marks = list(unicodedata.normalize("NFD", sign))
    if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{letter}}}"
    return f"{{[}}U+{ord(sign):04X}{{]}}"  # pdflatex has no font for it


def _escaped(text: str) -> str:
    return re.sub("-(?=-)", "-{}", "".join(map(_character, " ".join(printable(text).split()))))


def _cell(text: str) -> str:
    lines = textwrap.wrap(printable(text), WIDEST_CELL, max_lines=MOST_LINES, placeholder=" ...")
    if len(lines) < 2:
        return _escaped("".join(lines))
    return r"\begin{tabular}[t]{@{}l@{}}" + r" \\ ".join(map(_escaped, lines)) + r"\end{tabular}"


def _tabular(table: Table, start: int) -> str:
    """Return one page of the table's rows, from the row `start` on."""
    columns = "".join("l" if i == 0 or i in table.prose else "r" for i in range(len(table.header)))
    rows = ([cell.text for cell in row] for row in table.rows[start : start + ROWS_ON_A_PAGE])
    header, *body = (" & ".join(map(_cell, row)) + r" \\" for row in (table.header, *rows))
    lines = [rf"\begin{{tabular}}{{{columns}}}", r"\toprule", header, r"\midrule", *body]
    return "\n".join([*lines, r"\bottomrule", r"\end{tabular}"])


def _table(table: Table) -> str:
    starts = range(0, len(table.rows) or 1, ROWS_ON_A_PAGE)
    parts = [f"\\fitted{{{_tabular(table, start)}}}" for start in starts]
    if table.numbered:
        parts[-1] += f"\n\\caption{{{_escaped(table.title)}}}"
    else:
        parts[0] = f"{_escaped(table.title)}\\par\\smallskip\n{parts[0]}"
    return "\n".join(f"\\begin{{here}}\n{part}\n\\end{{here}}" for part in parts)


def plain_tables(blocks: Sequence[Block]) -> str:
    """Return the tables that a paper may want, as floats with labels, for its `\\input`."""
    parts, labels = ["% These tables need \\usepackage{booktabs}."], Counter[str]()
    for table in (x for x in blocks if isinstance(x, Table) and x.label):
        rows = [[Text(cell.bare or cell.text) for cell in row] for row in table.rows]
        for start in range(0, len(rows), ROWS_ON_A_PAGE):
            labels[label := "-".join(re.findall("[a-z0-9]+", table.label.lower()))] += 1
            label += f"-{labels[label]}" if labels[label] > 1 else ""
            title = (
                f"CPU time, {table.title}"
                if table.numbered and not table.title.startswith("CPU time")
                else table.title
            )
            lines = [r"\begin{table}[!htbp]", r"\centering", f"\\caption{{{_escaped(title)}}}"]
            lines += [f"\\label{{tab:{label}}}", _tabular(replace(table, rows=rows), start)]
            parts.append("\n".join([*lines, r"\end{table}"]))
    return "\n\n".join(parts) + "\n"


def render(blocks: Sequence[Block], _: Results) -> str:
    parts = []
    for block in blocks:
        if isinstance(block, Table):
            parts.append(_table(block))
        else:
            text = _escaped(block.text)
            parts.append(f"\\section*{{{text}}}" if isinstance(block, Heading) else text)
    return PREAMBLE + "\n\n".join(parts) + "\n\\end{document}\n"
