"""This module tells from saved results whether their command passed, and if not, why."""

from judge.results import Results, Run, Verdict, scores_of
from judge.results.checks import Outcome
from judge.results.grid import FAILURES


def _in_words(run: Run) -> str:
    """Return the test, the verdict and the cause, which for a crash is its last words."""
    first, *rest = run.message.splitlines() or [""]
    cause = f"{rest[-1].strip()} ({first})" if rest and run.verdict == Verdict.RE else first
    return f"{run.verdict} on {run.test} by {run.solution}: {cause}"


def first_fault(results: Results) -> str | None:
    """Return the first reason why the results are no pass, in one line, or None if they are one."""
    if not results.complete:
        return "the run was interrupted"
    if results.checks or results.history:
        faults = [x for x in results.checks if x.status in ("failed", "error")]
        lines = [f"{x.solution}: {x.name}: {x.detail}" for x in faults]
        lines += [f"{x.solution}: slower" for x in results.history if x.outcome == Outcome.SLOWER]
        return lines[0].partition("\n")[0] if lines else None
    # Only `tables` takes its runs in turns, and there a TLE is a result.
    is_tables = any(run.turn is not None for run in results.runs)
    for run in results.runs:
        if run.verdict in FAILURES or (run.verdict != Verdict.AC and not is_tables):
            return _in_words(run)
    for name in () if is_tables else dict.fromkeys(run.solution for run in results.runs):
        total = scores_of(results.tests, (x for x in results.runs if x.solution == name)).get("")
        if total and total.is_short:
            return f"{name} has less than full marks: {total}"
    return None if results.runs else "nothing was judged"
