"""This module asks a compiler which files a build would read.

Since those files are not known yet, this is the one step that the sandbox lets read any file. It
runs none of the solution's code, and nothing but the files' names comes out of it.
"""

import os
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from judge.common.paths import absolute
from judge.execution.messages import Launch
from judge.execution.sandbox import Sandbox
from judge.submissions.commands import (
    BUILD_LIMITS,
    BUILD_SCRATCH_BYTES,
    OUT_OF_ROOM,
    Commands,
    with_flag,
    without_output,
)
from judge.submissions.solution import FileSolution

Start = Callable[[Launch], Sandbox]

_PROBE = re.compile(rb"""(?:__has_include\w*\s*\(|#\s*define\s+\w+)\s*["<]([^">\n\0]+)""")


class Listing(NamedTuple):
    files: list[Path]
    is_whole: bool  # the compiler succeeded, and found every file that it looked for
    # The environment in which it found them, which the build must use too.
    environment: dict[str, str]


def parse_listing(text: str) -> list[str]:
    """Return the file names in a compiler's output, which has make rules or one name a line.

    Only ASCII spaces and tabs separate the names in a rule.
    """
    names: list[str] = []
    for line in text.replace("\\\n", " ").split("\n"):
        _, is_rule, rest = f"{line} ".partition(": ")
        if not is_rule or os.path.exists(line):
            names.append(line)
        elif not line.startswith("#"):
            words = re.findall(r"(?:\\[ \t]|[^ \t])+", rest)
            names += (re.sub(r"\\([ \t#:])|\$(\$)", r"\1\2", word) for word in words)
    return list(filter(None, dict.fromkeys(names)))


def reading_anything(command: list[str], source: Path, commands: Commands) -> Launch:
    """Return the launch of a compiler's step that may read any file."""
    everything = [str(path) for path in Path("/").iterdir() if path.name != "dev"]
    return Launch(
        without_output(command),
        environment=commands.environment,
        readable=[*everything, str(source.parent), *map(str, commands.search_folders)],
        scratch_bytes=BUILD_SCRATCH_BYTES,
    )


def _names(launch: Launch, start: Start) -> tuple[list[str], bool]:
    """Run a listing, and return its file names and whether the compiler succeeded.

    The name of a file that was not found is relative.
    """
    with start(launch) as sandbox:
        execution = sandbox.run(Path(os.devnull), BUILD_LIMITS)
    status = execution.outcome.exit_code
    if execution.outcome.exceeded or (status or 0) < 0 or OUT_OF_ROOM.search(execution.errors):
        return [], False
    return parse_listing(os.fsdecode(execution.output)), status == 0


def list_files(
    solution: FileSolution, commands: Commands, flag: str, start: Start
) -> Listing | None:
    """Return what a build with this flag would read, or None if the toolchain cannot say."""
    language, project = solution.language, solution.project
    if not (language.list_files_with and commands.build):
        return None
    command = [*with_flag(commands.build, flag), *language.list_files_with]
    launch = reading_anything(command, solution.path, commands)
    names, has_ended_well = _names(launch, start)

    # Contest libraries include headers by their path from the repository's root, since other
    # verification tools search there. So a missing header is looked for there too.
    root = project.copy.of(project.repository) if project.repository else None
    missing = [name for name in names if not name.startswith("/")]
    if root and language.path_variables and any(os.path.isfile(root / x) for x in missing):
        commands = commands.searching(language.path_variables[0], root)
        names, has_ended_well = _names(reading_anything(command, solution.path, commands), start)

    files = [absolute(name) for name in names if name.startswith("/") and os.path.exists(name)]
    # Only `-MG` goes on past a header that is missing, and gives its name as it was written.
    lacks_some = "-MG" in command and len(files) < len(names)
    listing = Listing(files, has_ended_well and not lacks_some, commands.environment)
    return listing if solution.path in files else None


def probed_names(sources: Sequence[Path]) -> set[str]:
    """Return the header names that `__has_include` may test for in these sources.

    A build depends on whether those exist, but the compiler does not list them.
    """
    texts = [path.read_bytes() for path in sources if path.is_file()]
    if not any(b"__has_include" in text for text in texts):
        return set()
    return {os.fsdecode(name) for text in texts for name in _PROBE.findall(text)}


def probed_files(sources: Sequence[Path], folders: Sequence[Path]) -> list[Path]:
    places, names = {*(path.parent for path in sources), *folders}, probed_names(sources)
    paths = sorted(place / name for place in places for name in names)
    return [absolute(path) for path in paths if os.path.isfile(path)]


def matched_by(pattern: re.Pattern[str], main: Path, suffixes: Sequence[str]) -> list[Path]:
    """Return `main`, and the files that a language's `includes` pattern reaches from it."""

    def named_in(source: Path) -> Iterator[Path]:
        for match in pattern.finditer(source.read_bytes().decode(errors="replace")):
            for name in filter(None, match.groups()):
                forms = "{}", "{}" + source.suffix, "{}/mod" + source.suffix
                guesses = [form.format(name) for form in forms]
                yield from (source.parent / x for x in (*guesses, f"{source.stem}/{guesses[1]}"))

    found = [main]
    for source in found:
        with suppress(OSError, ValueError):
            files = (path.resolve() for path in named_in(source) if os.path.isfile(path))
            found += [x for x in dict.fromkeys(files) if x.suffix in suffixes and x not in found]
    return found
