"""This module finds the C++ compilers and flags that a library is verified with."""

import os
import shlex
import shutil
from collections import Counter
from pathlib import Path

from pydantic import BaseModel, Field

from judge.common import platforms
from judge.common.data_files import read_data
from judge.submissions.languages import Language, built_in_languages

SETTINGS_FOLDERS = (".verify-helper", ".competitive-verifier")
USUAL_FLAGS = ["--std=c++17", "-O2", "-Wall", "-g"]


class _Environment(BaseModel):
    CXX: str = Field(min_length=1)
    CXXFLAGS: list[str] | None = None


class _Cpp(BaseModel):
    environments: list[_Environment] = []


class _Languages(BaseModel):
    cpp: _Cpp = _Cpp()


class _Settings(BaseModel):
    languages: _Languages = _Languages()


def _configured_environments(root: Path) -> list[_Environment]:
    """Return the compilers and flags in the library's config.toml, if it has one."""
    paths = (root / folder / "config.toml" for folder in SETTINGS_FOLDERS)
    if (path := next(filter(Path.is_file, paths), None)) is None:
        return []
    return read_data(path, _Settings).languages.cpp.environments


def _language(compiler: str, flags: list[str], root: Path) -> Language:
    # Debugging tables would make a comment change the binary. Only a sanitizer reads them.
    plain = [] if any(flag.startswith("-fsanitize") for flag in flags) else ["-g0"]
    build = [compiler, *flags, *plain, "-I", str(root), "-o", "{program}", "{source}"]
    update = {"build": platforms.with_large_stack(build), "retry_with": [], "install": ""}
    return built_in_languages()["c++"].model_copy(update=update)


def compilers(settings_root: Path, root: Path, own_entry: Language) -> dict[str, Language]:
    """Return each way to build C++, by a short name. Headers are named from `root`.

    The library's settings come first, then the user's `own_entry` in the language table, and then
    the verification tools' default: $CXX, or whichever of g++ and clang++ are installed.
    """
    environments, flags = _configured_environments(settings_root), USUAL_FLAGS
    if not environments and own_entry is not built_in_languages()["c++"]:
        return {"c++": own_entry}
    if not environments:
        flags = shlex.split(os.environ.get("CXXFLAGS", "")) or flags
        found = [name for name in ("g++", "clang++") if shutil.which(name)] or ["g++"]
        names = [os.environ["CXX"]] if os.environ.get("CXX") else found
        environments = [_Environment(CXX=name) for name in names]
    languages, seen = {}, Counter[str]()
    for environment in environments:
        seen[name := Path(environment.CXX).name] += 1
        own_flags = flags if environment.CXXFLAGS is None else environment.CXXFLAGS
        label = name if seen[name] == 1 else f"{name} {seen[name]}"
        languages[label] = _language(environment.CXX, own_flags, root)
    return languages
