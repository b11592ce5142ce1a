"""`submit` judges one solution on every test."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from judge.common import console
from judge.judging.plan import Plan
from judge.judging.runner import Runner
from judge.options.shared import Options
from judge.results import Run, Verdict, scores_of
from judge.results.scores import Total
from judge.suites.solutions import named_solution
from judge.testsets import Test
from judge.workflows.recorder import Recorder
from judge.workflows.session import Session


class FailedTest(NamedTuple):
    test: Test
    run: Run
    output: bytes


@dataclass(frozen=True)
class Submission:
    """This is what `submit` has found. The plan has the one solution."""

    plan: Plan
    runs: Sequence[Run]
    first_failure: FailedTest | None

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
    name: str, options: Options, on_run: Callable[[Submission], None] = lambda _: None
) -> Submission:
    """Judge the file or built-in of this name. After each run, `on_run` gets what there is."""
    session = Session(options)
    suite = session.suite()
    solution = named_solution(name, suite, session.build_options)
    plan = session.plan(suite, [solution])
    console.notice(f"judging {name} as {solution.description}")
    recorder, first_failure = Recorder(plan), None
    with recorder.saved_to(options.json), Runner(plan.run_settings) as runner:
        for test in plan.tests:
            run, output, _ = runner.judge_in_full(solution, test)
            if run.verdict != Verdict.AC and first_failure is None:
                first_failure = FailedTest(test, run, output)
            recorder.runs.append(run)
            on_run(Submission(plan, recorder.runs, first_failure))
    return Submission(plan, recorder.runs, first_failure)
