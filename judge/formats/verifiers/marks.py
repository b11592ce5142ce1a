"""A mark is a comment or macro, such as PROBLEM or ERROR, that says how to verify a file."""

import os
import re
import shlex
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from judge.common.errors import UsageError
from judge.common.text import encoding_of
from judge.execution.access import program_environment
from judge.execution.messages import Launch
from judge.submissions.commands import BUILD_LIMITS, commands_for, is_like_gcc
from judge.submissions.listing import Start, reading_anything
from judge.submissions.solution import FileSolution

Marks = dict[str, str]
KnownMarks = Callable[[FileSolution], Marks | None]

C_SOURCES = (".c", ".cc", ".cpp", ".cxx", ".c++", ".C")
WHAT_TO_RUN = ("PROBLEM", "LOCALCASE", "STANDALONE", "UNITTEST")
_MACROS = "PROBLEM|ERROR|IGNORE|STANDALONE"  # TLE and MLE are comments only

NO_TOLERANCE = "ERROR, which is no tolerance"  # it takes the place of such a macro among the marks

PREFIXES = ("verification-helper", "competitive-verifier", "verify-helper")

# A space may be of any kind, such as the wide one that an input method types.
_COMMENT = re.compile(rf"(?m)\b(?:{'|'.join(PREFIXES)}):[^\S\n]*(\w+)(?:[^\S\n](.*)|\*/)?$")
_DEFINE = re.compile(rf"(?m)^[ \t]*#[ \t]*define[ \t]+({_MACROS})(?:[ \t]+(.*))?$")
_C_COMMENT_OR_STRING = re.compile(r'(?s)//[^\n]*|/\*.*?\*/|("(?:[^"\\\n]|\\.)*")')
_CONDITION = re.compile(rf"(?m)^[ \t]*#[ \t]*(?:(if)|(endif)|undef[ \t]+(?:{_MACROS})\b)")


def text_of(path: Path, most_bytes: int = -1) -> str:
    """Return a source's text. Marks are ASCII, so its code page does not matter."""
    with path.open("rb") as file:
        data = file.read(most_bytes)
    text = data.decode(encoding_of(data), "replace").removeprefix("\ufeff")
    return re.sub("\r\n?", "\n", text)


def in_comments(text: str) -> Marks:
    """Return the marks in comments such as `verification-helper: PROBLEM URL`."""
    values = ((key, value.strip().removesuffix("*/")) for key, value in _COMMENT.findall(text))
    return {key: value.strip() for key, value in values}


def _code(text: str) -> str:
    """Return C or C++ text without its comments, and with continued lines joined."""
    return _C_COMMENT_OR_STRING.sub(lambda match: match[1] or " ", text.replace("\\\n", ""))


def in_macros(text: str) -> Marks:
    """Return the marks that C or C++ text defines, whatever conditions they are under."""
    return {x: value.strip().strip("\"'") for x, value in _DEFINE.findall(_code(text))}


def says_what_to_run(marks: Marks) -> bool:
    """Tell whether the marks name the file's tests, or say that it needs none."""
    return any(key in marks for key in WHAT_TO_RUN)


def is_verification_file(path: Path, text: str) -> bool:
    """Tell whether the file has a mark that says how to run it, or is named like a test."""
    marks = in_comments(text) | (in_macros(text) if path.suffix in C_SOURCES else {})
    is_named = ".test." in path.name or path.name.endswith("_test.java")
    return is_named or says_what_to_run(marks)


def _needs_no_preprocessor(text: str) -> bool:
    """Tell whether the text defines how to run the file, with no mark under #if or #undef."""
    code = _code(text)
    conditions = list(_CONDITION.finditer(code))
    for define in _DEFINE.finditer(code):
        before = (x for x in conditions if x.start() < define.start())
        if sum(bool(x[1]) - bool(x[2]) for x in before):
            return False
    is_undefined = any(not (x[1] or x[2]) for x in conditions)
    return not is_undefined and says_what_to_run(in_macros(text))


def _preprocessed(solution: FileSolution, start: Start) -> Marks | None:
    """Return the marks that are defined after preprocessing, or None if that fails."""
    commands = commands_for(solution.path, solution.language, solution.project)
    launch = reading_anything([*commands.build, "-dM", "-E"], solution.path, commands)
    with start(launch) as sandbox:
        execution = sandbox.run(Path(os.devnull), BUILD_LIMITS)
    is_done = execution.outcome.exit_code == 0 and not execution.outcome.exceeded
    return in_macros(execution.output.decode(errors="replace")) if is_done else None


def listed_by(command: str, root: Path, start: Start) -> Marks:
    """Return the marks that a shell command prints in the library's root, one to a line."""
    everything = [str(path) for path in Path("/").iterdir() if path.name != "dev"]
    line = f"cd {shlex.quote(str(root))} && {command}"
    launch = Launch(
        ["/bin/sh", "-c", line],
        environment=program_environment(),
        readable=[*everything, str(root)],
    )
    with start(launch) as sandbox:
        execution = sandbox.run(Path(os.devnull), BUILD_LIMITS)
    pairs = (line.partition(" ") for line in execution.output.decode(errors="replace").splitlines())
    marks = {key: value.strip() for key, _, value in pairs}
    # `grep` ends with 1 if it finds nothing, and then it says nothing.
    if execution.outcome.exit_code != 0 and (execution.errors or execution.outcome.exceeded):
        raise UsageError(f"`list_attributes` of config.toml failed: {execution.errors[-300:]}")
    return marks


def marks_of(
    path: Path,
    text: str,
    solution: FileSolution | None,
    start: Start,
    known: KnownMarks | None,
    reads_macros: bool = True,
) -> Marks:
    """Return the file's marks for one compiler. A comment wins over a macro of the same name.

    `known` may tell the marks that would otherwise need the preprocessor.
    """
    comments = in_comments(text)
    if path.suffix not in C_SOURCES or says_what_to_run(comments) or not reads_macros:
        return comments
    macros = in_macros(text)
    if not _needs_no_preprocessor(text):
        solution = solution if solution and is_like_gcc(solution.language.build) else None
        if solution and known and (marks := known(solution)) is not None:
            return marks
        if solution and (exact := _preprocessed(solution, start)) is not None:
            macros = exact
        else:
            macros.pop("IGNORE", None)  # it must be built, for its error to be shown
    if "ERROR" in macros:
        text = macros.pop("ERROR")
        macros |= {NO_TOLERANCE: text} if (value := _literal(text)) is None else {"ERROR": value}
    return macros | comments


def _literal(text: str) -> str | None:
    """Return a C++ literal such as `(1e-6L)` as a plain number, if it can be a tolerance.

    A relative error of 1 or more would accept nearly anything, so that is the program's own macro.
    """
    text = re.sub(r"""[\s()'"+](?<!e\+)""", "", text.lower())
    with suppress(ValueError, OverflowError):
        if text.startswith("0x"):
            value = float.fromhex(re.sub(r"(p-?\d+).*", r"\1", text))
        else:
            value = float(re.sub(r"(b?f(16|32|64|128)?|[ulq]+)$", "", text))
        return repr(value) if 0 <= value < 1 else None
    return None
