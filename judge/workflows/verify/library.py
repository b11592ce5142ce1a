"""This module finds a library's verification files, and makes a solution of each."""

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from pathlib import Path
from typing import NamedTuple

from judge.common.errors import UsageError
from judge.common.paths import absolute, is_within
from judge.formats.verifiers.commands import configured_language, nim_settings, shell_line
from judge.formats.verifiers.compilers import compilers
from judge.formats.verifiers.marks import (
    C_SOURCES,
    WHAT_TO_RUN,
    KnownMarks,
    Marks,
    in_comments,
    is_verification_file,
    listed_by,
    marks_of,
    says_what_to_run,
    text_of,
)
from judge.formats.verifiers.near_misses import near_misses
from judge.formats.verifiers.settings import (
    SETTINGS_FOLDERS,
    Environment,
    Settings,
    is_excluded,
    read_settings,
)
from judge.problems.base.problem import Problem
from judge.revisions import git
from judge.submissions.kind import Kind
from judge.submissions.languages import Language, languages, of_suffix
from judge.submissions.listing import Start
from judge.submissions.project import WORK_TREE, Copy, repository_of
from judge.submissions.solution import BuildOptions, FileSolution, ProgramSolution, file_solution

MOST_SOURCE_BYTES = 2**23  # only so much of each file is searched for marks
_LITTER = ("node_modules", "__pycache__", "site-packages")
# The verification tools take these sources too. If we have no language for one, it is not judged.
_OTHER_SOURCES = (
    *(".cr", ".cs", ".csx", ".d", ".fs", ".h", ".hpp", ".hs", ".jl", ".js", ".kt", ".lua", ".ml"),
    *(".nim", ".pas", ".php", ".pl", ".rb", ".ruby", ".scala", ".swift", ".ts", ".zig"),
    *(".awk", ".bash", ".sed", ".sh"),
)


@dataclass(frozen=True)
class Verification:
    """A verification is one file, as built by one compiler, and run as one of its marks says."""

    name: str
    path: Path  # in the work tree
    compiler: str
    marks: Marks
    solution: FileSolution | None
    excuse: str = ""  # why it is neither built nor run
    mistake: str = ""  # a mistyped mark or a failed unit test, which fails it
    kind: str = ""  # the one of its marks that says what to run, such as PROBLEM

    @property
    def problem(self) -> str:
        """This is its problem's URL or its folder of tests, or "" if it names neither."""
        return self.marks[self.kind] if self.kind in ("PROBLEM", "LOCALCASE") else ""

    @property
    def url(self) -> str:
        return self.problem if self.kind == "PROBLEM" else ""


class Found(NamedTuple):
    """These are the verification files that a search has found."""

    files: list[Path]  # the library's own, by their paths in the work tree, with no linked folder
    outside: dict[Path, list[Path]]  # the others, by the link that leads out of the library to them
    excluded: list[Path]  # by a pattern of the user's
    ignored: list[Path]  # by git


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
    config: Path | None = None  # the file of settings, if it is not in a verifier's folder
    exclude: Sequence[str] = ()

    @cached_property
    def settings(self) -> Settings:
        return read_settings(self.copy.of(self.root), self.config and self.copy.of(self.config))

    @cached_property
    def _table(self) -> dict[str, Language]:
        return languages(self.build_options.own_languages)

    @cached_property
    def _compilers(self) -> dict[str, Language]:
        environments = self.settings.for_suffix(".cpp").environments
        return compilers(environments, self.root, self._table["c++"])

    @cached_property
    def _listed_marks(self) -> Callable[[Path], Marks | None]:
        """This gives the marks of a file in the copy, if the settings have a command for that."""

        def listed(path: Path) -> Marks | None:
            command = self.settings.for_suffix(path.suffix).list_attributes
            root, name = self.copy.of(self.root), self.name_of(self.copy.original(path))
            return (
                listed_by(shell_line(command, name, str(root)), root, self.start)
                if command
                else None
            )

        return cache(listed)

    def is_verified(self, path: Path) -> bool:
        """Tell whether a file of the copy says how to run it, or is named like a test."""
        ending = self.settings.for_suffix(path.suffix).verification_file_suffix
        is_marked = is_verification_file(path, text_of(path, MOST_SOURCE_BYTES))
        is_named = bool(ending and path.name.endswith(ending))
        return is_marked or is_named or says_what_to_run(self._listed_marks(path) or {})

    def _is_meant_to_be_verified(self, path: Path) -> bool:
        return self.is_verified(path) or any(near_misses(text_of(path, MOST_SOURCE_BYTES)))

    def is_excluded(self, path: Path) -> bool:
        return is_excluded(self.name_of(path), [*self.exclude, *self.settings.exclude])

    def name_of(self, path: Path) -> str:
        return os.path.relpath(path, self.root)

    def _sources(self, place: Path) -> Iterator[Path]:
        """Yield the source files under a folder. Links are followed, to each folder once."""
        suffixes = {*_OTHER_SOURCES, *(x for known in self._table.values() for x in known.suffixes)}
        suffixes |= {suffix.lower() for suffix in self.settings.suffixes}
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
            yield from (
                x
                for x in paths
                if (x.suffix.lower() in suffixes or _is_marked_test(x)) and x.is_file()
            )

    def find(self) -> Found:
        """Search the places for verification files."""
        own, outside, ignored = [], dict[Path, list[Path]](), set[Path]()
        for place in map(self.copy.of, self.places):
            if place.is_file():
                own.append(place)
            sources = self._sources(place) if place.is_dir() else ()
            found = list(filter(self._is_meant_to_be_verified, sources))
            ignored |= set() if self.copy.folders else git.ignored_under(place, found)
            for path in (x for x in found if x not in ignored):
                real = path.parent.resolve() / path.name
                if real == path or is_within(real, [self.copy.of(self.root)]):
                    own.append(real)
                else:
                    link = next(x for x in reversed(path.parents) if self._leads_out(x))
                    outside.setdefault(link, []).append(path)
        files = list(dict.fromkeys(map(self.copy.original, own)))
        excluded = list(filter(self.is_excluded, files))
        return Found([x for x in files if x not in excluded], outside, excluded, sorted(ignored))

    def _leads_out(self, folder: Path) -> bool:
        return folder.is_symlink() and not is_within(folder.resolve(), [self.copy.of(self.root)])

    def verifications(self, path: Path) -> list[Verification]:
        """Return one verification for each way in which the file is to be built."""
        ways, name = self.ways(path), self.name_of(path)
        names = {x: f"{name} ({x})" if len(ways) > 1 else name for x in ways}
        built = (self._verification(names[x], path, x, language) for x, language in ways.items())
        return [own for file in built for own in _by_marks(file)]

    def ways(self, path: Path) -> Mapping[str, Language | None]:
        """Return the file's languages by short names. None stands for ours for its suffix."""
        settings, known = self.settings.for_suffix(path.suffix), of_suffix(self._table, path.suffix)
        configured = partial(
            configured_language, name=self.name_of(path), root=self.root, known=known
        )
        if self.build_options.language:
            return {"": None}
        if settings.execute:
            return {"": configured(settings)}
        if path.suffix == ".nim" and (settings.environments or not known):
            environments = enumerate(settings.environments or [Environment()], 1)
            return {f"nim {number}": configured(nim_settings(x)) for number, x in environments}
        return self._compilers if known is self._table["c++"] else {"": None}

    def _verification(
        self, name: str, path: Path, compiler: str, language: Language | None
    ) -> Verification:
        try:
            solution, excuse = self._solution(name, self.copy.of(path), language), ""
        except UsageError as error:
            solution, excuse = None, str(error).replace(name, "it", 1)
        text = text_of(self.copy.of(path))
        reads_macros = self.settings.for_suffix(path.suffix).read_macros
        marks = self._listed_marks(self.copy.of(path))
        if marks is None:
            marks = marks_of(path, text, solution, self.start, self.known_marks, reads_macros)
        ignoring = ["IGNORE"]
        if path.suffix in C_SOURCES and compiler:
            ignoring.append("IGNORE_IF_CLANG" if "clang" in compiler else "IGNORE_IF_GCC")
        if key := next((key for key in ignoring if key in marks), None):
            excuse = f"it is marked {key}"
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
            source = path if language.environment else path.resolve()  # its commands know its name
            solution = ProgramSolution(
                name, source, language, build_options.project(path, language)
            )
        variables = dict(solution.project.variables)
        from_the_root = set() if language else {"PYTHONPATH", "CLASSPATH"}
        for variable in from_the_root.intersection(solution.language.path_variables):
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


def _by_marks(file: Verification) -> Iterator[Verification]:
    """Yield the file once for each mark that says what to run. The first keeps the plain name."""
    for index, kind in enumerate([x for x in WHAT_TO_RUN if x in file.marks] or [""]):
        name = f"{file.name} ({kind})" if index else file.name
        own = replace(
            file, name=name, kind=kind, solution=file.solution and replace(file.solution, name=name)
        )
        if kind == "UNITTEST":
            variable, excuse = file.marks[kind], "it is marked UNITTEST, so another tool runs it"
            has_failed = os.environ.get(variable, "").lower() in ("false", "0")
            fault = (
                f"its UNITTEST has failed, as the variable {variable} says" if has_failed else ""
            )
            own = replace(own, excuse=excuse, mistake=file.mistake or fault)
        yield own


def _is_marked_test(path: Path) -> bool:
    """Tell whether a file in a language that we do not know is named like a test, and marked."""
    is_named = ".test." in path.name and path.suffix not in (".md", ".in", ".out", ".txt")
    return (
        is_named
        and path.is_file()
        and says_what_to_run(in_comments(text_of(path, MOST_SOURCE_BYTES)))
    )


def _is_made_by_a_tool(folder: Path) -> bool:
    """Tell whether the folder is Cargo's build output or a Python virtual environment."""
    is_cargos = folder.name == "target" and os.path.exists(folder.parent / "Cargo.toml")
    return is_cargos or os.path.exists(folder / "pyvenv.cfg")
