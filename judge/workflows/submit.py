"""`submit` judges one solution on every test."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from judge.common import console
from judge.common.cache import cache_file, used, writable_cache
from judge.common.errors import UsageError
from judge.judging.plan import Plan
from judge.judging.runner import Judged, Runner
from judge.options.shared import Options
from judge.options.submit import SubmitOptions
from judge.results import Run, Verdict, scores_of
from judge.results.profiles import Profile
from judge.results.scores import Total
from judge.submissions.solution import Solution
from judge.suites.solutions import named_solution
from judge.testsets import Test
from judge.workflows.diagnosis.faults import fault_in
from judge.workflows.diagnosis.modes import Mode, in_mode, with_room
from judge.workflows.diagnosis.other_formats import suite_that_fits
from judge.workflows.diagnosis.profiling import profile, profiled_form
from judge.workflows.recorder import Recorder
from judge.workflows.session import Session

_FIGURES = ("cpu_seconds", "wall_seconds", "memory_bytes", "preparation_seconds")
PLAINLY = SubmitOptions()


class FailedTest(NamedTuple):
    test: Test
    run: Run
    output: bytes
    saved: Path | None  # a copy of its input, with the answer beside it; None if it never started


@dataclass(frozen=True)
class Submission:
    """This is what `submit` has found. The plan has the one solution."""

    plan: Plan
    runs: Sequence[Run]
    first_failure: FailedTest | None = None
    printed: str = ""  # what the last run wrote besides its answer
    fitting_suite: str | None = None  # one in another format, on which it seems to be right
    failed_warm_up: Path | None = None  # a copy of an input that is no test, and that it failed on
    profile: Profile | None = None

    @property
    def totals(self) -> dict[str, Total]:
        """These are its scores in each group of tests, if the problem has scores."""
        return scores_of([test.record for test in self.plan.tests], self.runs)

    @property
    def is_short_of_full_marks(self) -> bool:
        return bool((whole := self.totals.get("")) and whole.is_short)

    @property
    def passed(self) -> bool:
        return self.first_failure is None and not self.is_short_of_full_marks


def submit(
    name: str,
    options: Options,
    on_run: Callable[[Submission], None] = lambda _: None,
    wanted: SubmitOptions = PLAINLY,
) -> Submission:
    """Judge the file or built-in of this name. After each run, `on_run` gets what there is."""
    session = Session(options)
    suite = session.suite()
    solution = named_solution(name, suite, session.build_options)
    if wanted.debug and wanted.profile:
        raise UsageError("the checks of --debug would distort a --profile; give one at a time")
    solution = in_mode(solution, Mode.DEBUG) if wanted.debug else solution
    plan = session.plan(suite, [solution], test_names=options.only or ())
    to_profile = profiled_form(solution, plan) if wanted.profile else None
    console.notice(f"judging {name} as {solution.description}")
    recorder = Recorder(plan)
    found = Submission(plan, recorder.runs)
    with recorder.saved_to(options.json), Runner(plan.run_settings) as runner:
        for test in plan.tests:
            if wanted.fail_fast and found.first_failure:
                recorder.runs.append(_not_run(solution, test))
                continue
            judged = (
                _checked(runner, solution, test)
                if wanted.debug
                else runner.judge_in_full(solution, test)
            )
            if judged.run.verdict != Verdict.AC and found.first_failure is None:
                saved = (
                    _saved(test.name, test.input, test.answer) if judged.run.has_started else None
                )
                found = replace(
                    found, first_failure=FailedTest(test, judged.run, judged.output, saved)
                )
            recorder.runs.append(judged.run)
            on_run(replace(found, printed=judged.errors))
        found = _with_hints(found, runner)
    return replace(found, profile=profile(to_profile, plan, found.runs)) if to_profile else found


def _not_run(solution: Solution, test: Test) -> Run:
    message = "not run, because of --fail-fast"
    return Run(
        solution=solution.name, test=test.name, verdict=Verdict.SKIP, message=message, inferred=True
    )


def _checked(runner: Runner, solution: Solution, test: Test) -> Judged:
    """Judge a solution that has checks built in. Its run has no figures, as they would mislead."""
    judged = runner.judge_in_full(solution, with_room(test))
    run, files = judged.run, runner.solution_files(solution)
    fault = fault_in(judged.errors, files) if files and run.verdict == Verdict.RE else None
    changes = dict.fromkeys(_FIGURES) | {"message": fault or run.message}
    return judged._replace(run=run.model_copy(update=changes))


def _saved(name: str, input_path: Path, answer: Path | None = None) -> Path:
    """Copy an input into the cache under a test's name, where it replaces no file of the user's."""
    folder, stem = used(writable_cache() / "failures" / input_path.name[:16]), Path(name).name
    cache_file(saved := folder / f"{stem}.in", input_path.read_bytes())
    if answer is not None:
        cache_file(folder / f"{stem}.out", answer.read_bytes())
    return saved


def _with_hints(found: Submission, runner: Runner) -> Submission:
    """Add the suite that a failing solution may be meant for, or a fault that no test has shown."""
    if failure := found.first_failure:
        is_worth_trying = failure.saved and failure.run.verdict in (Verdict.WA, Verdict.RE)
        fitting = suite_that_fits(found.plan, runner, failure.test) if is_worth_trying else None
        return replace(found, fitting_suite=fitting)
    inputs = runner.prepared(found.plan.solutions[0]).failed_warm_ups
    return replace(found, failed_warm_up=_saved("warm-up", Path(inputs[0]))) if inputs else found
