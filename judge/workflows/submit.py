"""`submit` judges one solution on every test."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from judge.common import console
from judge.common.cache import cache_file, used, writable_cache
from judge.common.errors import UsageError
from judge.judging.plan import Plan
from judge.judging.runner import Judged, Runner
from judge.options.shared import Options
from judge.options.submit import SubmitOptions
from judge.results import Results, Run, Verdict, scores_of
from judge.results.profiles import Profile
from judge.results.scores import Total
from judge.submissions.solution import Solution
from judge.suites.solutions import Named, named_solution
from judge.testsets import Test
from judge.workflows.diagnosis.faults import fault_in
from judge.workflows.diagnosis.modes import Mode, in_mode, with_room
from judge.workflows.diagnosis.other_formats import suite_that_fits
from judge.workflows.diagnosis.profiling import profile, profiled_form
from judge.workflows.rank import Ranking, among_themselves, beside_built_ins
from judge.workflows.recorder import Recorder
from judge.workflows.session import Session
from judge.workflows.variants import with_variants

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


class Submitted(NamedTuple):
    """This is all that `submit` has found: a submission for each value of its parameters."""

    submissions: list[Submission]
    results: Results
    ranking: Ranking | None


def submit_variants(
    name: Named,
    options: Options,
    wanted: SubmitOptions = PLAINLY,
    rank: str = "none",
    on_run: Callable[[Submission], None] = lambda _: None,
    on_verdict: Callable[[Submission], None] = lambda _: None,
    on_end: Callable[[Submitted], None] = lambda _: None,
) -> Submitted:
    """Judge a solution, once for each value of its parameters, and time those that pass in pairs.

    A single one is timed beside the built-ins instead, as far as `rank` asks.
    """
    session = Session(options)
    suite = session.suite()
    if wanted.debug and wanted.profile:
        raise UsageError("the checks of --debug would distort a --profile; give one at a time")
    [variants] = with_variants(
        [named_solution(name, suite, session.build_options)], suite.problem, session
    )
    variants = [in_mode(x, Mode.DEBUG) if wanted.debug else x for x in variants]
    plan = session.plan(suite, variants, test_names=options.only or ())
    recorder, submissions, ranking = Recorder(plan), [], None
    with recorder.saved_to(options.json):
        for solution in variants:
            submissions.append(
                _judge(replace(plan, solutions=[solution]), wanted, recorder, on_run)
            )
            on_verdict(submissions[-1])
        passed = [x for x in submissions if x.passed and not (wanted.debug or wanted.profile)]
        if passed[1:]:
            recorder.comparisons += among_themselves(
                plan, {x.plan.solutions[0]: x.runs for x in passed}
            )
        elif passed and not variants[1:] and rank != "none":
            ranking = beside_built_ins(plan, passed[0].runs, rank == "all")
            recorder.comparisons += ranking.comparisons if ranking else []
        on_end(Submitted(submissions, recorder.results(), ranking))  # saving may fail
    return Submitted(submissions, recorder.results(), ranking)


def _judge(
    plan: Plan, wanted: SubmitOptions, recorder: Recorder, on_run: Callable[[Submission], None]
) -> Submission:
    """Judge the plan's one solution. After each run, `on_run` gets what there is."""
    [solution], runs = plan.solutions, list[Run]()
    to_profile = profiled_form(solution, plan) if wanted.profile else None
    console.notice(f"judging {solution.name} as {solution.description}")
    found = Submission(plan, runs)
    with Runner(replace(plan.run_settings, warns_of_warm_ups=False)) as runner:
        judge = partial(_checked, runner) if wanted.debug else runner.judge_in_full
        for test in plan.tests:
            is_stopped = wanted.fail_fast and found.first_failure
            run, output, _, printed = (
                Judged(_not_run(solution, test)) if is_stopped else judge(solution, test)
            )
            if run.verdict != Verdict.AC and found.first_failure is None:
                saved = _saved(test.name, test.input, test.answer) if run.has_started else None
                found = replace(found, first_failure=FailedTest(test, run, output, saved))
            runs.append(run)
            recorder.runs.append(run)
            if not is_stopped:
                on_run(replace(found, printed=printed))
        recorder.note_source(solution, runner.solution_files(solution))
        found = _with_hints(found, runner)
    return replace(found, profile=profile(to_profile, plan, runs)) if to_profile else found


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
