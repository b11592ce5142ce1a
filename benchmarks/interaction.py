"""Measure what the judge adds to an interactive run, against two programs on bare pipes.

The run has 100000 exchanges of one line. It needs a C compiler.
"""

import os
import subprocess
import tempfile
from pathlib import Path

from benchmarks.turns import show_machine, show_ratio, timer
from judge.judging.plan import make_plan
from judge.judging.runner import Runner
from judge.results import Verdict
from judge.submissions.solution import BuildOptions
from judge.suites.solutions import named_solution
from judge.suites.suite import load_suite

FILES = {
    "interactor.c": """#include <stdio.h>
int main(void) {
    for (int i = 0, reply; i < 100000; i++) {
        printf("%d\\n", i), fflush(stdout);
        if (scanf("%d", &reply) != 1 || reply != i) return 1;
    }
}""",
    "solution.c": """#include <stdio.h>
int main(void) { for (int n; scanf("%d", &n) == 1;) printf("%d\\n", n), fflush(stdout); }""",
    "1.in": "",
    "suite.yaml": "problem: any\ninteractor: interactor.c\ntests: [{path: 1.in}]",
}


def _on_bare_pipes(folder: Path) -> None:
    there, back = os.pipe(), os.pipe()
    sides = ("solution", there[0], back[1]), ("interactor", back[0], there[1])
    processes = [
        subprocess.Popen([folder / x], stdin=source, stdout=sink) for x, source, sink in sides
    ]
    for end in (*there, *back):
        os.close(end)
    assert [process.wait() for process in processes] == [0, 0]


def main() -> None:
    show_machine()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for file, text in FILES.items():
            (folder / file).write_text(text)
        for program in "solution", "interactor":
            subprocess.run(["gcc", "-O2", "-o", program, f"{program}.c"], cwd=folder, check=True)
        suite = load_suite(str(folder / "suite.yaml"))
        solution = named_solution(str(folder / "solution.c"), suite, BuildOptions())
        plan = make_plan(suite, [solution])
        with Runner(plan.run_settings) as runner:

            def judged() -> None:
                assert runner.judge(solution, plan.tests[0]).verdict == Verdict.AC

            judged()  # builds both
            bare = timer(lambda: _on_bare_pipes(folder))
            show_ratio("a judged run / bare pipes", timer(judged), bare, 11, "at most 1.2x")


if __name__ == "__main__":
    main()
