"""This module builds a program, or finds a cached build of the same files by the same compiler."""

import json
import os
import re
import zipfile
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from filelock import FileLock

from judge.common import console
from judge.common.cache import cache_file, used, writable_cache
from judge.common.errors import JudgeError
from judge.common.files import sha256, sha256_of
from judge.common.paths import is_within
from judge.common.platforms import is_noexec
from judge.common.text import both_ends, encoding_of
from judge.common.units import format_bytes
from judge.execution.messages import Launch
from judge.execution.sandbox import Execution
from judge.execution.verdicts import failure
from judge.results import Verdict
from judge.results.machine import processor_identity
from judge.submissions.commands import (
    BUILD_LIMITS,
    BUILD_SCRATCH_BYTES,
    OUT_OF_ROOM,
    SCRIPTS,
    with_flag,
)
from judge.submissions.fingerprints import digest
from judge.submissions.layouts import padding
from judge.submissions.loaded import Loaded
from judge.submissions.permissions import REFUSED
from judge.submissions.solution_files import SolutionFiles

SHOWN_LINES = 24
SHOWN_WIDTH = 500  # the path of a commit's copy alone can take 200

# The built program leaves the sandbox on standard output, so no outside folder need be writable.
_BUILD_AND_PRINT = '"$@" >&2 && exec cat program'
_ERROR = re.compile(r"(?im)^.*\berror\b.*$|^.*\.go:\d+.*$")

_PLAIN_ERROR = re.compile(r"(?m)(^|^.*: |^.*: fatal )error(\[\w+\])?:")


class _Step(NamedTuple):
    """A step runs a language's build command, with other `inputs` in place of the source if any."""

    suffix: str  # of its product in the cache
    inputs: tuple[str, ...] = ()


_WHOLE_BUILD = _Step("program")


class CompileError(Exception):
    """A solution does not build. The message is the compiler's, or says why it was not run."""


class _Rejected(CompileError):
    """The compiler has rejected the source, and might accept it under another standard."""

    def __init__(self, errors: str) -> None:
        lines, first = errors.splitlines(), _PLAIN_ERROR.search(errors) or _ERROR.search(errors)
        # Start just above the first error, since warnings before it could fill the screen.
        start = max(errors.count("\n", 0, first.start()) - 4, 0) if first else 0
        shown = lines[start : start + SHOWN_LINES]
        left_out = (
            [f"... and {len(lines) - len(shown)} more lines"] if len(lines) > len(shown) else []
        )
        super().__init__(both_ends("\n".join(shown + left_out), SHOWN_LINES, SHOWN_WIDTH))
        self.count = len(_ERROR.findall(errors))


def require_readable_text(files: list[Path]) -> None:
    for path in files:
        with suppress(OSError), path.open("rb") as file:
            if (encoding := encoding_of(file.read(4))) != "utf-8":
                raise CompileError(f"{path} is saved as {encoding.upper()}; save it as UTF-8")


def _files_to_build(files: SolutionFiles, flag: str) -> list[Path]:
    """Return the files that a build reads, or raise CompileError if one of them is forbidden."""
    listed = files.listed(flag)
    if listed is None:
        return files.project_files
    files.note(path for path in listed if not files.is_the_systems(path))
    if flag:
        files.loaded |= Loaded(flags=frozenset([flag]))
    for path in listed:
        if refusal := files.refusal(path):
            raise CompileError(f"{REFUSED} {path}: {refusal}")
    return listed


def compiler_identity(files: SolutionFiles) -> list[tuple[str, int | str]]:
    """Return each tool's path, with its text's digest if it is a wrapper, or else its age.

    An upgrade changes a tool's modification time. A checkout need not, or can with no change.
    """
    wrappers = files.wrappers
    return [
        (str(tool), digest(tool) if tool in wrappers else tool.stat().st_mtime_ns)
        for tool in files.tools
    ]


def _environment(files: SolutionFiles, flag: str) -> dict[str, str]:
    return (files.listing(flag) or files.commands).environment


def _cache_folder(solution_files: SolutionFiles, flag: str, files: list[Path]) -> Path:
    """Return the build's folder in the cache, named by a hash of all that affects the build."""
    command, environment = (
        with_flag(solution_files.commands.build, flag),
        _environment(solution_files, flag),
    )
    identity = [command, environment, compiler_identity(solution_files), processor_identity()]
    identity += [
        [str(script), digest(script)] for script in map(Path, command) if script.parent == SCRIPTS
    ]
    identity += [[str(path), digest(path)] for path in files]
    return used(writable_cache() / "builds" / sha256(json.dumps(identity).encode()))


def _raise_for(execution: Execution) -> None:
    if (failed := failure(execution, BUILD_LIMITS, warm=False)) is None:
        return
    if failed[0] == Verdict.OLE or OUT_OF_ROOM.search(execution.errors):
        raise CompileError(
            f"the build outgrew its limits: {format_bytes(BUILD_SCRATCH_BYTES)} of scratch space, "
            f"and {format_bytes(BUILD_LIMITS.output_bytes)} for the program. A large array that "
            "has an initialiser, as in `= {1}`, is stored whole"
        )
    if failed[0] != Verdict.RE:
        raise CompileError(f"the compiler {failed[1]}")
    raise _Rejected(execution.errors or failed[1])


def _build(solution_files: SolutionFiles, flag: str, step: _Step = _WHOLE_BUILD) -> Path:
    files = _files_to_build(solution_files, flag)
    folder = _cache_folder(solution_files, flag, files)
    with FileLock(folder / ".lock"):  # whoever needs the same build meanwhile waits for this one
        intact = (x for x in folder.glob(f"*.{step.suffix}") if x.stem == sha256_of(x))
        return next(intact, None) or _compile(solution_files, flag, files, folder, step)


def _compile(
    solution_files: SolutionFiles, flag: str, files: list[Path], folder: Path, step: _Step
) -> Path:
    commands = solution_files.commands
    command = [*with_flag(commands.build, flag), *commands.hiding_flags]
    if step.inputs:
        at = command.index(str(solution_files.path))
        command[at : at + 1] = step.inputs
    own = [path for path in files if not is_within(path, solution_files.installed)]
    launch = Launch(
        ["/bin/sh", "-c", _BUILD_AND_PRINT, "sh", *command],
        environment=_environment(solution_files, flag),
        readable=[
            *commands.tool_paths,
            *(str(path) for path in own if not path.is_dir()),
            *(word for word in step.inputs if word.startswith("/")),
        ],
        # Looking for <string>, a compiler opens a folder of that name, and stops if it may not.
        listable=list(
            map(str, {*(path.parent for path in own), *solution_files.permissions.roots})
        ),
        hidden=list(map(str, solution_files.tests)),
        scratch_bytes=BUILD_SCRATCH_BYTES,
    )
    task = f"building {solution_files.solution.name}"
    with console.working_on(task), solution_files.start(launch) as sandbox:
        execution = sandbox.run(Path(os.devnull), BUILD_LIMITS)
    if execution.outcome.exit_code != 0:
        texts = [
            x
            for x in own
            if solution_files.permissions.is_source_text(x) and solution_files.listed(flag)
        ]
        require_readable_text([solution_files.path, *texts])
    _raise_for(execution)
    if folder != _cache_folder(solution_files, flag, files):
        raise JudgeError("the source files changed during the build; run the command again")
    program = folder / f"{sha256(execution.output)}.{step.suffix}"
    cache_file(program, execution.output, mode=0o755)
    return program


def _relinked(files: SolutionFiles, flag: str, layout: int) -> Path:
    """Return the program linked after the layout's padding. All layouts share one compilation."""
    source = str(files.path)
    with suppress(_Rejected):  # as when the command names a second source; then it is built whole
        source = str(_build(files, flag, _Step("o", ("-c", source))))
    text = padding(layout).encode()
    folder = _cache_folder(files, flag, _files_to_build(files, flag))
    cache_file(assembly := folder / f"{sha256(text)}.s", text)
    return _build(files, flag, _Step(f"layout{layout}", ("-x", "none", str(assembly), source)))


def built(files: SolutionFiles, layout: int = 0) -> Path:
    """Return the path of the built program. If a build fails, each `retry_with` flag is tried.

    The flag that worked is tried first the next time. If none works, the attempt with the fewest
    errors is raised as a CompileError.
    """
    if files.commands.run[0] == "{program}" and is_noexec(writable_cache()):
        raise JudgeError(
            f"the cache {writable_cache()} is on a noexec mount, where no program can run; "
            "set POLYJUDGE_CACHE to a folder on another"
        )
    flags, rejections = ["", *files.language.retry_with], []
    hint = _cache_folder(files, "", _files_to_build(files, "")) / "flag"
    with suppress(OSError):
        last_time = hint.read_text()
        flags.sort(key=last_time.__ne__)
    for flag in flags:
        try:
            program = _build(files, flag)
        except _Rejected as rejection:
            rejections.append(rejection)
            continue
        if rejections:
            cache_file(hint, flag.encode())
        if layout:
            with suppress(CompileError):  # a linker script, say, may allow no other layout
                return _relinked(files, flag, layout)
        return program
    raise min(rejections, key=lambda rejection: rejection.count)


def unpacked(archive: Path) -> Path:
    """Return a folder beside a built zip that holds its files, which may all be run."""
    folder = archive.with_suffix(".files")
    with FileLock(archive.parent / ".lock"), zipfile.ZipFile(archive) as zipped:
        for name in zipped.namelist():
            Path(zipped.extract(name, folder)).chmod(0o755)
    return folder
