"""Where a solution's files are looked for: what the user's shell and options say."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from judge.common.errors import UsageError
from judge.common.paths import absolute, is_within
from judge.execution.access import PACKAGE_ROOT

SHARED_LIBRARIES = "LD_LIBRARY_PATH"
LIBRARY_ALONE = ".library"  # in a commit's copy of polyjudge: a folder with a link to `solutions`


@dataclass(frozen=True)
class Copy:
    """Folders that are read from a mirror instead: as they were at a commit, or on a worker."""

    folders: tuple[Path, ...] = ()
    mirror: Path = Path("/")  # /a/b is at mirror/a/b
    exceptions: tuple[Path, ...] = ()  # such as a virtual environment in one of the folders
    is_of_a_commit: bool = False

    def replaces(self, path: Path) -> bool:
        return is_within(path, self.folders) and not is_within(
            path, (self.mirror, *self.exceptions)
        )

    def of(self, path: Path) -> Path:
        for name in (path, path.resolve()) if self.folders else ():
            if self.replaces(name):
                return self.mirror / name.relative_to("/")
        return path

    def original(self, path: Path) -> Path:
        return Path("/", path.relative_to(self.mirror)) if is_within(path, [self.mirror]) else path


WORK_TREE = Copy()  # nothing is read from a mirror


@dataclass(frozen=True)
class Project:
    """The folders in which a solution's files are looked for, named as in the user's work tree.

    They are read from there, unless `copy` has them.
    """

    start: Path = Path("/")  # the folder that the command was given in
    includes: tuple[Path, ...] = ()
    variables: dict[str, tuple[Path, ...]] = field(default_factory=dict)  # such as CPATH
    repository: Path | None = None
    others: frozenset[Path] = frozenset()  # the suite's solutions, this one among them
    gathered: frozenset[Path] = frozenset()  # those of them that a folder or a pattern stands for
    library: Path = PACKAGE_ROOT  # the folder of our package `solutions`
    copy: Copy = WORK_TREE
    is_bundle: bool = False  # its folder holds it alone, and a run starts among those files

    @property
    def library_files(self) -> list[Path]:
        """The sources of our package `solutions`."""
        return sorted((self.library / "solutions").rglob("*.py"))

    @property
    def import_folder(self) -> Path:
        """Where Python is to find `solutions`. A commit's copy has an old `judge` beside it."""
        apart = self.library / LIBRARY_ALONE
        return apart if apart.is_dir() else self.library

    def path_of(self, variable: str, with_includes: bool = False) -> list[Path]:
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
    """The outermost, for a submodule. A home that is under version control is no project."""
    found = None
    for folder in path.parents:
        marker = folder / ".git"
        if os.access(marker, os.F_OK) and folder not in (Path.home(), Path("/")):
            found = folder
            if marker.is_dir() or "/worktrees/" in marker.read_text(errors="replace"):
                break
    return found


def project_of(path: Path, variables: Iterable[str], includes: Sequence[Path]) -> Project:
    """An empty entry of a variable names the current folder, to compilers and to Python alike."""
    given = {name: os.environ.get(name) for name in (*variables, SHARED_LIBRARIES)}
    paths = {x: tuple(map(absolute, text.split(os.pathsep))) for x, text in given.items() if text}
    return Project(Path.cwd(), tuple(includes), paths, repository_of(path))
