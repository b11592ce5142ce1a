"""Keeps compiling out of a verdict: a run that has compiled is done again, after a rehearsal."""

from judge.execution.messages import COMPILED_CODE, COMPILED_KERNEL, Limits
from judge.execution.sandbox import Execution
from judge.judging.prepared import Prepared
from judge.problems import problem_named
from judge.submissions.solution import ProgramSolution
from judge.testsets import Test
from judge.testsets.store import Store

MOST_FRUITLESS = 2  # it may compile in every run, whatever came before
COMPILER_BYTES = 2**29
BYTECODE_SECONDS = 5.0


def _has_compiled(execution: Execution) -> bool:
    return execution.has_noted(COMPILED_CODE) or execution.has_noted(COMPILED_KERNEL)


def run_without_compiling(prepared: Prepared, test: Test, core: int | None) -> Execution:
    """Run the test. If that compiles anything, rehearse on an input like it, and run it again."""
    settings, limits = prepared.settings, test.limits
    first = prepared.run(test.input, limits, core)
    if not _has_compiled(first) or prepared.fruitless_rehearsals >= MOST_FRUITLESS:
        return first
    sibling = Store().put(problem_named(settings.problem_name).sibling(test.input, test.parameters))
    if sibling == test.input or sibling.name in settings.test_hashes:
        return first
    is_kernel = first.has_noted(COMPILED_KERNEL)
    seconds = test.time_limit + (settings.preparation_limit if is_kernel else BYTECODE_SECONDS)
    if isinstance(prepared.solution, ProgramSolution):
        roomy = Limits(seconds, test.memory_limit + COMPILER_BYTES, limits.output_bytes)
        prepared.run(sibling, roomy, core, is_rehearsal=True)
    else:
        prepared.rehearsals.append(str(sibling))
        prepared.restart(seconds + 2 * first.outcome.preparation_seconds)
    again = prepared.run(test.input, limits, core)
    if not again.outcome.prepared:
        prepared.rehearsals.pop()
        prepared.fruitless_rehearsals = MOST_FRUITLESS
        prepared.restart()
        return prepared.run(test.input, limits, core)
    prepared.fruitless_rehearsals += _has_compiled(again)
    return again
