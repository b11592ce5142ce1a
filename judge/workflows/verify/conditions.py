"""This module digests what a file's verdict rests on besides its own code, without making tests."""

import json
import os
import re
import time
from collections.abc import Iterator
from contextlib import suppress
from functools import cache, cached_property
from pathlib import Path

from judge.common.files import sha256
from judge.common.paths import absolute
from judge.formats import library_checker
from judge.formats.folders import is_package
from judge.revisions.receipts import RULES, Conditions, rules_digest
from judge.submissions.fingerprints import digest
from judge.submissions.languages import languages, user_table
from judge.testsets.layouts import places_of_tests
from judge.workflows.session import Session

MOST_SOURCE_BYTES = 2**20  # a larger file of a problem is taken for a test
_OF_TESTS = (".in", ".out", ".ans")
_QUOTED_FILE = re.compile(r'"([\w./+-]+\.\w+)"')


def only_built() -> Conditions:
    """Return the conditions on a file that has no tests, and so only has to build."""
    return {"its tests": "none", RULES: rules_digest()}


def _files_under(folder: Path, skipped: tuple[str, ...] = ()) -> Iterator[Path]:
    seen = set()
    for parent, folders, names in os.walk(folder, followlinks=True):
        seen.add(Path(parent).resolve())
        left_out = (".git", *skipped) if parent == str(folder) else ()
        folders[:] = sorted(
            x for x in folders if x not in left_out and Path(parent, x).resolve() not in seen
        )
        yield from (Path(parent, name) for name in sorted(names))


class TestSources:
    """This finds the files that each problem's tests, checker and limits are made from."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self.conditions = cache(self._conditions)
        self._mentioned = cache(self._mentioned_in)
        self._digested_at: dict[Path | None, float] = {}

    def is_as_digested(self, place: Path | None) -> bool:
        """Tell whether none of the files has been written to since its conditions were taken."""
        with suppress(OSError):
            return all(x.stat().st_ctime < self._digested_at[place] for x in self._files(place))
        return False

    def _files(self, place: Path | None) -> list[Path]:
        if place is None:
            return []
        if not is_package(place):
            return [*_files_under(place), *places_of_tests(place)[1:]]
        if not (place / library_checker.MARK).is_file():
            return self._with_included(list(_files_under(place)))
        files = list(_files_under(place, library_checker.GENERATED))
        if common := library_checker.common_folder(place):
            files += _files_under(common)
        return self._with_included(files)

    @cached_property
    def _on_search_paths(self) -> dict[str, list[Path]]:
        """These are the files under --include, CPATH and the like, by their names."""
        variables = {name for known in languages().values() for name in known.path_variables}
        named = (x for name in variables for x in os.environ.get(name, "").split(os.pathsep) if x)
        found: dict[str, list[Path]] = {}
        for folder in (*self._session.build_options.includes, *sorted(set(map(absolute, named)))):
            for path in _files_under(folder):
                found.setdefault(path.name, []).append(path)
        return found

    def _mentioned_in(self, source: Path) -> list[Path]:
        """Return the files that a program may use, by a relative path or from a search path."""
        with suppress(OSError):
            if source.suffix not in _OF_TESTS and source.stat().st_size < MOST_SOURCE_BYTES:
                text = os.fsdecode(source.read_bytes())
                words = set(re.findall(r"[\w.+-]+", text)) if self._on_search_paths else set()
                if source.suffix == ".py":
                    words |= {f"{x}.py" for word in words for x in word.split(".")}
                found = [x for word in sorted(words) for x in self._on_search_paths.get(word, ())]
                relative = (absolute(source.parent / x) for x in _QUOTED_FILE.findall(text))
                return [*found, *filter(os.path.isfile, relative)]
        return []

    def _with_included(self, files: list[Path]) -> list[Path]:
        """Add the files elsewhere that a checker or a generator may use.

        Asking the compiler would be more exact, but a receipt is checked without starting one.
        """
        for path in files:
            files += [x for x in dict.fromkeys(self._mentioned(path)) if x not in files]
        return files

    def _conditions(self, place: Path | None) -> Conditions:
        """Return the conditions on the tests at this place, or on a STANDALONE file's one run."""
        given, self._digested_at[place] = self._session.options, time.time()
        tests = [(os.path.relpath(x, place), digest(x)) for x in self._files(place)]
        options = [given.quick, given.time_limit, given.memory_limit, given.require_confinement]
        return {
            "its tests": sha256(json.dumps(tests).encode()),
            "the options": json.dumps(options),
            "the language table": digest(user_table()),  # which builds the checker too
            RULES: rules_digest(),
        }
