"""Helpers that several test files use."""

import json
import os
import subprocess
import sys
import textwrap
import time
from dataclasses import replace
from itertools import chain, count
from pathlib import Path
from random import Random

import psutil
import pytest

from judge.judging.plan import make_plan
from judge.judging.runner import Runner
from judge.problems import problem_named
from judge.submissions.solution import BuildOptions, find_solution
from judge.suites.suite import load_suite

ROOT = Path(__file__).resolve().parents[1]
series = problem_named("series")
P = 998244353
MIB = 2**20
SAMPLE, SAMPLE_ANSWER = "5 1\n1 9 2 6 0 8\n1 7\n", "26 497 4900 29498 96040 134456\n"
ANSWER = SAMPLE_ANSWER.strip()
POLYJUDGE = [sys.executable, str(ROOT / "run_judge.py")]

HORNER = """
def horner(f, g):
    n, total = len(f), [0] * len(f)
    for c in reversed([int(c) for c in f]):
        total = [sum(total[k - j] * int(g[j]) for j in range(min(k + 1, len(g)))) for k in range(n)]
        total[0] += c
        total = [x % 998244353 for x in total]
    return total
"""

C_HEADERS = "".join(
    f"#include <{name}.h>\n"
    for name in ("assert", "signal", "stdio", "stdlib", "string", "time", "unistd")
)
C_HELPERS = f"""
#define ANSWER() (puts("{SAMPLE_ANSWER.strip()}"), fflush(stdout))
#define SPIN(seconds) while (clock() < (seconds) * CLOCKS_PER_SEC)
"""


needs = pytest.mark.needs
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux")


def stress_cases(problem, tests):
    """The problem's edge cases, and then random ones without end."""
    random = Random(0)
    return chain(problem.edge_cases(tests), (problem.random_case(tests, random) for _ in count()))


def git(folder, *arguments):
    settings = "user.name=test", "user.email=test@example.invalid", "protocol.file.allow=always"
    options = [word for setting in settings for word in ("-c", setting)]
    return subprocess.check_output(["git", *options, *arguments], cwd=folder, text=True)


def commit_all(folder):
    git(folder, "init", "-q")
    git(folder, "add", ".")
    git(folder, "commit", "-qm", "state")


def by_big_integers(f, g, n, q=P):
    """Horner's rule, each product one multiplication of Python integers."""

    def packed(a):
        return int.from_bytes(b"".join(c.to_bytes(12, "little") for c in a), "little")

    inner, total = packed([int(c) % q for c in g[:n]]), [0] * n
    for c in reversed(list(f)):
        data = (packed(total) * inner + int(c) % q).to_bytes(24 * n + 12, "little")
        total = [int.from_bytes(data[12 * i : 12 * i + 12], "little") % q for i in range(n)]
    return total


def gaussian_product(a, b):
    out = [(0, 0)] * (len(a) + len(b) - 1)
    for i, (x, y) in enumerate(a):
        for j, (u, v) in enumerate(b):
            out[i + j] = (out[i + j][0] + x * u - y * v, out[i + j][1] + x * v + y * u)
    return out


def composition_mod(f, g, h):
    """Horner's rule and long division, on pairs of fractions."""
    f, g, h = ([c if isinstance(c, tuple) else (c, 0) for c in a] for a in (f, g, h))
    total = [(0, 0)] * (len(h) - 1)
    for x, y in reversed(f):
        (u, v), *rest = gaussian_product(total, g or [(0, 0)])
        total = [(u + x, v + y), *rest]
        while len(total) >= len(h):
            for i, (u, v) in enumerate(gaussian_product(total[-1:], h), len(total) - len(h)):
                total[i] = (total[i][0] - u, total[i][1] - v)
            total.pop()
    return total


def processes_in(folder):
    """Those whose command line or working folder is in `folder`.

    Each is a snapshot: a live handle raises if its process has ended since it was listed.
    """
    found = []
    for process in psutil.process_iter(["cmdline", "cwd", "status", "cpu_times"]):
        seen = process.info
        words = [*(seen["cmdline"] or []), seen["cwd"] or ""]
        if seen["status"] != "zombie" and any(str(folder) in word for word in words):
            found.append(seen)
    return found


def spinning(folder):
    """Whether a compiled solution in `folder` has run for a while."""
    return any(
        " ".join(seen["cmdline"] or []).endswith(".program")
        and seen["cpu_times"]
        and seen["cpu_times"].user + seen["cpu_times"].system > 0.1
        for seen in processes_in(folder)
    )


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.05)


class Started(subprocess.Popen):
    """A failed test does not wait for its command, which may have minutes to run."""

    def __exit__(self, kind, *details):
        if kind is not None:
            self.kill()
        super().__exit__(kind, *details)


class Workspace:
    """A folder to write solutions, suites and tests in, and ways to judge them."""

    def __init__(self, folder):
        self.folder = folder
        self.temporary = folder / ".tmp"
        self.temporary.mkdir()

    def write(self, name, content):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(
            content if isinstance(content, bytes) else textwrap.dedent(content).encode()
        )
        return path

    def sample(self):
        self.write("tests/1.out", SAMPLE_ANSWER)
        return self.write("tests/1.in", SAMPLE).parent

    def c_program(self, body, name="solution.c"):
        return self.write(name, f"{C_HEADERS}{C_HELPERS}int main(void) {{ {body} }}\n")

    def function(self, text, name="solution.py"):
        return self.write(name, HORNER + textwrap.dedent(text))

    def judge_all(
        self,
        path,
        tests=None,
        seconds=10,
        mebibytes=256,
        kind=None,
        language=None,
        includes=(),
        **run_settings,
    ):
        suite = load_suite("p5373")
        solution = find_solution(
            str(path), suite.problem, BuildOptions(kind, language, tuple(includes))
        )
        limits = {"time_limit": seconds, "memory_limit": mebibytes * MIB}
        plan = make_plan(suite, [solution], own_tests=tests or self.sample(), **limits)
        with Runner(replace(plan.run_settings, **run_settings)) as runner:
            return [runner.judge(solution, test) for test in plan.tests]

    def judge(self, path, **options):
        [run] = self.judge_all(path, **options)
        return run

    def start(self, *arguments, env=None, command=POLYJUDGE, cwd=None):
        return Started(
            [*command, *map(str, arguments)],
            cwd=cwd or self.folder,
            env=os.environ | {"TMPDIR": str(self.temporary)} | (env or {}),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
        )

    def run(self, *arguments, status=0, stdin="", **options):
        process = self.start(*arguments, **options)
        out, err = process.communicate(stdin)
        assert process.returncode == status, f"{out}\n{err}"
        return subprocess.CompletedProcess(arguments, status, out, err)

    def saved_runs(self, *arguments, **options):
        self.run(*arguments, "--json", "saved.json", **options)
        return json.loads((self.folder / "saved.json").read_text())["runs"]

    def refusal(self, *arguments, **options):
        """The message of a command that must end with exit status 2."""
        result = self.run(*arguments, status=2, **options)
        assert "Traceback" not in result.stderr
        return result.stderr.splitlines()[-1]
