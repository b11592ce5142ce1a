"""This module tells whether two versions of a solution are the same, and so need no timing.

A wrong yes is a false pass. So whatever is in doubt is a no.
"""

import json
import threading
from collections.abc import Iterable
from pathlib import Path

from judge.common.errors import JudgeError
from judge.execution import confinement
from judge.submissions.build import CompileError, built
from judge.submissions.contents import Contents
from judge.submissions.fingerprints import digest, digests
from judge.submissions.loaded import Loaded
from judge.submissions.solution import BuiltInSolution
from judge.workflows.gate.baseline import Baseline
from judge.workflows.gate.include_records import Tree, include_record


def is_same_built_in(later: BuiltInSolution, earlier: BuiltInSolution) -> bool:
    is_same_text = digests(later.project.library_files) == digests(earlier.project.library_files)
    return is_same_text and later.method == earlier.method


def _as_in_the_work_tree(contents: Contents, facts: object) -> str:
    """Return the facts as JSON, with paths in a commit's copy named as in the work tree."""
    mirror = contents.project.copy.mirror
    text = json.dumps(facts, default=str, sort_keys=True)
    return text if mirror == Path("/") else text.replace(json.dumps(str(mirror))[1:-1], "")


def _run_recipe(contents: Contents) -> str:
    """Return how the solution is started, in the same text for every copy of the repository."""
    commands = contents.commands
    facts = [contents.solution.description, commands.run, commands.environment]
    return _as_in_the_work_tree(contents, facts)


def _recipe(contents: Contents) -> str:
    """Return how it is built and started, in the same text for every copy of the repository."""
    facts = [contents.path, contents.commands.build, contents.language.retry_with]
    return _as_in_the_work_tree(contents, facts) + _run_recipe(contents)


class Sameness:
    """This compares versions of one repository's solutions. Several threads may use it at once."""

    def __init__(self, baseline: Baseline) -> None:
        self._baseline, self._lock = baseline, threading.Lock()
        self._trees: dict[Path, Tree] = {}

    def _tree(self, contents: Contents) -> Tree:
        root = contents.project.copy.of(self._baseline.repository)
        with self._lock:
            if root not in self._trees:
                self._trees[root] = Tree(root, self._baseline.copy.exceptions)
            return self._trees[root]

    def _inventory(self, contents: Contents, files: Iterable[Path]) -> dict[Path, str]:
        """Return each file's digest, or "" for one outside the repository, which both share."""
        places = {contents.project.copy.original(path): path for path in files}
        is_own = self._baseline.copy.replaces
        return {name: digest(path) if is_own(name) else "" for name, path in places.items()}

    def _reads_the_same_in_a_run(self, *sides: Contents) -> bool:
        first, second = (self._inventory(x, set(x.run_time_files) - {x.path}) for x in sides)
        return first == second

    def by_record(self, later: Contents, earlier: Contents) -> bool:
        """Tell by a cached record whether both read the same files, all in the repository."""
        if _recipe(later) != _recipe(earlier):
            return False
        record = include_record(later, self._tree(later), _recipe(later))
        holds = record is not None and record.holds_on(self._tree(earlier))
        return holds and self._reads_the_same_in_a_run(later, earlier)

    def by_files(self, later: Contents, earlier: Contents, loaded: Loaded) -> bool:
        """Tell whether both have the same flags and files. `loaded` is what `later` has loaded."""
        sides = later, earlier
        if _recipe(later) != _recipe(earlier):
            return False
        for side in sides:
            listings = map(side.listing, side.flags_tried(loaded))
            if any(listing and not listing.is_whole for listing in listings):
                return False
        # If the toolchain lists no files, the list is all that the solution is allowed to read.
        # That is complete only if the sandbox enforces it.
        if later.listing() is None and not loaded.is_known and not confinement.restricts_files():
            return False
        first, second = (self._inventory(side, side.dependencies(loaded)) for side in sides)
        return first == second and not any(self._reaches_the_work_tree(x, loaded) for x in sides)

    def _reaches_the_work_tree(self, contents: Contents, loaded: Loaded) -> bool:
        """Tell whether a commit's version reads one of today's files, as by an absolute path."""
        files = contents.dependencies(loaded) if contents.project.copy.is_of_a_commit else ()
        return any(self._baseline.copy.replaces(path.resolve()) for path in files)

    def by_build(self, later: Contents, earlier: Contents) -> bool:
        """Build both, and tell whether the programs are byte for byte the same."""
        sides = later, earlier
        if not all(side.language.build for side in sides):
            return False
        if any(self._reaches_the_work_tree(side, side.loaded) for side in sides):
            return False
        try:
            is_same_program = len({built(side).name for side in sides}) == 1
        except (CompileError, JudgeError):
            return False
        needs_sources = any("{source}" in word for word in later.language.run)
        is_all = not needs_sources and not later.language.is_python
        is_started_alike = _run_recipe(later) == _run_recipe(earlier)
        return (
            is_same_program
            and is_all
            and is_started_alike
            and self._reads_the_same_in_a_run(*sides)
        )
