"""This module finds likely causes of a failure that the verdict alone would not show."""

import os
import re
import sys
from contextlib import suppress
from pathlib import Path

from judge.common.paths import absolute, is_within
from judge.execution.messages import Launch
from judge.execution.sandbox import Execution
from judge.submissions.interpreters import active_python
from judge.submissions.permissions import REFUSED
from judge.submissions.solution import FunctionSolution
from judge.submissions.solution_files import SolutionFiles

_DENIED = re.compile(r"(?i)permission denied|EACCES|AccessDenied|Read-only file system")
_ABSENT = re.compile(r"(?i)no such file|ENOENT|FileNotFound|not found|can(no|')t open")
_NAME = re.compile(r"[\w./+-]{1,200}")
_SANITIZER = re.compile(r"(?m)^.*(: runtime error: |(ERROR|WARNING): \w+Sanitizer: ).*")
SANITIZED = "a sanitizer reported"  # the start of a message
_PATH = re.compile(r"""(?<=['"])/[^'"\n]+(?=['"])|(?<![\w.'"])/[^\s:'"()]+""")


def refusal(files: SolutionFiles, errors: str, launch: Launch | None) -> str | None:
    """Return a message if the sandbox seems to have caused the failure, or else None.

    It names a forbidden file that standard error mentions, or that Python tried to import.
    """
    denials = [line for line in errors.splitlines() if _DENIED.search(line)]
    named = [Path(path) for line in denials for path in _PATH.findall(line)]
    # In a run's working folder, a file that it may not read is not there at all.
    start = files.project.copy.of(files.project.start)
    absent = (
        x for line in errors.splitlines() if _ABSENT.search(line) for x in _NAME.findall(line)
    )
    named += [
        absolute(start / name) for name in absent if os.path.isfile(start / name) and name[0] != "/"
    ]
    granted = set(launch.readable if launch else ())
    if launch is not None and files.language.is_python:
        last_words = errors[-1000:]
        sought = files.loaded.paths(files.path)
        named += [x for x in sought if re.search(rf"\b{re.escape(x.stem)}\b", last_words)]
    for path in named:
        is_granted = (
            str(path) in granted
            or path in (() if launch else files.project_files)
            or is_within(path, files.installed)
        )
        if not is_granted and os.access(path, os.F_OK):
            is_listable = launch and is_within(path, map(Path, launch.listable))
            if path.is_dir() and is_listable and not files.permissions.is_closed(path):
                continue
            allow = (
                f"it is not among the project's files; --include {path.parent} allows reading it"
            )
            return f"{REFUSED} {path}: {files.refusal(path) or allow}"
    if denials:
        return (
            f"{REFUSED} something: a solution may write only in its working folder, has no "
            "network, and may read only its sources and what --include DIR allows"
        )
    return None


def sanitizers_report(errors: str) -> str | None:
    """Return the first line of a report by a sanitizer that has let the run go on, if any."""
    found = _SANITIZER.search(errors)
    return found and f"{SANITIZED}: {found[0][:300]}"


def missing_module(files: SolutionFiles, errors: str) -> str | None:
    """Return which Python has lacked a module, if one was missing."""
    if not files.language.is_python or "ModuleNotFoundError" not in errors[-1000:]:
        return None
    if not isinstance(files.solution, FunctionSolution):
        return f"its interpreter was {files.interpreter.executable}"
    active = (
        f", and not under the active environment's, {active_python()}" if active_python() else ""
    )
    return (
        f"a function runs under the judge's interpreter, {sys.executable}{active}; install the "
        "module there, or make the solution a program that reads standard input"
    )


def _has_freopen(path: Path) -> bool:
    with suppress(OSError):
        return b"freopen" in path.read_bytes()
    return False


def files_for_streams(
    solution_files: SolutionFiles, execution: Execution, launch: Launch
) -> str | None:
    """Return a message if the solution seems to use files for its input or output, or None.

    Contests that name their input and output files leave such calls to `freopen` behind.
    """
    advice = "it must read standard input and write standard output"
    ended_well = not execution.outcome.exit_code and not execution.outcome.exceeded
    if ended_well and execution.outcome.files_left and not execution.output.strip():
        name = execution.outcome.files_left[0]
        return f"it printed nothing, but wrote {name}, perhaps by a left-over freopen: {advice}"
    program, files = Path(launch.command[0]), solution_files.loaded.paths(solution_files.path)
    own = (path for path in files if not is_within(path, solution_files.installed))
    # Both the sources and the binary must have it: `#ifndef ONLINE_JUDGE` may remove the call.
    if program.suffix == ".program" and _has_freopen(program) and any(map(_has_freopen, own)):
        return f"it calls freopen: {advice}"
    return None
