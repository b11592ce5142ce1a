"""What surrounds a composition: compiling, starting, and reading and writing the text."""

import os
import sys
import tempfile
from functools import partial
from pathlib import Path
from statistics import median_low

import numpy as np

from benchmarks.turns import POLYJUDGE, command_timer, show, show_machine, show_ratio, timer
from judge.common.files import TESTDATA
from judge.common.units import format_bytes
from judge.judging.plan import make_plan
from judge.judging.runner import Runner
from judge.problems.series.problem import Series
from judge.submissions.solution import BuiltInSolution, FunctionSolution, Solution
from judge.suites.suite import load_suite
from judge.testsets import Test
from solutions.built_ins import series_method

FIRST_CALL = "import solutions; solutions.compose(range(131072), range(131072))"
BARE_NUMBA = """
import numba
@numba.njit(cache=True)
def successor(x):
    return x + 1
successor(1)
"""


def judged_and_warm(runner: Runner, solution: BuiltInSolution, test: Test) -> None:
    """Compare a judged run with the bare call in this process, which reuses its memory."""
    f, g, _ = Series().parse(test.input.read_bytes())
    call = partial(series_method(solution.method), f.astype(np.uint32), g.astype(np.uint32), len(f))
    memory = []

    def judged() -> float:
        outcome = runner.execute(solution, test.input, test.limits).outcome
        memory.append(outcome.memory_bytes)
        return outcome.cpu_seconds

    show_ratio(f"judged / a warm call, {test.row}", judged, timer(call, 3), 31)
    show(f"judged memory, {test.row}", format_bytes(median_low(memory)))


def main() -> None:
    show_machine()
    plan = make_plan(load_suite("survey"), [])
    test = plan.tests[-1]
    solve = [*POLYJUDGE, "solve"]
    with tempfile.TemporaryDirectory() as name, Runner(plan.run_settings) as runner:
        folder = Path(name)
        cold = command_timer(
            [*solve, str(test.input)], environment=os.environ | {"POLYJUDGE_CACHE": name}
        )
        show(f"solve on a cold cache, {test.row}", f"{cold():.1f}s", "under 20s")
        first_call = [sys.executable, "-c", FIRST_CALL]
        empty = os.environ | {"POLYJUDGE_CACHE": str(folder / "empty")}
        show("a first large call", f"{command_timer(first_call, environment=empty)():.1f}s")

        (folder / "bare.py").write_text(BARE_NUMBA)
        bare = command_timer([sys.executable, "bare.py"], folder)
        sample = command_timer([*solve, str(TESTDATA / "samples/sample1.in")])
        bare(), sample()
        show_ratio(
            "solve of the sample / a bare cached numba call", sample, bare, 15, "at most 1.5x"
        )

        (folder / "text.py").write_text("def compose(f, g):\n    return f\n")
        text = FunctionSolution("text", folder / "text.py")
        whole = BuiltInSolution("kinoshita_li/v4", "kinoshita_li/v4")

        def judged(solution: Solution, test: Test) -> float:
            return runner.execute(solution, test.input, test.limits).outcome.cpu_seconds

        for each, target in (plan.tests[0], ""), (test, "at most 0.15x"):
            title = f"judged time of the text alone / of {whole.name}, {each.row}"
            show_ratio(title, partial(judged, text, each), partial(judged, whole, each), 31, target)
            judged_and_warm(runner, whole, each)


if __name__ == "__main__":
    main()
