"""This module keeps the time that Python and numba spend compiling out of a verdict.

A run that has compiled something is repeated after a rehearsal: an unjudged run on a similar input,
whose compiled code is kept.
"""

from collections.abc import Callable
from pathlib import Path

from judge.execution.messages import COMPILED_CODE, COMPILED_KERNEL, Limits
from judge.execution.sandbox import Execution
from judge.judging.prepared import Attempt, Prepared
from judge.judging.settings import RunSettings
from judge.problems import problem_named
from judge.testsets import Test
from judge.testsets.store import Store

MOST_FRUITLESS = 2  # rehearsals that did not help; some solutions compile in every run
COMPILER_BYTES = 2**29
BYTECODE_SECONDS = 5.0


def has_compiled(execution: Execution) -> bool:
    return any(map(execution.has_noted, (COMPILED_CODE, COMPILED_KERNEL)))


def _rehearsal_input(settings: RunSettings, test: Test, is_kernel: bool) -> Path | None:
    """Return an input that takes a solution through the same code as the test, if we have one.

    For a user's problem we can make none. There numba is given the smallest test, though a cheat
    could then store that test's answer, so not if the user distrusts the solutions.
    """
    if is_kernel and settings.smallest_input and not settings.require_confinement:
        return settings.smallest_input
    problem = problem_named(settings.problem_name)
    similar = Store().put(problem.warm_up_input(test.input, test.parameters))
    return None if similar == test.input or similar.name in settings.test_hashes else similar


def run_without_compiling(
    prepared: Prepared, test: Test, core: int | None, attempt: Callable[[], Attempt]
) -> Attempt:
    """Call `attempt`. If that run compiles anything, rehearse and then call it again."""
    settings, limits = prepared.settings, test.limits
    first = attempt()
    if not has_compiled(first.execution) or prepared.fruitless_rehearsals >= MOST_FRUITLESS:
        return first
    has_crashed = first.execution.outcome.exit_code and not first.execution.outcome.exceeded
    is_kernel = first.execution.has_noted(COMPILED_KERNEL)
    is_wrong = has_crashed or (first.ruling and not first.ruling.is_right)
    if is_wrong and (prepared.is_function or not is_kernel):
        return first
    similar = _rehearsal_input(settings, test, is_kernel)
    if similar is None:
        return first
    seconds = test.time_limit + (settings.preparation_limit if is_kernel else BYTECODE_SECONDS)
    if not prepared.is_function:
        roomy = Limits(seconds, test.memory_limit + COMPILER_BYTES, limits.output_bytes)
        prepared.run(similar, roomy, core, is_rehearsal=True)
        if is_wrong:  # compiling is no excuse for that; the rehearsal was for the later tests
            prepared.fruitless_rehearsals += 1
            return first
    else:
        prepared.rehearsals.append(str(similar))
        prepared.restart(seconds + 2 * first.execution.outcome.preparation_seconds)
    again = attempt()
    if not again.execution.outcome.prepared:
        prepared.rehearsals.pop()
        prepared.fruitless_rehearsals = MOST_FRUITLESS
        prepared.restart()
        return attempt()
    prepared.fruitless_rehearsals += has_compiled(again.execution)
    return again
