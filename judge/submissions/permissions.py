"""This module decides which of the user's files a solution may read.

docs/reference/sandbox.md gives the rules in words.
"""

import os
import re
from collections import deque
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from judge.common.paths import is_within
from judge.submissions.project import Project

REFUSED = "the sandbox refused access to"  # the start of a message, before the path and the reason
MOST_ENTRIES = 50_000  # one search stops here, since the folder may be someone's whole home

_SKIPPED_FOLDERS = ("__pycache__", "node_modules", "site-packages")
_LIBRARY = re.compile(r"\.(so(\.[0-9]+)*|dylib)$")
_TEST = re.compile(
    r"(?i)\.(in|out|ans|zip)$|/(input|output|answer)[^/]*\.txt$|/(in|out)(put)?/[^/]*$"
)
_LOOKS_LIKE_C = re.compile(
    rb"(?m)^\W*#\s*(include\s*[<\"]|define\s+\w|pragma\s|ifn?def\s)"
    rb"|^\s*(inline|namespace|template|struct|class|using|const|constexpr|static|int|void)\b.*[;{>]"
)
_HAS_MAIN = re.compile(rb"\bmain\s*\(")


def _has(pattern: re.Pattern[bytes], path: Path) -> bool:
    with suppress(OSError), path.open("rb") as file:
        return bool(pattern.search(file.read(2**20)))
    return False


def _is_visible_in(path: Path, folders: Sequence[Path]) -> bool:
    """Tell whether the path lies in one of the folders, with no dot-name on the way down."""
    below = (path.parts[len(folder.parts) :] for folder in folders if is_within(path, [folder]))
    return any(not any(part.startswith(".") for part in parts) for parts in below)


@dataclass(frozen=True)
class Permissions:
    solution: Path
    project: Project
    suffixes: Collection[str]  # of source files
    search_folders: Sequence[Path]  # named by variables, flags and editable installs
    data_folders: Sequence[Path]  # files of any kind may be read in them
    tests: Sequence[Path]  # files and folders that hold tests or answers

    @cached_property
    def roots(self) -> list[Path]:
        """Return the project's folders, from the solution's own to its repository."""
        repository = [self.project.copy.of(x) for x in [self.project.repository] if x]
        folders = (self.solution.parent, *self.data_folders, *self.search_folders, *repository)
        return list(dict.fromkeys(folder.resolve() for folder in folders))

    @cached_property
    def neighbours(self) -> set[Path]:
        """Return the suite's other solutions that are in this solution's folder."""
        others = map(self.project.copy.of, self.project.others)
        return {path for path in others if path.parent == self.solution.parent} - {self.solution}

    @cached_property
    def closed(self) -> set[Path]:
        """Return other authors' files and folders, except in folders that the user has named."""
        own, closed = self.project.copy.original(self.solution), set()
        above = set(own.parents)
        for other in self.project.others:
            if other.parent != own.parent:
                is_an_authors = other in self.project.gathered or other.stem == own.stem
                folders = [x for x in other.parents if x not in above] if is_an_authors else []
                closed.add([other, *folders][-1])
        named = {x.resolve() for x in (*self.data_folders, *self.search_folders)}
        named = {folder for folder in named if not is_within(self.solution, [folder])}
        return {x for x in map(self.project.copy.of, closed) if not is_within(x, named)}

    def is_closed(self, real: Path) -> bool:
        return not self.closed.isdisjoint((real, *real.parents))

    def refusal(self, path: Path) -> str | None:
        """Return why the file may not be read and which option allows it, or None if it may."""
        real = path.resolve()
        allow = f"--include {real.parent} allows it"
        if real == self.solution:
            return None
        if self.project.copy.replaces(real):
            return (
                "it is today's file, but this run uses a copy of the project, "
                "such as the baseline's; name the file by a relative path"
            )
        if real in self.tests:
            return "it is a test or an answer, which no option allows"
        if self.is_closed(real):
            return f"it belongs to another solution of the suite; {allow}"
        if real.is_dir():
            return None
        if self.is_source_text(real) or _LIBRARY.search(real.name):
            is_far = not is_within(real, self.roots) and not is_within(self.solution, [real.parent])
            is_program = is_far and real.suffix == self.solution.suffix and _has(_HAS_MAIN, real)
            return f"it is another program, outside this project; {allow}" if is_program else None
        if is_within(real, self.tests) or _TEST.search(str(real)):
            return "it may be a test or an answer, which no option allows"
        if _is_visible_in(real, [folder.resolve() for folder in self.data_folders]):
            return None
        if real.name.startswith("."):
            return "it is a hidden file, which no option allows"
        return f"it is not among the project's source files; {allow}"

    def is_source_text(self, path: Path) -> bool:
        if path.suffix.lower() in self.suffixes:
            return True
        has_headers = ".h" in self.suffixes
        if has_headers and path.suffix.lower() in (".c", ".cc", ".cpp", ".cxx", ".hpp"):
            return True
        is_bare = has_headers and not path.suffix and _is_visible_in(path, self.roots)
        return is_bare and path.is_file() and _has(_LOOKS_LIKE_C, path)

    @cached_property
    def files(self) -> list[Path]:
        """Return every file that may be read in the project's folders, except the neighbours."""
        wanted = tuple(self.suffixes)
        data = tuple(f"{folder.resolve()}/" for folder in self.data_folders)
        bare = ".h" in self.suffixes
        likely = (
            Path(entry.path)
            for entry in self._entries()
            if entry.name.lower().endswith(wanted)
            or entry.path.startswith(data)
            or _LIBRARY.search(entry.name)
            or (bare and "." not in entry.name)
        )
        return [x for x in likely if x.resolve() not in self.neighbours and not self.refusal(x)]

    def _entries(self) -> Iterator["os.DirEntry[str]"]:
        """Yield the files under the roots breadth first, so that MOST_ENTRIES cuts the deepest."""
        waiting, seen, count = deque(map(str, self.roots)), set[Path](), 0
        while waiting and count < MOST_ENTRIES:
            folder = waiting.popleft()
            real = Path(folder).resolve()
            is_loop = Path(folder).is_symlink() and is_within(Path(folder).parent.resolve(), [real])
            if Path(folder) in seen or is_loop or real in self.closed:
                continue
            seen.add(Path(folder))
            with suppress(OSError):
                entries = sorted(os.scandir(folder), key=lambda entry: entry.name)
                count += len(entries)
                if real not in self.roots and any(x.name == "pyvenv.cfg" for x in entries):
                    continue
                for entry in entries:
                    if entry.name.startswith(".") or entry.name in _SKIPPED_FOLDERS:
                        continue
                    if entry.is_dir():
                        waiting.append(entry.path)
                    elif entry.is_file():
                        yield entry
