"""This module finds the C++ compilers and flags that a library is verified with."""

import os
import shlex
import shutil
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from judge.common import platforms
from judge.formats.verifiers.settings import Environment
from judge.submissions.languages import Language, built_in_languages

USUAL_FLAGS = ["--std=c++17", "-O2", "-Wall", "-g"]


def _language(compiler: str, flags: list[str], root: Path) -> Language:
    # Debugging tables would make a comment change the binary. Only a sanitizer reads them.
    plain = [] if any(flag.startswith("-fsanitize") for flag in flags) else ["-g0"]
    build = [compiler, *flags, *plain, "-I", str(root), "-o", "{program}", "{source}"]
    update = {"build": platforms.with_large_stack(build), "retry_with": [], "install": ""}
    return built_in_languages()["c++"].model_copy(update=update)


def compilers(
    environments: Sequence[Environment], root: Path, own_entry: Language
) -> dict[str, Language]:
    """Return each way to build C++, by a short name. Headers are named from `root`.

    The library's settings come first, then the user's `own_entry` in the language table, and then
    the verification tools' default: $CXX, or whichever of g++ and clang++ are installed.
    """
    flags = USUAL_FLAGS
    if not environments and own_entry is not built_in_languages()["c++"]:
        return {"c++": own_entry}
    if not environments:
        flags = shlex.split(os.environ.get("CXXFLAGS", "")) or flags
        found = [name for name in ("g++", "clang++") if shutil.which(name)] or ["g++"]
        names = [os.environ["CXX"]] if os.environ.get("CXX") else found
        environments = [Environment(CXX=name) for name in names]
    languages, seen = {}, Counter[str]()
    for environment in environments:
        seen[name := Path(compiler := environment.CXX or "g++").name] += 1
        own_flags = flags if environment.CXXFLAGS is None else environment.CXXFLAGS
        label = name if seen[name] == 1 else f"{name} {seen[name]}"
        languages[label] = _language(compiler, own_flags, root)
    return languages
