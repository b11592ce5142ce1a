"""This module finds the files that a solution is made of.

The sandbox, the build cache, the journal, the cluster and the gate all use this one answer.
"""

import os
from collections.abc import Iterable, Sequence
from functools import cached_property
from pathlib import Path

from judge.common.files import PACKAGE
from judge.common.paths import is_within
from judge.execution.messages import SCRATCH
from judge.execution.sandbox import Sandbox
from judge.submissions import python_syntax
from judge.submissions.commands import Commands, commands_for
from judge.submissions.interpreters import Interpreter, interpreter_of, our_interpreter
from judge.submissions.listing import Listing, Start, list_files, matched_by, probed_files
from judge.submissions.loaded import Loaded, parse_notes
from judge.submissions.permissions import Permissions
from judge.submissions.solution import FileSolution, FunctionSolution
from judge.submissions.toolchain import tools_of
from judge.submissions.working_folder import WorkingFolder
from solutions.runtime.cache import cache_folder

ADDED_HEADERS = Path("/usr/local/include")
_OUR_DEPENDENCIES = ("numba", "llvmlite", "numpy")


class SolutionFiles:
    """This knows which files a solution may read, and which it has been seen to use.

    `tests` are the files and folders that hold tests, which it may never read. `start` opens a
    sandbox, in which the compiler is asked for its files.
    """

    def __init__(self, solution: FileSolution, tests: Sequence[Path], start: Start = Sandbox):
        self.solution, self.start = solution, start
        self.path, self.language, self.project = solution.path, solution.language, solution.project
        self.tests = list(dict.fromkeys([*tests, *map(self.project.copy.of, tests)]))
        self.commands: Commands = commands_for(self.path, self.language, self.project)
        self.loaded = Loaded()
        self.working_folder = WorkingFolder(".", {})  # its launch sets this
        self._listed: dict[str, Listing | None] = {}

    @cached_property
    def interpreter(self) -> Interpreter:
        return interpreter_of(self.commands.run[0]) or our_interpreter()

    @cached_property
    def installed(self) -> list[Path]:
        """Return the paths of the system's software, the toolchain and the judge itself."""
        paths = [*self.commands.tool_paths, *self._libraries(), str(PACKAGE)]
        own = (*self.commands.readable, self.path) if not self.language.toolchain else ()
        resolved = {Path(path).resolve() for path in paths if Path(path) not in own}
        return [path for path in resolved if not is_within(self.path, [path])]

    def is_the_systems(self, path: Path) -> bool:
        """Tell whether the file is installed software, and no library that the user has added."""
        added = ADDED_HEADERS, *self.commands.search_folders
        return is_within(path, self.installed) and not is_within(path, added)

    def is_added(self, path: Path) -> bool:
        """Tell whether the file is the user's, or a package that they have installed."""
        is_package = path.parent.name.endswith("-packages") and path.name not in _OUR_DEPENDENCIES
        return is_package or not self.is_the_systems(path)

    @cached_property
    def tools(self) -> list[Path]:
        return tools_of(self.commands, self.language)

    @property
    def wrappers(self) -> list[Path]:
        """These are the tools that the repository holds, outside any virtual environment."""
        repository = [self.project.copy.of(x) for x in [self.project.repository] if x]
        inside = (tool for tool in self.tools if is_within(tool, repository))
        return [x for x in inside if not any((y / "pyvenv.cfg").exists() for y in x.parents)]

    def _libraries(self) -> list[str]:
        return self.interpreter.readable if self.language.is_python else []

    @cached_property
    def permissions(self) -> Permissions:
        copy, search = self.project.copy, self.commands.search_folders
        data = list(map(copy.of, self.project.includes))
        if self.language.is_python:
            # Skip a folder that holds the solution or the current folder: it could be a whole home.
            here = self.path, copy.of(self.project.start)
            named = self.project.path_of("PYTHONPATH")
            data += [x for x in named if not any(is_within(y, [x.resolve()]) for y in here)]
            editable = {*self.interpreter.source_folders, *self.interpreter.editable_projects()}
            search = [*search, *map(copy.of, sorted(editable))]
        suffixes = [*self.language.suffixes, *self.language.include_suffixes]
        search, data = (
            [folder for folder in folders if not is_within(folder.resolve(), self.installed)]
            for folders in ([*search, *self.commands.readable], data)
        )
        if self.language.is_python:
            suffixes.append(".py")
        return Permissions(self.path, self.project, suffixes, search, data, self.tests)

    def refusal(self, path: Path) -> str | None:
        """Return why the sandbox keeps the solution from this file, or None if it may read it."""
        real = path.resolve()
        if not is_within(real, self.tests) and is_within(real, self._always_readable):
            return None
        return self.permissions.refusal(path)

    @cached_property
    def _always_readable(self) -> list[Path]:
        named = (*self.commands.readable, *self.commands.named_files)
        return [*self.installed, *map(Path.resolve, named), self.project.library / "solutions"]

    @cached_property
    def project_files(self) -> list[Path]:
        """Return all the user's files that it may read, for when no compiler can list them."""
        named = python_syntax.imported_beside(self.path) if self.language.is_python else []
        if self.language.includes:
            named += matched_by(self.language.includes, self.path, [*self.permissions.suffixes])
        named = [path for path in named if not self.permissions.refusal(path)]
        files = self.path, *named, *self.commands.named_files, *self.permissions.files
        return list(dict.fromkeys(files))

    @cached_property
    def run_time_files(self) -> list[Path]:
        """Return what a built program may read: data under --include, and shared libraries."""
        has_any = self.project.includes or "LD_LIBRARY_PATH" in self.commands.environment
        files = self.permissions.files if has_any else []
        data = (path for path in files if not self.permissions.is_source_text(path))
        return [*self.commands.named_files, *data]

    def listing(self, flag: str = "") -> Listing | None:
        """Return the compiler's list of files for a build with this flag, if it can give one."""
        if flag not in self._listed:
            listing = list_files(self.solution, self.commands, flag, self.start)
            self._listed[flag] = listing and self._with_unlisted(listing)
        return self._listed[flag]

    def listed(self, flag: str = "") -> list[Path] | None:
        return listing.files if (listing := self.listing(flag)) else None

    def _with_unlisted(self, listing: Listing) -> Listing:
        """Add the files that no compiler lists: those it links, and those it only probes for."""
        own = [path for path in listing.files if not self.is_the_systems(path)]
        probed = (x for x in probed_files(own, self.commands.search_folders) if not self.refusal(x))
        files = self.path, *listing.files, *probed, *self.commands.named_files
        return listing._replace(files=list(dict.fromkeys(files)))

    def note(self, files: Iterable[Path], names: Iterable[str] = (), is_known: bool = True) -> None:
        """Record in `loaded` that the solution has used these files and sought these modules."""
        placed = (
            str(x) if is_within(x, self.installed) else os.path.relpath(x, self.path.parent)
            for x in files
        )
        self.loaded |= Loaded(frozenset(placed), frozenset(names), is_known)

    def read_notes(self, notes: bytes, folder: Path) -> None:
        """Record what a Python run's notes say that it loaded. `folder` is its sandbox's folder."""
        noted = parse_notes(notes)
        ours = PACKAGE, self.project.library / "solutions"
        cached = cache_folder() / "tests", cache_folder() / "functions"
        ignored = tuple(f"{x}/" for x in ("/proc", "/sys", "/dev", *ours, *cached))
        files = (x for x in noted["file"] if not f"{x}/".startswith(ignored))
        scratch = f"{folder}/{SCRATCH}/"
        real = (
            self.working_folder.original(Path(x.removeprefix(scratch)))
            if x.startswith(f"{folder}/")
            else Path(x)
            for x in files
        )
        lasting = (path for path in real if path and os.access(path, 0))
        self.note(lasting, noted["name"], "watching" in noted)

    def uses_our_library(self, loaded: Loaded) -> bool:
        """Tell whether the solution may depend on our package `solutions`."""
        may_import = self.language.is_python and (
            "solutions" in loaded.names or not loaded.is_known
        )
        return may_import or isinstance(self.solution, FunctionSolution)

    def flags_tried(self, loaded: Loaded) -> list[str]:
        """Return the build flags whose listings count: all `retry_with` flags until it is built."""
        flags = self.language.retry_with
        return ["", *(flag for flag in flags if flag in loaded.flags or not loaded.is_known)]

    def dependencies(self, loaded: Loaded) -> list[Path]:
        """Return every file that can affect runs which have loaded `loaded`.

        An installed package is given as its folder.
        """
        if self.listed() is not None:
            files = [x for flag in self.flags_tried(loaded) for x in self.listed(flag) or ()]
            files += self.run_time_files
        elif self.language.is_python and loaded.is_known:
            # What Python itself did not open, such as a library for ctypes, cannot be ruled out.
            files = [x for x in self.project_files if x.suffix != ".py" or loaded.has_sought(x)]
        else:
            files = self.project_files
        library = self.project.library_files if self.uses_our_library(loaded) else []
        return list(
            dict.fromkeys([self.path, *files, *loaded.paths(self.path), *library, *self.wrappers])
        )
