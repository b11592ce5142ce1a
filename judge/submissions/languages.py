"""This module loads the language table: the built-in entries, overridden by the user's."""

import os
import re
import shutil
import subprocess
from functools import cache
from pathlib import Path

import platformdirs
from pydantic import BaseModel, ConfigDict, Field, field_validator

from judge.common import platforms
from judge.common.errors import UsageError, suggestion
from judge.common.files import CONFIGS, read_file
from judge.common.yaml_file import YamlFile

_PLACEHOLDERS = ("source", "program", "python", "toolchain", "scripts", "home")


class Language(BaseModel):
    """This is one entry of the language table. docs/reference/languages.md explains each key."""

    model_config = ConfigDict(extra="forbid", frozen=True, coerce_numbers_to_str=True)

    suffixes: list[str] = []
    include_suffixes: list[str] = []
    tools: list[str] = []
    install: str = ""
    toolchain: list[str] = []
    build: list[str] = []
    retry_with: list[str] = []
    list_files_with: list[str] = []
    debug_with: list[str] = []
    profile_with: list[str] = []
    run: list[str] = Field(default=["{program}"], min_length=1)
    unpacks: bool = False
    environment: dict[str, str] = {}
    path_variables: list[str] = []
    includes: re.Pattern[str] | None = None
    readable: list[str] = []

    @field_validator("suffixes", "include_suffixes")
    @classmethod
    def _normalise_suffixes(cls, suffixes: list[str]) -> list[str]:
        dotted = ["." + suffix.lstrip("*.") if suffix else "" for suffix in suffixes]
        lowered = (suffix.lower() for suffix in dotted if suffix != ".C")  # .C is C++, and .c is C
        return list(dict.fromkeys([*dotted, *lowered]))

    @field_validator("build", "run", mode="before")
    @classmethod
    def _require_quoted_braces(cls, command: object) -> object:
        if isinstance(command, list) and any(isinstance(word, dict) for word in command):
            raise ValueError('put quotes around a word with braces, as in "{source}"')
        return command

    @property
    def is_python(self) -> bool:
        return "PYTHONPATH" in self.path_variables and self.run[0] != "/bin/sh"

    @property
    def is_sanitized(self) -> bool:
        return _mentions([*self.build, *self.environment.values()], "-fsanitize=")

    def missing_tool(self) -> str | None:
        """Return a phrase such as "needs g++, which is not on PATH", or None if all is there."""
        first = (self.toolchain or self.build or self.run)[:1]
        for tool in (*(self.tools or first), *self.toolchain[:1]):
            if not tool.startswith("{") and shutil.which(tool) is None:
                cure = f": {self.install}" if self.install else ""
                return f"needs {tool}, which is not on PATH{cure}"
        return None

    def mistake(self) -> str | None:
        """Return what is wrong in this entry's commands, or None.

        Unreported, such a mistake would show as a solution's CE or RE.
        """
        for word in self.build + self.run:
            if (blank := re.fullmatch(r"\{(\w+)\}", word)) and blank[1] not in _PLACEHOLDERS:
                return f"{word} stands for nothing; {suggestion(blank[1], _PLACEHOLDERS)}"
        if not self.build and _mentions(self.run, "{program}"):
            return "it has no `build` to make {program}; add one, or a `run` that uses {source}"
        return None

    def toolchain_folder(self) -> str:
        return _printed_by(tuple(self.toolchain), os.environ.get("PATH")) if self.toolchain else ""

    def inheriting(self, known: "Language") -> "Language":
        """Return this entry with its missing keys taken from `known`, unless they would conflict.

        For example, an entry whose `run` does not use {program} inherits no `build`.
        """
        given, dropped = self.model_fields_set, set[str]()
        if "run" in given and not _mentions(self.run, "{program}"):
            dropped.add("build")
        if "build" in given and not _mentions(known.run, "{program}"):
            dropped.add("run")
        if any(_mentions(self.build, flag.partition("=")[0]) for flag in known.retry_with):
            dropped.add("retry_with")
        own_start = self.build[:1] if "build" in given or "build" in dropped else known.build[:1]
        if own_start != known.build[:1] or ("run" in given and not known.build):
            dropped |= {"tools", "install"}
            # Another compiler of the kind takes the same flags, but a script might ignore them.
            is_alike = re.search(r"\b(gcc|g\+\+|clang|c\+\+|cc)", " ".join(self.build[:2]))
            dropped |= set() if is_alike else {"debug_with", "profile_with"}
            dropped |= set() if _mentions(self.build + self.run, "{toolchain}") else {"toolchain"}
        kept = {key: getattr(known, key) for key in known.model_fields_set - given - dropped}
        return self.model_copy(update=kept)


@cache
def _printed_by(command: tuple[str, ...], _path: str | None) -> str:
    # It runs in /, so that no settings file beside a solution can choose the toolchain.
    asked = subprocess.run(command, capture_output=True, text=True, cwd="/", check=False)
    if asked.returncode:
        raise UsageError(f"`{' '.join(command)}` failed: {asked.stderr.strip()}")
    return asked.stdout.strip()


def _mentions(command: list[str], text: str) -> bool:
    return any(text in word for word in command)


def user_table() -> Path:
    chosen = os.environ.get("POLYJUDGE_LANGUAGES")
    return Path(chosen) if chosen else platformdirs.user_config_path("polyjudge") / "languages.yaml"


def _entries(path: Path) -> tuple[YamlFile, dict[str, Language]]:
    file = YamlFile(read_file(path), str(path))
    return file, file.validate(dict[str, Language], file.content, keys=list(Language.model_fields))


@cache
def built_in_languages() -> dict[str, Language]:
    table = _entries(CONFIGS / "languages.yaml")[1]
    builds = {name: platforms.adapted_build(x.build) for name, x in table.items() if x.build}
    return table | {x: table[x].model_copy(update={"build": build}) for x, build in builds.items()}


def of_suffix(table: dict[str, Language], suffix: str) -> Language | None:
    """Return the last language that has the suffix, trying it as written and then in lower case."""
    spellings = suffix, suffix.lower()
    return next((x for y in spellings for x in reversed(table.values()) if y in x.suffixes), None)


def language_named(table: dict[str, Language], name: str) -> Language:
    by_case = {known.lower(): language for known, language in table.items()}
    if name.lower() not in by_case:
        raise UsageError(f"--language {name}: unknown language; {suggestion(name, table)}")
    return by_case[name.lower()]


def languages(own_table: Path | None = None) -> dict[str, Language]:
    """Return the built-in table merged with the user's, or with `own_table` if one is given.

    The user's entries come last, and a suffix belongs to the last entry that has it.
    """
    table, path = dict(built_in_languages()), own_table or user_table()
    if not os.access(path, os.R_OK) and (own_table or "POLYJUDGE_LANGUAGES" not in os.environ):
        return table
    file, entries = _entries(path)
    for name, entry in entries.items():
        alike = (of_suffix(built_in_languages(), suffix) for suffix in entry.suffixes)
        known = table.pop(name.lower(), None) or next(filter(None, alike), None)
        if known is None and not entry.suffixes:
            hint = suggestion(name, built_in_languages())
            raise file.error([name], f"a new language needs `suffixes`; for a known one, {hint}")
        is_known = name.lower() in built_in_languages()
        table[name.lower() if is_known else name] = entry.inheriting(known) if known else entry
    return table
