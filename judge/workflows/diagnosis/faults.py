"""This module finds the faulty line in what a crash, a sanitizer or a bounds check has printed."""

import re
from pathlib import Path

from judge.common.paths import is_within
from judge.submissions.solution_files import SolutionFiles
from judge.workflows.diagnosis.source_lines import line_at

_IN_A_TRACEBACK = re.compile(r'File "([^"\n]+)", line (\d+)')
_IN_A_REPORT = re.compile(r"(?<![^\s(])(/[^:\n]+):(\d+)")
# The first of these that matches says best what has happened.
_CAUSES = [
    re.compile(pattern, re.MULTILINE)
    for pattern in (
        r"runtime error: (.*)",
        r"(Assertion .* failed)",
        r"what\(\): +(.*)",
        r"ERROR: AddressSanitizer: (\S+)",
        r"panicked at .*:\n(.*)",
        r"panicked at '(.*)',",
        r"^Fatal Python error: (.*)",
        r"^([\w.]*(?:Error|Exception)\b.*)\Z",
    )
]


def fault_in(errors: str, files: SolutionFiles) -> str | None:
    """Return the cause with the innermost of the user's lines, or None if either is not there."""
    frames = _IN_A_TRACEBACK.findall(errors)
    if "(most recent call last)" in errors:
        frames.reverse()
    foreign = [*files.installed, files.project.library / "solutions"]
    lines = (line_at(file, int(number)) for file, number in frames or _IN_A_REPORT.findall(errors))
    line = next(
        (x for x in lines if x.text and not is_within(Path(x.file).resolve(), foreign)), None
    )
    cause = next((found[1] for pattern in _CAUSES if (found := pattern.search(errors))), None)
    return f"{cause}\n{line}" if line and cause else None
