"""This module repeats the first release's fingerprints, so that its journals can be resumed.

That release found a solution's files by patterns. Its fingerprint is trusted only where the
patterns find every file that the solution uses.
"""

import json
import re
from collections.abc import Iterator
from pathlib import Path

from judge.common.files import sha256
from judge.common.paths import is_within
from judge.submissions import python_syntax
from judge.submissions.fingerprints import digests
from judge.submissions.listing import matched_by
from judge.submissions.solution import EXECUTABLES, FUNCTIONS
from judge.submissions.solution_files import SolutionFiles

_C_INCLUDES = re.compile(r'(?m)^\s*#\s*include\s*"([^"]+)"')
_RUST_INCLUDES = re.compile(r'(?:\bmod\s+(\w+)\s*;|\b(?:path\s*=|include!\()\s*"([^"]+)")')


def _file_lists(files: SolutionFiles) -> Iterator[tuple[list[Path], list[Path]]]:
    """Yield what that release may have hashed: the solution's own files, and our library's."""
    path, language = files.path, files.language
    if language.is_python:
        own = python_syntax.imported_beside(path)
        has_more = set(files.permissions.search_folders) or (path.parent / "solutions").exists()
        if not has_more and not (path.parent / "solutions.py").exists():
            yield from ((own, []), (own, files.project.library_files))
        return
    pattern = language.includes or (_RUST_INCLUDES if path.suffix == ".rs" else _C_INCLUDES)
    needed = {x for x in files.listed() or () if not is_within(x, files.installed)}
    for own in [path], matched_by(pattern, path, language.suffixes + language.include_suffixes):
        if needed <= set(own) and (needed or not language.readable):
            yield own, []


def first_fingerprints(files: SolutionFiles) -> Iterator[str]:
    language = files.language
    commands = None if language in (EXECUTABLES, FUNCTIONS) else [language.build, language.run]
    for own, library in _file_lists(files):
        facts = [files.solution.description, commands, [digests(own), digests(library)]]
        yield sha256(json.dumps(facts, sort_keys=True).encode())
