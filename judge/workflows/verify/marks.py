"""What a verification file says of itself: PROBLEM, ERROR and the like, in comments or macros."""

import os
import re
from pathlib import Path

from judge.common.text import encoding_of
from judge.submissions.commands import BUILD_LIMITS, commands_for
from judge.submissions.listing import Start, reading_anything
from judge.submissions.solution import FileSolution

Marks = dict[str, str]

C_SOURCES = (".c", ".cc", ".cpp", ".cxx", ".c++", ".C")
_WHAT_TO_RUN = ("PROBLEM", "LOCALCASE", "STANDALONE", "UNITTEST")
_MACROS = "PROBLEM|ERROR|IGNORE|STANDALONE"  # TLE and MLE are comments only

_COMMENT = re.compile(
    r"(?m)\b(?:verify-helper|verification-helper|competitive-verifier):[ \t]*(\w+)(?:[ \t](.*))?$"
)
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
    values = ((key, value.strip().removesuffix("*/")) for key, value in _COMMENT.findall(text))
    return {key: value.strip() for key, value in values}


def _code(text: str) -> str:
    return _C_COMMENT_OR_STRING.sub(lambda match: match[1] or " ", text.replace("\\\n", ""))


def in_macros(text: str) -> Marks:
    """Return the marks that C or C++ text defines, whatever conditions they are under."""
    return {x: value.strip().strip("\"'") for x, value in _DEFINE.findall(_code(text))}


def is_verification_file(path: Path, text: str) -> bool:
    """Tell whether it says what to run it on, or is named like a file that should."""
    marks = in_comments(text) | (in_macros(text) if path.suffix in C_SOURCES else {})
    is_named = ".test." in path.name or path.name.endswith("_test.java")
    return is_named or any(key in marks for key in _WHAT_TO_RUN)


def _is_plain(text: str) -> bool:
    """Tell whether the text alone gives the macros: a problem, and no conditional mark."""
    code = _code(text)
    conditions = list(_CONDITION.finditer(code))
    for define in _DEFINE.finditer(code):
        before = (x for x in conditions if x.start() < define.start())
        if sum(bool(x[1]) - bool(x[2]) for x in before):
            return False
    is_undefined = any(not (x[1] or x[2]) for x in conditions)
    return not is_undefined and any(key in in_macros(text) for key in _WHAT_TO_RUN)


def _preprocessed(solution: FileSolution, start: Start) -> Marks | None:
    commands = commands_for(solution.path, solution.language, solution.project)
    launch = reading_anything([*commands.build, "-dM", "-E"], solution.path, commands)
    with start(launch) as sandbox:
        execution = sandbox.run(Path(os.devnull), BUILD_LIMITS)
    is_done = execution.outcome.exit_code == 0 and not execution.outcome.exceeded
    return in_macros(execution.output.decode(errors="replace")) if is_done else None


def marks_of(path: Path, solution: FileSolution | None, start: Start) -> Marks:
    """Return the marks for one compiler. Comments win, and the preprocessor decides the macros."""
    text = text_of(path)
    comments = in_comments(text)
    if path.suffix not in C_SOURCES or any(key in comments for key in _WHAT_TO_RUN):
        return comments
    exact = _preprocessed(solution, start) if solution and not _is_plain(text) else None
    macros = in_macros(text) if exact is None else exact
    if exact is None and not _is_plain(text):  # it must be built, for its error to be shown
        macros.pop("IGNORE", None)
    if not re.fullmatch(r"0|0?\.\d+|[\d.]+e-\d+", macros.get("ERROR", "0"), re.IGNORECASE):
        del macros["ERROR"]  # it is the program's own macro, and no tolerance
    return macros | comments
