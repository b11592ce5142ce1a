"""This module reads config.toml, and names each key that is misspelt or has no effect here."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from difflib import get_close_matches
from fnmatch import fnmatchcase
from pathlib import Path, PurePath

from pydantic import BaseModel, ConfigDict, Field

from judge.common.data_files import read_data

SETTINGS_FOLDERS = (".verify-helper", ".competitive-verifier")
# These serve the other tools' pages, or their ways to skip files, and change no verdict.
_NOT_NEEDED = ("bundle", "list_dependencies", "list_dependencies_backend")
_ONLY_FOR = {"environments": ("cpp", "nim"), "read_macros": ("cpp",)}
_ONLY_FOR |= dict.fromkeys(("CXX", "CXXFLAGS"), ("cpp",))
_ONLY_FOR |= dict.fromkeys(("compile_to", "NIMFLAGS"), ("nim",))


class _Table(BaseModel):
    model_config = ConfigDict(extra="allow")


class ShellCommand(_Table):
    command: str | list[str]
    env: dict[str, str] = {}
    cwd: str | None = None


Command = str | list[str] | ShellCommand


class Environment(_Table):
    """This is one way to compile C++, or Nim."""

    CXX: str | None = Field(default=None, min_length=1)
    CXXFLAGS: list[str] | None = None
    compile_to: str = "cpp"
    NIMFLAGS: list[str] = ["-d:release", "--opt:speed"]


class LanguageSettings(_Table):
    environments: list[Environment] = []
    read_macros: bool = True
    compile: Command | None = None
    execute: Command | None = None
    list_attributes: Command | None = None
    verification_file_suffix: str | None = None


class _File(_Table):
    languages: dict[str, LanguageSettings] = {}
    exclude: list[str] = []


@dataclass(frozen=True)
class Settings:
    """These are a library's settings. A language's name is its suffix, with a few exceptions."""

    path: Path | None = None
    languages: dict[str, LanguageSettings] = field(default_factory=dict)
    exclude: list[str] = field(default_factory=list)
    mistakes: list[str] = field(default_factory=list)  # each may have changed a verdict
    unused: list[str] = field(
        default_factory=list
    )  # the keys that need not be obeyed, or are unknown

    def for_suffix(self, suffix: str) -> LanguageSettings:
        names = suffix[1:], *(x for x, own in _SUFFIXES.items() if suffix in own)
        return next((self.languages[x] for x in names if x in self.languages), LanguageSettings())

    @property
    def suffixes(self) -> set[str]:
        return {x for name in self.languages for x in (f".{name}", *_SUFFIXES.get(name, ()))}


_SUFFIXES = {
    "cpp": (".cc", ".cxx", ".c++", ".C", ".h", ".hpp"),
    "haskell": (".hs",),
    "python": (".py",),
    "ruby": (".rb",),
    "rust": (".rs",),
}


def _keys(table: _Table, place: str, language: str = "") -> Iterator[tuple[str, str | None]]:
    """Yield each key that is not obeyed, with what is wrong, or None if that is harmless."""
    known = [*type(table).model_fields, *_NOT_NEEDED]
    for key in table.model_extra or ():
        spellings = {x.lower(): x for x in known}
        close = get_close_matches(key.lower(), spellings, n=1, cutoff=0.75 if key[4:] else 0.6)
        if key in _NOT_NEEDED or not close:
            is_misplaced = key in _ONLY_FOR or key in LanguageSettings.model_fields
            yield place + key, "it does not belong in this table" if is_misplaced else None
        else:
            yield place + key, f"did you mean {spellings[close[0]]}?"
    for key in sorted(table.model_fields_set & type(table).model_fields.keys()):
        value = getattr(table, key)
        if language not in _ONLY_FOR.get(key, (language,)):
            yield place + key, f"it is only for {' and '.join(_ONLY_FOR[key])}"
        for inner in value if isinstance(value, list) else [value]:
            if isinstance(inner, _Table):
                yield from _keys(inner, f"{place}{key}.", language)


def _faults(content: _File) -> Iterator[tuple[str, str | None]]:
    yield from _keys(content, "")
    for name, language in content.languages.items():
        yield from _keys(language, place := f"languages.{name}.", name)
        if language.compile and not language.execute:
            yield place + "compile", "it needs `execute` beside it"
        if language.execute and language.environments:
            yield place + "environments", "`execute` takes its place; give only one"
        if name == "cpp" and not all(x.CXX for x in language.environments):
            yield place + "environments", "each needs CXX"


def read_settings(root: Path, chosen: Path | None = None) -> Settings:
    """Read the `chosen` file, or else the one in a verifier's folder, if there is any."""
    usual = [root / folder / "config.toml" for folder in SETTINGS_FOLDERS]
    paths = list(filter(Path.is_file, [chosen] if chosen else usual))
    if not paths:
        return Settings()
    content = read_data(paths[0], _File, is_toml=True)
    faults = dict(_faults(content))
    mistakes = [f"{key} is not obeyed: {why}" for key, why in faults.items() if why]
    unused = [key for key, why in faults.items() if not why]
    unused += (f"all of {path.parent.name}/config.toml" for path in paths[1:])
    return Settings(paths[0], content.languages, content.exclude, mistakes, unused)


def is_excluded(name: str, patterns: list[str]) -> bool:
    """Tell whether a pattern fits a path from the library's root, or one of its folders."""
    places = PurePath(name), *PurePath(name).parents[:-1]
    return any(fnmatchcase(str(x), str(PurePath(y))) for x in places for y in patterns)
