"""This module checks a package's tests with its validators, and the validators themselves."""

from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

from judge.common import console
from judge.common.errors import JudgeError
from judge.common.text import both_ends
from judge.formats.package import InputCase, UserProblem, Validation
from judge.judging.checking import UserChecker
from judge.judging.helpers import GeneratorRunner
from judge.results.checks import Check, Outcome
from judge.submissions.listing import Start
from judge.testsets import Test
from judge.testsets.store import Store

SHOWN_LINES = 2  # from each end of a validator's output


def _objections(case: InputCase, generators: GeneratorRunner) -> Iterator[str]:
    """Yield a message for each input validator that rejects the case."""
    store = Store()
    given, files = store.put_file(case.input), case.files and store.put_folder(case.files)
    for program, arguments in case.calls:
        validator = generators.helper(program)
        execution = validator.run(arguments, given, generators.limits, files)
        if execution.outcome.exceeded:
            raise validator.failure(execution, generators.limits)
        if execution.outcome.exit_code != case.accepting_status:
            said = f"{execution.output.decode(errors='replace')}\n{execution.errors}".strip()
            yield f"{program.name} rejects it\n{both_ends(said, SHOWN_LINES)}".strip()


def _faults(
    validation: Validation, problem: UserProblem, seconds: float, start: Start
) -> Iterator[tuple[str, str | None]]:
    """Yield each case's name, with what is wrong with it if anything is."""
    with GeneratorRunner(seconds, start) as generators:
        for case in validation.inputs:
            objection = next(_objections(case, generators), None)
            unnoticed = None if objection else "it should be invalid, but no validator rejects it"
            yield case.name, objection if case.is_valid else unnoticed
    with closing(UserChecker(problem.checkers, seconds, start)) as checker:
        for x in validation.outputs:
            flags = *problem.checker_flags, *x.checker_flags
            test = Test(x.name, "", 0, "", None, x.input, x.answer, 0, 0, checker_flags=flags)
            is_right, said, *_ = checker.ruling_on(test, x.output)
            wrong = "the validator accepts it" if is_right else f"the validator rejects it: {said}"
            yield x.name, None if is_right == x.is_right else wrong


def check_validation(
    validation: Validation, problem: UserProblem, seconds: float, start: Start
) -> Iterator[Check]:
    """Yield a check for each fault in the package, and for each file that cannot be checked."""
    for path, why in validation.left_out.items():
        name = str(path.relative_to(problem.folder or Path("/")))
        yield Check.of(name, Outcome.NOT_JUDGED, "skipped", why)
    for place, lack in validation.faults.items():
        yield Check.of(place, Outcome.INVALID, "failed", lack)
    count = len(validation.inputs) + len(validation.outputs)
    try:
        with console.progress("validating the tests", count, lines=False) as step:
            for name, fault in _faults(validation, problem, seconds, start):
                step(name)
                if fault:
                    yield Check.of(name, Outcome.INVALID, "failed", fault)
    except JudgeError as error:
        yield Check.of("the validators", Outcome.NOT_JUDGED, "error", str(error))
