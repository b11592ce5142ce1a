"""This module makes the inputs on which a function is warmed up before its first judged run."""

from collections.abc import Sequence
from typing import Any

from judge.judging.settings import RunSettings
from judge.problems import built_in_problem
from judge.problems.base.problem import WarmUp
from judge.submissions.launches import WarmUpFiles
from judge.submissions.solution import BuiltInSolution, Solution
from judge.testsets.store import Store


def warm_up_files(solution: Solution, settings: RunSettings) -> WarmUpFiles:
    """Generate warm-up inputs that resemble the tests, but are never equal to one of them."""
    problem, store = built_in_problem(settings.problem_name), Store()
    method = solution.method if isinstance(solution, BuiltInSolution) else None
    ladder, corners = WarmUp([], [])
    if settings.test_parameters:
        ladder, corners = problem.warm_up(settings.test_parameters, method is not None)
    if method is not None:
        ladder, corners = (
            [x for x in xs if not problem.refusal(method, x)] for xs in (ladder, corners)
        )
        if not problem.built_ins[method].needs_warm_up:
            ladder, corners = ladder[:2], []
    if settings.forgiving:
        ladder, corners = [], ladder[: len(ladder) // 2] + corners

    def inputs(parameters: Sequence[Any]) -> list[str]:
        paths = (store.put(problem.generate(x, "warm-up")) for x in parameters)
        return [str(path) for path in paths if path.name not in settings.test_hashes]

    # The ladder stops at a call this slow, since a further doubling or two could pass the limit.
    slow_seconds = settings.time_limit / 8
    return WarmUpFiles(inputs(ladder), inputs(corners), slow_seconds, settings.preparation_limit)
