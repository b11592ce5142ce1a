"""This module gathers, from the user's options and shell, where a solution's files may be."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from judge.common.errors import UsageError
from judge.common.paths import absolute, is_within
from judge.execution.access import PACKAGE_ROOT

SHARED_LIBRARIES = "LD_LIBRARY_PATH"
# In a commit's copy of polyjudge, this folder holds only a link to `solutions`.
LIBRARY_ALONE = ".library"


@dataclass(frozen=True)
class Copy:
    """A copy redirects reads of `folders` to a mirror: a commit's files, or a worker's."""

    folders: tuple[Path, ...] = ()
    mirror: Path = Path("/")  # /a/b is at mirror/a/b
    # Paths that are not redirected, such as a virtual environment.
    exceptions: tuple[Path, ...] = ()
    is_of_a_commit: bool = False

    def replaces(self, path: Path) -> bool:
        """Tell whether this path is read from the mirror instead."""
        return is_within(path, self.folders) and not is_within(
            path, (self.mirror, *self.exceptions)
        )

    def of(self, path: Path) -> Path:
        """Return where the path is really read: in the mirror, or else the path itself."""
        for name in (path, path.resolve()) if self.folders else ():
            if self.replaces(name):
                return self.mirror / name.relative_to("/")
        return path

    def original(self, path: Path) -> Path:
        """Return the work tree's path for a path in the mirror. This is the inverse of `of`."""
        return Path("/", path.relative_to(self.mirror)) if is_within(path, [self.mirror]) else path


WORK_TREE = Copy()  # nothing is read from a mirror


@dataclass(frozen=True)
class Project:
    """A project is the folders in which a solution's files are looked for.

    They are named as in the user's work tree, and are read from there unless `copy` replaces them.
    """

    start: Path = Path("/")  # the folder that the command was given in
    includes: tuple[Path, ...] = ()
    variables: dict[str, tuple[Path, ...]] = field(default_factory=dict)  # such as CPATH
    repository: Path | None = None
    others: frozenset[Path] = frozenset()  # the suite's solutions, this one among them
    gathered: frozenset[Path] = frozenset()  # those of them that a folder or a pattern stands for
    library: Path = PACKAGE_ROOT  # the folder that holds our package `solutions`
    copy: Copy = WORK_TREE
    # If true, the solution's folder holds it alone, and is copied into each run's working folder.
    is_bundle: bool = False
    environment: dict[str, str] = field(default_factory=dict)  # further variables for its runs
    parameters: dict[str, str] = field(default_factory=dict)  # the values that it is tried with

    @property
    def library_files(self) -> list[Path]:
        return sorted((self.library / "solutions").rglob("*.py"))

    @property
    def import_folder(self) -> Path:
        """Return the folder from which Python is to import `solutions`.

        In a commit's copy it is a separate folder, so that the commit's `judge` is not imported.
        """
        apart = self.library / LIBRARY_ALONE
        return apart if apart.is_dir() else self.library

    def path_of(self, variable: str, with_includes: bool = False) -> list[Path]:
        """Return the folders of a path variable, after those of --include if `with_includes`."""
        folders = (*(self.includes if with_includes else ()), *self.variables.get(variable, ()))
        return list(map(self.copy.of, folders))


def include_folders(folders: Sequence[Path] | None) -> tuple[Path, ...]:
    for folder in folders or ():
        if not folder.is_dir():
            raise UsageError(
                f"--include {folder}: {'not a' if folder.exists() else 'no such'} folder"
            )
    return tuple(map(absolute, folders or ()))


def repository_of(path: Path) -> Path | None:
    """Return the root of the git repository that holds the path, or None.

    For a file in a submodule it is the outer repository. A home folder under git does not count.
    """
    found = None
    for folder in path.parents:
        marker = folder / ".git"
        if os.access(marker, os.F_OK) and folder not in (Path.home(), Path("/")):
            found = folder
            if marker.is_dir() or "/worktrees/" in marker.read_text(errors="replace"):
                break
    return found


def project_of(path: Path, variables: Iterable[str], includes: Sequence[Path]) -> Project:
    """Return the project of a solution's file, reading the named path variables from the shell.

    An empty entry in a variable names the current folder, as it does to compilers and to Python.
    """
    given = {name: os.environ.get(name) for name in (*variables, SHARED_LIBRARIES)}
    paths = {x: tuple(map(absolute, text.split(os.pathsep))) for x, text in given.items() if text}
    return Project(Path.cwd(), tuple(includes), paths, repository_of(path))
