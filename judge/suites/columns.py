"""This module expands a suite's `solutions` into columns: one for each solution to be judged."""

import glob
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from judge.expectations.settings import matches
from judge.problems.base.problem import Problem
from judge.submissions.languages import languages
from judge.submissions.parameters import combinations_of, variant_name
from judge.suites.file import SolutionKeys


@dataclass(frozen=True)
class Column:
    source: str  # a built-in's name, or a path from the suite's folder
    heading: str | None = None
    version: str | None = None  # it names the one table that the column is in
    parameters: dict[str, str] = field(default_factory=dict)
    is_gathered: bool = False  # it is a file that a folder or a pattern stands for


def _files_of(name: str, folder: Path) -> list[str]:
    """Return the files that a name stands for: itself, a folder's files, or a glob's matches.

    Hidden files are left out, and so are a folder's headers and subfolders.
    """
    if (folder / name).is_file():
        return [name]
    pattern, headers = name, set[str]()
    if (folder / name).is_dir():
        pattern = f"{glob.escape(name.rstrip('/'))}/*"
        headers = {
            suffix for language in languages().values() for suffix in language.include_suffixes
        } - {suffix for language in languages().values() for suffix in language.suffixes}
    matched = glob.glob(pattern, root_dir=folder, recursive=True)  # noqa: PTH207
    found = sorted(x for x in matched if Path(x).suffix not in headers)
    # A broken link is kept, so that it is reported rather than skipped.
    return [x for x in found if (folder / x).is_file() or not (folder / x).exists()]


def columns_of(entry: SolutionKeys, folder: Path, problem: Problem) -> Iterator[tuple[str, Column]]:
    """Yield the name and the column of each solution that one entry stands for.

    An entry that matches no file is a pattern for built-ins, as --only takes.
    """
    files = [] if entry.file in problem.built_ins else _files_of(entry.file, folder)
    for source in files or [x for x in problem.built_ins if matches(x, entry.file)]:
        stem = "/".join(filter(None, [entry.name or source, entry.version]))
        is_gathered = bool(files) and source != entry.file
        for parameters in combinations_of(entry.params):
            # A named column needs only the parameters that vary, to be told from its fellows.
            shown = {x: y for x, y in parameters.items() if entry.params[x][1:] or not entry.name}
            column = Column(source, entry.name, entry.version, parameters, is_gathered)
            yield variant_name(stem, shown), column
