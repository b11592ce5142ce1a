"""This module finds a library's verification files, and makes a solution of each."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from judge.common.errors import UsageError
from judge.common.paths import absolute, is_within
from judge.formats.verifiers.compilers import SETTINGS_FOLDERS, compilers
from judge.formats.verifiers.marks import KnownMarks, Marks, is_verification_file, marks_of, text_of
from judge.formats.verifiers.near_misses import near_misses
from judge.problems.base.problem import Problem
from judge.submissions.kind import Kind
from judge.submissions.languages import Language, languages, of_suffix
from judge.submissions.listing import Start
from judge.submissions.project import WORK_TREE, Copy, project_of, repository_of
from judge.submissions.solution import BuildOptions, FileSolution, ProgramSolution, file_solution

MOST_SOURCE_BYTES = 2**23  # only so much of each file is searched for marks
_LITTER = ("node_modules", "__pycache__", "site-packages")
# The verification tools take these sources too. If we have no language for one, it is not judged.
_OTHER_SOURCES = (
    *(".cr", ".cs", ".csx", ".d", ".fs", ".h", ".hpp", ".hs", ".jl", ".js", ".kt", ".lua", ".ml"),
    *(".nim", ".pas", ".php", ".pl", ".rb", ".ruby", ".scala", ".swift", ".ts", ".zig"),
    *(".awk", ".sed", ".sh"),
)


@dataclass(frozen=True)
class Verification:
    """A verification is one file, as built by one compiler."""

    name: str
    path: Path  # in the work tree
    compiler: str
    marks: Marks
    solution: FileSolution | None
    excuse: str = ""  # why it is neither built nor run
    mistake: str = ""  # a mistyped mark, which fails it

    @property
    def problem(self) -> str:
        """This is its problem's URL or its folder of tests, or "" if it names neither."""
        return self.marks.get("PROBLEM") or self.marks.get("LOCALCASE", "")


class Found(NamedTuple):
    """These are the verification files that a search has found."""

    files: list[Path]  # the library's own, by their paths in the work tree, with no linked folder
    outside: dict[Path, list[Path]]  # the others, by the link that leads out of the library to them


def root_of(path: Path) -> Path:
    """Return the folder from which a library's headers and modules are named."""
    folder = path if path.is_dir() else path.parent
    repository = repository_of(folder / "file")
    around = [x for x in (folder, *folder.parents) if not repository or is_within(x, [repository])]
    marked = (x for x in around for name in SETTINGS_FOLDERS if (x / name).is_dir())
    here = Path.cwd() if is_within(folder, [Path.cwd()]) else folder
    return next((x for x in marked if x != Path.home()), repository or here)


@dataclass(frozen=True)
class Library:
    """A library is the user's code under `root`, as it is today or in a commit's `copy`."""

    root: Path
    places: Sequence[Path]  # the files and folders to look in
    skipped: Sequence[Path]  # folders of problems, whose own solutions are not the library's
    build_options: BuildOptions
    start: Start
    copy: Copy = WORK_TREE
    known_marks: KnownMarks | None = None

    @cached_property
    def _table(self) -> dict[str, Language]:
        return languages(self.build_options.own_languages)

    @cached_property
    def _compilers(self) -> dict[str, Language]:
        return compilers(self.copy.of(self.root), self.root, self._table["c++"])

    def name_of(self, path: Path) -> str:
        return os.path.relpath(path, self.root)

    def _sources(self, place: Path) -> Iterator[Path]:
        """Yield the source files under a folder. Links are followed, to each folder once."""
        suffixes = {*_OTHER_SOURCES, *(x for known in self._table.values() for x in known.suffixes)}
        # A link to a folder above `place` would only widen the search that was asked for.
        closed = {place, *place.parents, *map(self.copy.of, self.skipped)}

        def refuse(error: OSError) -> None:
            raise UsageError(f"{error.filename}: cannot read: {error.strerror}")

        for parent, folders, names in os.walk(place, onerror=refuse, followlinks=True):
            inner = [Path(parent, x) for x in sorted(folders) if x[0] != "." and x not in _LITTER]
            folders.clear()
            for folder in inner:
                if folder.resolve() not in closed and not _is_made_by_a_tool(folder):
                    closed.add(folder.resolve())
                    folders.append(folder.name)
            paths = (Path(parent, name) for name in sorted(names) if name[0] != ".")
            yield from (x for x in paths if x.suffix.lower() in suffixes and x.is_file())

    def find(self) -> Found:
        """Search the places for verification files."""
        own, outside = [], dict[Path, list[Path]]()
        for place in map(self.copy.of, self.places):
            if place.is_file():
                own.append(place)
            sources = self._sources(place) if place.is_dir() else ()
            for path in filter(_is_meant_to_be_verified, sources):
                real = path.parent.resolve() / path.name
                if real == path or is_within(real, [self.copy.of(self.root)]):
                    own.append(real)
                else:
                    link = next(x for x in reversed(path.parents) if self._leads_out(x))
                    outside.setdefault(link, []).append(path)
        return Found(list(dict.fromkeys(map(self.copy.original, own))), outside)

    def _leads_out(self, folder: Path) -> bool:
        return folder.is_symlink() and not is_within(folder.resolve(), [self.copy.of(self.root)])

    def verifications(self, path: Path) -> list[Verification]:
        """Return one verification for each compiler if the file is C++, and otherwise just one."""
        is_cpp = of_suffix(self._table, path.suffix) is self._table["c++"]
        ways = self._compilers if is_cpp and not self.build_options.language else {"": None}
        name = self.name_of(path)
        names = {x: f"{name} ({x})" if len(ways) > 1 else name for x in ways}
        return [self._verification(names[x], path, x, language) for x, language in ways.items()]

    def _verification(
        self, name: str, path: Path, compiler: str, language: Language | None
    ) -> Verification:
        try:
            solution, excuse = self._solution(name, self.copy.of(path), language), ""
        except UsageError as error:
            solution, excuse = None, str(error).replace(name, "it", 1)
        text = text_of(self.copy.of(path))
        marks = marks_of(path, text, solution, self.start, self.known_marks)
        ignoring = ["IGNORE"]
        if compiler:
            ignoring.append("IGNORE_IF_CLANG" if "clang" in compiler else "IGNORE_IF_GCC")
        if key := next((key for key in ignoring if key in marks), None):
            excuse = f"it is marked {key}"
        elif "UNITTEST" in marks and not (marks.keys() & {"PROBLEM", "LOCALCASE", "STANDALONE"}):
            excuse = "it is marked UNITTEST, so another tool runs it"
        return Verification(
            name, path, compiler, marks, solution, excuse, next(near_misses(text), "")
        )

    def _solution(self, name: str, path: Path, language: Language | None) -> FileSolution:
        build_options = replace(self.build_options, kind=Kind.PROGRAM)
        if (
            language is None
            and not build_options.language
            and not of_suffix(self._table, path.suffix)
        ):
            raise UsageError(f"polyjudge has no language for {path.suffix} files")
        if language is None:
            solution = file_solution(name, path, Problem(), build_options)
        elif lack := language.missing_tool():
            raise UsageError(f"{name} {lack}")
        else:
            project = project_of(path, language.path_variables, build_options.includes)
            solution = ProgramSolution(name, path.resolve(), language, project)
        variables = dict(solution.project.variables)
        for variable in {"PYTHONPATH", "CLASSPATH"}.intersection(solution.language.path_variables):
            variables[variable] = (self.root, *variables.get(variable, ()))
        repository = repository_of(absolute(self.root / "file"))
        project = replace(
            solution.project,
            start=self.root,
            variables=variables,
            repository=repository,
            copy=self.copy,
        )
        return replace(solution, project=project)


def _is_meant_to_be_verified(path: Path) -> bool:
    text = text_of(path, MOST_SOURCE_BYTES)
    return is_verification_file(path, text) or any(near_misses(text))


def _is_made_by_a_tool(folder: Path) -> bool:
    """Tell whether the folder is Cargo's build output or a Python virtual environment."""
    is_cargos = folder.name == "target" and os.path.exists(folder.parent / "Cargo.toml")
    return is_cargos or os.path.exists(folder / "pyvenv.cfg")
