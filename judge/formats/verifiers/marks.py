"""A mark is a comment or macro, such as PROBLEM or ERROR, that says how to verify a file."""

import os
import re
from collections.abc import Callable
from pathlib import Path

from judge.common.text import encoding_of
from judge.submissions.commands import BUILD_LIMITS, commands_for
from judge.submissions.listing import Start, reading_anything
from judge.submissions.solution import FileSolution

Marks = dict[str, str]
KnownMarks = Callable[[FileSolution], Marks | None]

C_SOURCES = (".c", ".cc", ".cpp", ".cxx", ".c++", ".C")
_WHAT_TO_RUN = ("PROBLEM", "LOCALCASE", "STANDALONE", "UNITTEST")
_MACROS = "PROBLEM|ERROR|IGNORE|STANDALONE"  # TLE and MLE are comments only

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
    return any(key in marks for key in _WHAT_TO_RUN)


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


def marks_of(
    path: Path, text: str, solution: FileSolution | None, start: Start, known: KnownMarks | None
) -> Marks:
    """Return the file's marks for one compiler. A comment wins over a macro of the same name.

    `known` may tell the marks that would otherwise need the preprocessor.
    """
    comments = in_comments(text)
    if path.suffix not in C_SOURCES or says_what_to_run(comments):
        return comments
    macros = in_macros(text)
    if not _needs_no_preprocessor(text):
        if solution and known and (marks := known(solution)) is not None:
            return marks
        if solution and (exact := _preprocessed(solution, start)) is not None:
            macros = exact
        else:
            macros.pop("IGNORE", None)  # it must be built, for its error to be shown
    if not re.fullmatch(r"0|0?\.\d+|[\d.]+e-\d+", macros.get("ERROR", "0"), re.IGNORECASE):
        del macros["ERROR"]  # it is the program's own macro, and no tolerance
    return macros | comments
