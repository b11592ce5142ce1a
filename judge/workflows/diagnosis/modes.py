"""A mode builds and runs a solution differently, to learn about it and not to time it."""

from dataclasses import replace
from enum import StrEnum

from judge.common.errors import UsageError
from judge.execution.messages import NOTES
from judge.submissions.solution import FileSolution, ProgramSolution
from judge.testsets import Test

# A checked run may take this many times its limits, and the sanitizers' own memory on top.
TIME_ROOM, MEMORY_ROOM, SANITIZER_BYTES = 10, 3, 2**29
SPARE_SECONDS = 10.0
LONGEST_PROFILE = 5  # seconds of one run, after which it is cut short

_SANITIZERS = {
    "ASAN_OPTIONS": "detect_leaks=0:handle_abort=1:handle_sigill=1:print_legend=0",
    "UBSAN_OPTIONS": "print_stacktrace=1",
    "RUST_BACKTRACE": "1",
    "PYTHONFAULTHANDLER": "1",
}


class Mode(StrEnum):
    DEBUG = "debug"
    PROFILE = "profile"


def in_mode(solution: object, mode: Mode) -> FileSolution:
    """Return the solution with the mode's flags and variables, or raise if it has no such mode."""
    if not isinstance(solution, FileSolution):
        raise UsageError(f"--{mode} is for a file; `polyjudge new FILE --from BUILT-IN` writes one")
    variables = {"POLYJUDGE_MODE": str(mode), "POLYJUDGE_NOTES": f"{{scratch}}/../{NOTES}"}
    variables |= (
        _SANITIZERS if mode == Mode.DEBUG else {"POLYJUDGE_PROFILE_SECONDS": str(LONGEST_PROFILE)}
    )
    project = replace(solution.project, environment=variables | solution.project.environment)
    language = solution.language
    if language.is_python:
        return replace(solution, project=project)
    flags = language.debug_with if mode == Mode.DEBUG else language.profile_with
    if not flags:
        raise UsageError(
            f"--{mode} is not there for {solution.name}: it is for Python, C, C++, and any "
            f"language whose entry has the key `{mode}_with`"
        )
    assert isinstance(solution, ProgramSolution)
    language = language.model_copy(update={"build": [*language.build, *flags]})
    return replace(solution, language=language, project=project)


def with_room(test: Test) -> Test:
    return replace(
        test,
        time_limit=TIME_ROOM * test.time_limit + SPARE_SECONDS,
        memory_limit=MEMORY_ROOM * test.memory_limit + SANITIZER_BYTES,
    )
