"""A bundle is a package's program that has several files, or is changed before it is built.

Its files are copied into the cache, under a hash of them, and it is built and judged from there.
"""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from judge.common.cache import cache_sources
from judge.common.errors import UsageError
from judge.common.files import read_file
from judge.problems.base.problem import Problem
from judge.submissions.kind import Kind
from judge.submissions.languages import Language, languages, of_suffix
from judge.submissions.project import project_of
from judge.submissions.solution import BuildOptions, ProgramSolution, file_solution

Files = dict[str, bytes]  # each file's content, by its path within the program's folder

# The package format's codes for languages, where they differ from the names in our table.
_CODES = {"cpp": "c++", "python3": "python", "python3numpy": "python", "csharp": "c#"}
# Other compilers find the rest themselves. javac finds only a file whose place matches its package.
_BUILT_FROM_ALL_SOURCES = ("c", "c++", "java", "kotlin", "c#")
_CONSTANT = re.compile(rb"\{\{([a-zA-Z_]\w*)(?:\.(\w+))?\}\}")
_HAS_MAIN = re.compile(rb"\b[mM]ain\s*(\(|::|=)|__main__")
_OWN_SCRIPTS = Language(
    build=["sh", "{scripts}/own_scripts.sh", "{program}", "{source}"],
    run=["sh", "-c", 'mkdir .built && tar -xf "$0" -C .built && exec .built/run "$@"', "{program}"],
)


class Unrunnable(UsageError):
    """The program's language cannot be told, or cannot be run here."""


class Hint(NamedTuple):
    """A hint is the language and the entry point that submissions.yaml gives a submission."""

    language: str | None = None  # the format's code
    entrypoint: str | None = None


def files_of(path: Path) -> Files:
    """Read a file, or all the files under a folder except hidden ones and Python's bytecode."""
    if not path.is_dir():
        return {path.name: read_file(path)}
    found = (x.relative_to(path) for x in sorted(path.rglob("*")) if x.is_file())
    shown = (x for x in found if not any(part.startswith((".", "__pycache__")) for part in x.parts))
    return {str(name): read_file(path / name) for name in shown}


def language_of(files: Files, hint: Hint, build_options: BuildOptions) -> str:
    """Return the name of the one language that the files are in, or raise Unrunnable."""
    table = languages(build_options.own_languages)
    if hint.language or build_options.language:
        name = (hint.language or build_options.language or "").lower()
        if (name := _CODES.get(name, name)) not in table:
            raise Unrunnable(f"it is written in {name}, which is not in the language table")
        return name
    found = [of_suffix(table, Path(name).suffix) for name in files]
    names = [name for name, language in table.items() if any(x is language for x in found)]
    if not names:
        suffixes = " or ".join(sorted({Path(name).suffix or name for name in files})[:3])
        raise Unrunnable(f"no language in the language table has {suffixes or 'its'} files")
    if len(names) > 1:
        raise Unrunnable(f"it has files in both {names[0]} and {names[1]}")
    if table[names[0]].is_python and any(re.match(rb"#!.*python2", x) for x in files.values()):
        raise Unrunnable("it is written in Python 2, which polyjudge does not run")
    return names[0]


def code_of(language: str) -> str:
    """Return the package format's code for a language of our table."""
    return next((code for code, name in _CODES.items() if name == language), language)


def _main_file(sources: Files, entrypoint: str | None, included: Collection[str]) -> str:
    """Return the source that the program starts in, or raise if that is ambiguous.

    Without an entry point, it is the only source that is called main, or else the only one that the
    package has not `included`, or else the only one that has a main function.
    """

    def named(*stems: str) -> list[str]:
        return [name for name in sources if Path(name).stem.lower() in map(str.lower, stems)]

    if entrypoint:  # a file, or a class such as a.b.Main or MainKt
        last = entrypoint.rpartition(".")[2]
        candidates = [[x for x in sources if x == entrypoint], named(last, last.removesuffix("Kt"))]
    else:
        with_main = [name for name, text in sources.items() if _HAS_MAIN.search(text)]
        candidates = [named("__main__"), named("main"), [*sources.keys() - included], with_main]
    if (only := next((names for names in candidates if len(names) == 1), None)) is None:
        if entrypoint:
            raise UsageError(f"its entrypoint {entrypoint} does not name exactly one of its files")
        raise UsageError(
            "its main file is unclear; call that file main, or for a submission give an "
            "`entrypoint` in submissions.yaml"
        )
    return only[0]


def _in_its_folder(found: ProgramSolution, folder: Path, more: list[str]) -> ProgramSolution:
    """Let the program read all of `folder`, and add the files in `more` to its build command."""
    includes = folder, *found.project.includes
    project = replace(found.project, includes=includes, repository=None, is_bundle=True)
    build = [*found.language.build, *(str(folder / name) for name in more)]
    return replace(
        found, project=project, language=found.language.model_copy(update={"build": build})
    )


@dataclass(frozen=True)
class Bundler:
    """A bundler prepares a package's programs: it fills in constants and adds included files."""

    constants: Mapping[str, str] = field(default_factory=dict)  # each value, by NAME.VARIANT
    included: Path | None = None  # the package's folder `include`
    hints: Mapping[Path, Hint] = field(default_factory=dict)

    def filled(self, text: bytes) -> bytes:
        """Return the text with each {{constant}} replaced by its value."""

        def value(match: re.Match[bytes]) -> bytes:
            name = f"{match[1].decode()}.{(match[2] or b'value').decode()}"
            return self.constants[name].encode() if name in self.constants else match[0]

        return _CONSTANT.sub(value, text)

    def _included_for(self, language: str) -> Files:
        """Read the files that the package adds to every submission in this language."""
        places = (self.included / x for x in (code_of(language), "default") if self.included)
        return next((files_of(place) for place in places if place.is_dir()), {})

    def submission(
        self, name: str, path: Path, build_options: BuildOptions
    ) -> ProgramSolution | None:
        """Return the submission as a bundle, or None if it is one file that needs no change."""
        hint, own = self.hints.get(path, Hint()), files_of(path)
        is_plain = not path.is_dir() and not hint.language
        is_plain = is_plain and all(self.filled(text) == text for text in own.values())
        if is_plain and not (self.included and self.included.is_dir()):
            return None
        language = language_of(own, hint, build_options)
        return self.program(name, own, build_options, hint, language, self._included_for(language))

    def helper(self, role: str, path: Path, includes: tuple[Path, ...]) -> ProgramSolution:
        """Return a validator as a bundle. It may have its own `build` and `run` scripts."""
        while len(inner := [*path.glob("[!.]*")]) == 1 and inner[0].is_dir():
            path = inner[0]
        name, files, build_options = (
            f"the {role} {path.name}",
            files_of(path),
            BuildOptions(includes=includes),
        )
        if not (scripts := sorted({"build", "run"} & files.keys())):
            return self.program(
                name, files, build_options, Hint(), language_of(files, Hint(), build_options)
            )
        folder = cache_sources({name: self.filled(text) for name, text in files.items()})
        main = folder / scripts[0]
        found = ProgramSolution(name, main, _OWN_SCRIPTS, project_of(main, (), includes))
        return _in_its_folder(found, folder, [x for x in files if x != scripts[0]])

    def program(
        self,
        name: str,
        files: Files,
        build_options: BuildOptions,
        hint: Hint,
        language: str,
        included: Files | None = None,
    ) -> ProgramSolution:
        """Return a bundle of `files` and `included`. An included file replaces its namesake."""
        files, added = files | (included or {}), (included or {}).keys() - files.keys()
        suffixes = languages(build_options.own_languages)[language].suffixes
        sources = {x: text for x, text in files.items() if Path(x).suffix in suffixes}
        main = _main_file(sources or files, hint.entrypoint, added)
        folder = cache_sources({name: self.filled(text) for name, text in files.items()})
        build_options = replace(build_options, kind=Kind.PROGRAM, language=language)
        found = file_solution(name, folder / main, Problem(), build_options)
        assert isinstance(found, ProgramSolution)
        takes_all = language in _BUILT_FROM_ALL_SOURCES and found.language.build
        others = [x for x in sources if x != main and takes_all]
        return _in_its_folder(found, folder, others)
