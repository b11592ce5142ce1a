"""This module fills in a language's build and run commands for one solution."""

import os
import re
import shutil
import sys
from collections.abc import Iterator
from dataclasses import dataclass, replace
from glob import glob
from itertools import pairwise
from pathlib import Path

from judge.common.files import CONFIGS
from judge.common.paths import absolute
from judge.common.text import filled
from judge.execution import access
from judge.execution.messages import Limits
from judge.submissions.languages import Language
from judge.submissions.parameters import as_macro
from judge.submissions.project import SHARED_LIBRARIES, Project

SCRIPTS = CONFIGS / "scripts"
BUILD_LIMITS = Limits(cpu_seconds=60, memory_bytes=2 * 2**30, output_bytes=500 * 2**20)
BUILD_SCRATCH_BYTES = 2**30
OUT_OF_ROOM = re.compile("No space left on device|File size limit exceeded|File too large")

_LIKE_GCC = re.compile(r"(.*-)?(gcc|g\+\+|cc|c\+\+|clang|clang\+\+)(-[\d.]+)?")
# With these flags, a compiler drops a folder from the paths that `assert` and its like embed.
_HIDING_FLAGS = {
    _LIKE_GCC: "-ffile-prefix-map={}/=/",
    re.compile("rustc"): "--remap-path-prefix={}/=/",
}

_FOLDER_FLAGS = ("-isystem", "-iquote", "-idirafter", "-I", "-L", "-Wl,-rpath,", "-Wl,-rpath=")
_PATH_FLAGS = (*_FOLDER_FLAGS, "-include", "-imacros", "@")


def _split_flag(before: str, word: str) -> tuple[str, str, str]:
    """Split a word of a command into its path flag, that flag's text in the word, and the rest.

    `-Ilib` gives ("-I", "-I", "lib"), and `lib` after the word `-I` gives ("-I", "", "lib").
    """
    if before in (*_PATH_FLAGS, "-o"):
        return before, "", word
    flag = next((flag for flag in _PATH_FLAGS if word.startswith(flag)), "")
    return flag, flag, word.removeprefix(flag)


def _parts(command: list[str]) -> Iterator[tuple[str, str, str]]:
    return (_split_flag(before, word) for before, word in pairwise(["", *command]))


def with_flag(command: list[str], flag: str) -> list[str]:
    """Return the command with the flag added, in place of any other value of the same option."""
    option, has_value, _ = flag.partition("=")
    kept = (word for word in command if not (has_value and word.startswith(option + "=")))
    return [*kept, flag] if flag else command


def without_output(command: list[str]) -> list[str]:
    """Return a compiler's command without its `-o FILE`, so that it prints instead."""
    at = command.index("-o") if "-o" in command else len(command)
    return command[:at] + command[at + 2 :]


def _tools(build: list[str]) -> list[str]:
    return [Path(word).name for word in build[:2]]  # the first may be a wrapper, such as ccache


def is_like_gcc(build: list[str]) -> bool:
    """Tell whether the build command runs GCC or Clang, which take the same options."""
    return any(map(_LIKE_GCC.fullmatch, _tools(build)))


def _hiding_flags(build: list[str], project: Project) -> list[str]:
    """Return the flags that make the same sources give the same binary in any commit's copy."""
    flags = (x for name, x in _HIDING_FLAGS.items() if any(map(name.fullmatch, _tools(build))))
    return [flag.format(project.copy.mirror) for flag in flags if project.copy.is_of_a_commit]


@dataclass(frozen=True)
class Commands:
    """These are the commands, environment and tool paths for building and running one solution."""

    build: list[str]
    run: list[str]  # with {program} still to be filled in
    environment: dict[str, str]
    tool_paths: list[str]  # the system's and the tools' paths, in which any file may be read
    readable: list[Path]  # those of `tool_paths` that the language's key `readable` names
    search_folders: list[Path]  # named by flags such as -I, and by variables such as CPATH
    # Added to a build, these keep a copy's folder out of the binary, and change no code.
    hiding_flags: list[str]

    def searching(self, variable: str, folder: Path) -> "Commands":
        """Return these commands with one more folder at the end of a path variable."""
        path = os.pathsep.join(filter(None, [self.environment.get(variable), str(folder)]))
        return replace(self, environment=self.environment | {variable: path})

    @property
    def named_files(self) -> list[Path]:
        """Return the files that the command itself names, by a path or by a flag such as -lfoo."""
        words = [rest for _, _, rest in _parts(self.build or self.run)][1:]
        files = [Path(word) for word in words if word.startswith("/")]
        for name in (word[2:] for word in self.build if word.startswith("-l")):
            for folder in (*self.search_folders, Path("/usr/local/lib")):
                files += sorted(folder.glob(f"lib{name}.*"))
        return [file for file in files if os.path.isfile(file)]


def _with_absolute_paths(command: list[str], project: Project) -> list[str]:
    """Return the command with its paths made absolute, and pointed at the project's copy if any.

    Commands run in a scratch folder, but the user wrote their paths from the current folder.
    """
    copy, located = project.copy, list[str]()
    # Paths into a copied folder are redirected inside a word too, as in `sh -c "g++ -I/path ..."`.
    copied = "|".join(re.escape(str(folder)) for folder in copy.folders) or "(?!)"
    inner_path = re.compile(
        rf"(?:^|(?<=[\s=:,'\"])|(?<=-[IL]))(?:{copied})(?![^/\s:,'\"])[^\s:,'\"]*"
    )
    # A wrapper that PATH finds in the repository has versions, like the repository's other files.
    first = (
        Path(shutil.which(command[0]) or "/") if command and "/" not in command[0] else Path("/")
    )
    if project.repository and project.repository in first.parents:
        command = [str(first), *command[1:]]
    for flag, prefix, rest in _parts(command):
        path = absolute(project.start / os.path.expanduser(rest))
        is_file = ("/" in rest or ("." in rest and bool(located))) and os.access(copy.of(path), 0)
        if not rest or "{" in rest or flag == "-o" or not (flag or is_file):
            located.append(inner_path.sub(lambda x: str(copy.of(Path(x[0]))), prefix + rest))
        elif flag or copy.of(path).is_file():
            located.append(prefix + str(copy.of(path)))
        else:
            located.append(rest)
    return located


def _jars(entry: Path) -> list[Path]:
    """Expand an entry of a class path, in which `DIR/*` stands for the jars in DIR."""
    return sorted(entry.parent.glob("*.[jJ][aA][rR]")) if entry.name == "*" else [entry]


def commands_for(source: Path, language: Language, project: Project) -> Commands:
    words = {
        "python": sys.executable,
        "toolchain": language.toolchain_folder(),
        "scripts": str(SCRIPTS),
        "source": str(source),
        "home": str(Path.home()),
    }
    build, run = (
        [filled(word, words) for word in _with_absolute_paths(command, project)]
        for command in (language.build, language.run)
    )
    further = language.environment | project.environment
    if is_like_gcc(build):
        build += [f"-D{name}={as_macro(value)}" for name, value in project.parameters.items()]
    else:
        further = further | project.parameters
    variables = {
        name: project.path_of(name, with_includes=name in language.path_variables[:1])
        for name in (*language.path_variables, SHARED_LIBRARIES)
    }
    if "GOPATH" in variables:  # its default is under the home folder, which a build does not get
        variables["GOPATH"] = project.path_of("GOPATH") or [Path.home() / "go"]
    if "CLASSPATH" in variables:
        variables["CLASSPATH"] = [x for entry in variables["CLASSPATH"] for x in _jars(entry)]
    flagged = [Path(rest) for flag, _, rest in _parts(build) if flag in _FOLDER_FLAGS and rest]
    patterns = (os.path.expanduser(filled(x, words)) for x in language.readable)
    found = (path for x in patterns for path in glob(x) or [x])  # noqa: PTH207
    readable = [project.copy.of(absolute(project.start / path)) for path in found]
    tools = {*language.tools, *build[:1], *run[:1]} - {"{program}"}
    return Commands(
        [filled(word, {"program": "program"}) for word in build],
        run,
        access.program_environment()
        | {x: access.joined(v) for x, v in variables.items() if v}
        | further,
        [
            *access.system_paths(),
            *(path for tool in sorted(tools) for path in access.tool_paths(tool)),
            *map(str, (SCRIPTS, *readable)),
        ],
        readable,
        [*flagged, *(folder for folders in variables.values() for folder in folders)],
        _hiding_flags(build, project),
    )
