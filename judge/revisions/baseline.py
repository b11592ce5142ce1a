"""A baseline is the repository as it was at a commit. Old versions are built from it alone."""

import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from judge.common.cache import writable_cache
from judge.common.paths import is_within
from judge.execution.access import PACKAGE_ROOT
from judge.revisions import git
from judge.revisions.inputs import Tree
from judge.revisions.mirror import mirror_of
from judge.submissions.project import LIBRARY_ALONE, Copy
from judge.submissions.solution import FileSolution


@dataclass(frozen=True)
class Baseline:
    """A baseline is one commit's files, unpacked in the cache.

    Its paths are named as in the work tree. `copy.of(path)` is where the commit's version is.
    """

    label: str  # the start of the commit's hash
    repository: Path
    copy: Copy
    missing_submodules: Sequence[Path]
    unfetched: Sequence[Path]  # files that a filter such as Git LFS could not supply
    renames: Mapping[Path, Path]  # from a file's path today to its path at the commit

    @cached_property
    def tree(self) -> Tree:
        return Tree(self.repository, self.copy)

    @property
    def library(self) -> Path:
        """This is the folder that holds the baseline's package `solutions`.

        It is today's, unless the repository is a clone of polyjudge.
        """
        old = self.copy.of(PACKAGE_ROOT)
        if old == PACKAGE_ROOT or not (old / "solutions" / "__init__.py").is_file():
            return PACKAGE_ROOT
        with suppress(FileExistsError):
            (old / LIBRARY_ALONE).mkdir(exist_ok=True)
            (old / LIBRARY_ALONE / "solutions").symlink_to("../solutions")
        return old

    def earlier(self, path: Path) -> Path:
        """Return the path that one of today's files had at the commit."""
        return self.renames.get(path, path)

    def lack_of(self, path: Path) -> str | None:
        """Return why this file could not be unpacked, or None if nothing stood in the way."""
        if place := next((x for x in self.missing_submodules if is_within(path, [x])), None):
            return (
                f"the submodule {place} lacks its commit of that time; fetch its whole history, "
                "as by `git submodule update --init --recursive` and then "
                "`git fetch --unshallow` in it"
            )
        if path in self.unfetched:
            return f"git's filter for {path}, such as Git LFS, cannot fetch its old version"
        return None

    def link(self, outside: Path) -> None:
        """Link a file outside the repository into the copy, so that a path with `..` finds it."""
        first = next(
            x for x in reversed((outside, *outside.parents)) if x not in self.repository.parents
        )
        first = next((x for x in self.copy.exceptions if is_within(outside, [x])), first)
        with suppress(OSError):
            place = self.copy.mirror / first.relative_to("/")
            place.parent.mkdir(parents=True, exist_ok=True)
            place.symlink_to(first)

    def rooted(self, old: FileSolution, search_folders: Sequence[Path]) -> FileSolution:
        """Return an old solution, set up to look for all its files in the commit's copy.

        Where git says that files have moved into one of today's `search_folders`, the folder that
        they came from is searched too.
        """
        moved = (x for folder in search_folders for x in self._former_places_of(folder))
        project = replace(
            old.project,
            repository=self.repository,
            includes=tuple(dict.fromkeys([*old.project.includes, *moved])),
            library=self.library,
            copy=self.copy,
        )
        return replace(old, name=f"{old.name}@{self.label}", project=project)

    def _former_places_of(self, folder: Path) -> Iterator[Path]:
        """Yield the folders from which files have been moved into this one since the commit."""
        for today, then in self.renames.items():
            inner = today.parts[len(folder.parts) :]
            if is_within(today, [folder]) and then.parts[-len(inner) :] == inner:
                former = then.parents[len(inner) - 1]
                if self.copy.replaces(former):
                    yield former


def _foreign_folders(repository: Path, mirror: Path) -> tuple[Path, ...]:
    """Return the environments, clones and cache that lie in the work tree but not in the commit."""
    marks = (".git", "pyvenv.cfg", "*/.git")
    untracked = git.untracked_folders(repository)
    found = (x.parent for folder in untracked for mark in marks for x in folder.glob(mark))
    ours = (Path(sys.prefix).resolve(), Path(sys.base_prefix).resolve(), writable_cache().resolve())
    inside = (x for x in (*found, *ours) if repository in x.parents)
    return tuple(
        x
        for x in inside
        if not (mirror / x.relative_to("/")).exists() or (mirror / x.relative_to("/")).is_symlink()
    )


def baseline_at(repository: Path, commit: str, renames: Mapping[Path, Path]) -> Baseline:
    mirror, missing, unfetched = mirror_of(repository, commit)
    copy = Copy((repository,), mirror, _foreign_folders(repository, mirror), is_of_a_commit=True)
    return Baseline(commit[:8], repository, copy, missing, unfetched, renames)


def find_baseline(folder: Path, ref: str) -> Baseline:
    """Unpack the commit that `ref` names, in the repository that holds the folder."""
    repository = git.repository_around(folder)
    commit = git.commit_named(repository, ref)
    return baseline_at(repository, commit, git.renames(repository, commit))
