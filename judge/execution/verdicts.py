"""This module turns the way a run ended into a verdict. A broken limit outranks a crash."""

import re
import signal

from judge.common.text import both_ends
from judge.common.units import format_bytes, format_limit
from judge.execution.messages import MOST_ERROR_BYTES, Limits, Outcome, Resource
from judge.execution.sandbox import Execution
from judge.results import Verdict
from judge.results.records import Ending

KEPT_LINES = 10  # from each end of standard error

# Runtimes print these as they die, when a request for memory is refused outright.
_REFUSED_MEMORY = re.compile(r"MemoryError|std::bad_alloc|memory allocation of \d+ bytes failed")


def _over_limit(outcome: Outcome, limits: Limits) -> tuple[Verdict, str]:
    match outcome.exceeded:
        case Resource.OUTPUT:
            output, errors = format_bytes(limits.output_bytes), format_bytes(MOST_ERROR_BYTES)
            return Verdict.OLE, f"wrote over {output} of output, or {errors} of standard error"
        case Resource.MEMORY:
            return Verdict.MLE, f"used over {format_bytes(limits.memory_bytes)} of memory"
        case Resource.CPU:
            return Verdict.TLE, f"used over {format_limit(limits.cpu_seconds)} of CPU time"
        case Resource.WALL:
            cap = limits.wall_seconds if outcome.prepared else round(outcome.wall_seconds)
            return Verdict.TLE, f"still running at the wall-clock cap of {format_limit(cap)}"
    return Verdict.RE, "started too many processes or threads"


def exit_in_words(exit_code: int) -> str:
    """Describe an exit code, as in "exit status 1" or "killed by SIGSEGV"."""
    if exit_code >= 0:
        return f"exit status {exit_code}"
    names = {number.value: number.name for number in signal.Signals}
    return f"killed by {names.get(-exit_code, f'signal {-exit_code}')}"


def ending_of(outcome: Outcome) -> Ending:
    if outcome.exceeded:
        return Ending.WALL_CLOCK_CAP if outcome.exceeded == Resource.WALL else Ending.OVER_A_LIMIT
    if not outcome.exit_code:
        return Ending.FINISHED
    is_killed = -outcome.exit_code in (signal.SIGKILL, signal.SIGTERM, signal.SIGHUP)
    return Ending.KILLED if is_killed else Ending.CRASHED


def failure(execution: Execution, limits: Limits, warm: bool) -> tuple[Verdict, str] | None:
    """Return the verdict and message of a failed run, or None if its output is to be checked.

    `warm` is true for a function, whose process must not exit at all, even with status 0.
    """
    outcome = execution.outcome
    lines = execution.errors.splitlines()
    if outcome.exceeded:
        verdict, message = _over_limit(outcome, limits)
    elif outcome.exit_code is None or (outcome.exit_code == 0 and not warm):
        return None
    elif _REFUSED_MEMORY.search("\n".join(lines[-2:])):
        verdict, message = Verdict.MLE, "asked for more memory than the machine has"
    else:
        verdict, message = Verdict.RE, exit_in_words(outcome.exit_code)
    if not outcome.prepared:
        message = f"at import or in warm-up: {message}"
    if verdict == Verdict.RE or (verdict == Verdict.TLE and not outcome.prepared):
        message += "\n" + both_ends(execution.errors, KEPT_LINES)
    return verdict, message.strip()
