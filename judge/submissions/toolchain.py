"""This module finds the programs that build and run a solution, without starting any."""

import os
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from judge.common.files import start_of
from judge.submissions.commands import Commands
from judge.submissions.languages import Language

_WORD = re.compile(r"\w[\w.+-]*|/[\w./+-]+")


def _places_of(name: str, folders: Iterable[str]) -> list[Path]:
    """Return every file of that name, since the first may be a shim that starts the next."""
    places = [Path(name)] if "/" in name else [Path(folder, name) for folder in folders]
    return [place for place in places if place.is_absolute() and os.path.isfile(place)]


def _named_in(tool: Path, path: Sequence[str]) -> Iterator[Path]:
    """Yield what a script may start or read: any of its words that is on PATH, or beside it."""
    with suppress(OSError):
        if start_of(tool, 2) == b"#!" or tool.suffix == ".sh":
            for word in dict.fromkeys(_WORD.findall(start_of(tool).decode(errors="replace"))):
                yield from (x for x in _places_of(word, path) if os.access(x, os.X_OK))
                yield from _places_of(word.rpartition("/")[2], [str(tool.parent)])


def tools_of(commands: Commands, language: Language) -> list[Path]:
    """Return the compiler, the interpreter and the like, and what any wrapper script may start."""
    names = [*commands.build[:1], *commands.run[:1], *language.tools]
    if not any(word.startswith(("-", "{")) for word in language.build[1:2]):
        names += commands.build[1:2]  # as in `ccache g++`, or `sh build.sh`
    if toolchain := language.toolchain_folder():
        names += (f"{toolchain}/bin/{name}" for name in (*language.tools, *language.toolchain[:1]))
    path = commands.environment.get("PATH", "").split(os.pathsep)
    found = list(dict.fromkeys(place for name in names for place in _places_of(name, path)))
    for tool in found:
        found += (x for x in dict.fromkeys(_named_in(tool, path)) if x not in found)
    # Java's programs are small launchers, which an upgrade can leave as they are.
    versions = dict.fromkeys(tool.resolve().parent.parent / "release" for tool in found)
    return [*found, *filter(os.path.isfile, versions)]
