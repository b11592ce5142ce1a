"""This module finds the programs that build and run a solution, without starting any."""

import os
import re
from contextlib import suppress
from functools import cache
from pathlib import Path

from judge.common.files import start_of
from judge.submissions.commands import Commands
from judge.submissions.languages import Language

# A script is taken to run a program whose name stands where a shell would look for a command.
_COMMAND = re.compile(
    r"(?m)(?:^#!|^|[;&|(`=\"']|\b(?:exec|env|then|else|do|ccache)\b)\s*([\w./+-]+)"
)


@cache
def _on_path(name: str, path: str) -> list[Path]:
    """Return every program of that name, since the first may be a shim that starts the next."""
    places = [Path(name)] if "/" in name else [Path(x, name) for x in path.split(os.pathsep)]
    return [x for x in places if x.is_absolute() and os.path.isfile(x) and os.access(x, os.X_OK)]


def _started_by(tool: Path) -> list[str]:
    with suppress(OSError):
        if start_of(tool, 2) == b"#!":
            return _COMMAND.findall(start_of(tool).decode(errors="replace"))
    return []


def tools_of(commands: Commands, language: Language) -> list[Path]:
    """Return the compiler, the interpreter and the like, and what any wrapper script may start."""
    names = [*commands.build[:1], *commands.run[:1], *language.tools]
    names += (word for word in commands.build[1:2] if not word.startswith(("-", "/")))  # ccache g++
    if toolchain := language.toolchain_folder():
        names += (f"{toolchain}/bin/{name}" for name in (*language.tools, *language.toolchain[:1]))
    found: dict[Path, None] = {}
    for name in names:
        for tool in (
            x for x in _on_path(name, commands.environment.get("PATH", "")) if x not in found
        ):
            found[tool] = None
            names += _started_by(tool)
    # Java's programs are small launchers, which an upgrade can leave as they are.
    versions = (tool.resolve().parent.parent / "release" for tool in found)
    return [*found, *filter(os.path.isfile, versions)]
