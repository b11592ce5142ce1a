"""This module tells whether a solution that fails was written for another form of the problem."""

from dataclasses import replace
from typing import Any

from judge.judging.plan import Plan
from judge.judging.runner import Runner
from judge.problems import built_in_problem
from judge.results import Verdict
from judge.testsets import Test


def suite_that_fits(plan: Plan, runner: Runner, failed: Test) -> str | None:
    """Return a suite whose small test the solution passes, if it fails the same in this format."""
    if plan.suite.user_problem:
        return None
    problem = built_in_problem(plan.suite.problem_name)

    def passes(parameters: Any) -> bool:
        data = problem.generate(parameters, "format")
        files = map(runner.store.put, (data, problem.answer_by_definition(data) or b""))
        given, answer = files
        test = replace(failed, parameters=parameters, input=given, answer=answer)
        return runner.judge(plan.solutions[0], test).verdict == Verdict.AC

    for suite, (here, there) in problem.other_formats(failed.parameters).items():
        if not passes(here) and passes(there):
            return suite
    return None
