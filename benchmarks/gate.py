"""Measure how often `compare` raises a false alarm, and how often it sees a planted slowdown.

Each comparison is a whole command, with new processes. All of it takes some hours: --help says how
to choose a part.
"""

import argparse
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Collection, Iterator
from contextlib import contextmanager, nullcontext
from itertools import product
from pathlib import Path
from statistics import median
from typing import NamedTuple

from benchmarks.turns import POLYJUDGE, ROOT, command_timer, show, show_machine
from judge.common.measure import Measure
from judge.results import load_results

ALLOCATING = """
import solutions
def compose(f, g):
    for _ in range({work} // 2):
        composition = solutions.compose(f, g)
    return composition
"""
PLAIN = """
import numba, numpy
@numba.njit
def horner(f, g, total):
    total[:] = 0
    for c in f[::-1]:
        for k in range(len(f) - 1, -1, -1):
            term = 0
            for j in range(min(k + 1, len(g))):
                term = (term + total[k - j] * g[j]) % 998244353
            total[k] = term
        total[0] = (total[0] + c) % 998244353
def compose(f, g):
    total = numpy.empty_like(f)
    for _ in range({work}):
        horner(f, g, total)
    return total
"""
PROGRAM = """
#include <iostream>
#include <vector>
int main() {{
    size_t n, m;
    std::cin >> n >> m;
    std::vector<long long> f(n + 1), g(m + 1), total;
    for (auto& c : f) std::cin >> c;
    for (auto& c : g) std::cin >> c;
    for (int round = 0; round < {work}; round++) {{
        total.assign(n + 1, 0);
        for (size_t i = n + 1; i--;) {{
            std::vector<long long> next(n + 1);
            next[0] = f[i];
            for (size_t k = 0; k <= n; k++)
                for (size_t j = 0; j <= k && j <= m; j++)
                    next[k] = (next[k] + total[k - j] * g[j]) % 998244353;
            total = next;
        }}
    }}
    for (auto c : total) std::cout << c << ' ';
}}
"""
# It fills the caches and the memory bus, as a neighbour on a shared runner does.
NEIGHBOUR = """
import numpy
a = numpy.ones(2**23)
while True:
    a *= 1.0
"""


class Workload(NamedTuple):
    n: int
    name: str  # of a built-in, or the end of a file's
    source: str = ""  # its `work` is 100 at the usual speed


WORKLOADS = {
    "allocating": Workload(2000, ".py", ALLOCATING),
    "numba": Workload(50, ".py", PLAIN),
    "built-in": Workload(50000, "kinoshita_li/v4"),
    "c++": Workload(50, ".cpp", PROGRAM),
}
THRESHOLDS = {Measure.TIME: 5, Measure.INSTRUCTIONS: 1}  # in percent; a slowdown is twice that


@contextmanager
def _busy_neighbour() -> Iterator[None]:
    with subprocess.Popen([sys.executable, "-c", NEIGHBOUR]) as neighbour:
        try:
            yield
        finally:
            neighbour.kill()


def _figures(folder: Path, workload: Workload, measure: Measure, percent: int, rounds: int) -> str:
    """Compare the workload `rounds` times with one `percent` slower, and return a summary."""
    (folder / "suite.yaml").write_text(f"tests: [{{n: {workload.n}}}]")
    names = [side * bool(workload.source) + workload.name for side in "ab"]
    for name, work in zip(names, (100, 100 + percent), strict=True):
        if workload.source:
            (folder / name).write_text(workload.source.format(work=work))
    options = f"--measure {measure} --threshold {THRESHOLDS[measure]}% --json results.json"
    command = [*POLYJUDGE, "compare", *names, "--suite", "suite.yaml", *options.split()]
    seconds, comparisons = [], []
    for _ in range(rounds):
        seconds.append(command_timer(command, folder)())
        comparisons += load_results(folder / "results.json").comparisons
    outcomes = Counter(comparison.outcome for comparison in comparisons).most_common()
    holding = sum(c.low <= 1 <= c.high for c in comparisons)
    ratios = [c.ratio for c in comparisons]
    return (
        f"{', '.join(f'{count} {outcome}' for outcome, count in outcomes)}; {holding} intervals "
        f"hold 1; ratios {min(ratios):.4f} to {max(ratios):.4f}; {median(seconds):.1f}s each"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    choices: dict[str, Collection[str]] = {
        "workloads": WORKLOADS,
        "loads": ["quiet", "busy"],
        "measures": THRESHOLDS,
    }
    for option, values in choices.items():
        parser.add_argument(f"--{option}", nargs="+", choices=values, default=list(values))
    parser.add_argument("--same", type=int, default=100, help="rounds with identical code")
    parser.add_argument("--slower", type=int, default=20, help="rounds with a slowdown")
    chosen = parser.parse_args()
    show_machine()
    command_timer([*POLYJUDGE, "submit", "kinoshita_li/v4", "--quick"], ROOT)()  # compiles
    for load, measure, name in product(chosen.loads, chosen.measures, chosen.workloads):
        workload = WORKLOADS[name]
        planted = 2 * THRESHOLDS[measure], chosen.slower * bool(workload.source)
        with (
            tempfile.TemporaryDirectory() as folder,
            _busy_neighbour() if load == "busy" else nullcontext(),
        ):
            for percent, rounds in (0, chosen.same), planted:
                if rounds:
                    figures = _figures(Path(folder), workload, measure, percent, rounds)
                    show(f"{load}, {measure}, {name} +{percent}%", figures)


if __name__ == "__main__":
    main()
