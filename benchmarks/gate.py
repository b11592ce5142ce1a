"""Measure how often `compare` raises a false alarm, and how often it sees a planted slowdown.

Each comparison is a whole command, with new processes. All of it takes some hours: --help says how
to choose a part.
"""

import argparse
import random
import sys
import tempfile
from collections import Counter
from collections.abc import Collection
from contextlib import nullcontext
from itertools import product
from pathlib import Path
from statistics import median
from typing import NamedTuple

from benchmarks.neighbour import busy_neighbour
from benchmarks.turns import POLYJUDGE, ROOT, command_timer, show, show_machine
from judge.common.measure import Measure
from judge.reports.comparisons import in_words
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
# Each read waits for the one before. The table has 2 to the power of `work` bytes.
TABLE = """
#include <iostream>
#include <vector>
int main() {{
    long long n, m, f0, f1, g0, g1, p = 998244353;
    std::cin >> n >> m >> f0 >> f1 >> g0 >> g1;
    std::vector<unsigned> table((1ul << {work}) / 4, f0);
    unsigned long x = g0;
    for (int i = 0; i < 3000000; i++)
        x = x * 6364136223846793005u + 1 + table[(x >> 32) * table.size() >> 32];
    std::cout << (f0 + f1 * g0 + !x) % p << ' ' << f1 * g1 % p;
}}
"""


class Workload(NamedTuple):
    n: int
    name: str  # of a built-in, or the end of a file's
    source: str = ""
    work: int = 100  # fills in the source, at the usual speed
    more_work: int | None = None  # by default, twice the threshold more


WORKLOADS = {
    "allocating": Workload(2000, ".py", ALLOCATING),
    "numba": Workload(50, ".py", PLAIN),
    "built-in": Workload(50000, "kinoshita_li/v4"),
    "c++": Workload(50, ".cpp", PROGRAM),
    "table-1MiB": Workload(1, ".cpp", TABLE, 20, 21),
    "table-8MiB": Workload(1, ".cpp", TABLE, 23, 24),
    "table-16MiB": Workload(1, ".cpp", TABLE, 24, 25),
}
# A harmless edit, which moves what follows it.
UNUSED = {
    ".py": "unused = bytes({size} * 1000)",
    ".cpp": 'void unused() {{ asm(".skip {size}"); }}',
}
THRESHOLDS = {Measure.TIME: 5, Measure.INSTRUCTIONS: 1}  # in percent; a slowdown is twice that


def _figures(folder: Path, workload: Workload, measure: Measure, work: int, rounds: int) -> str:
    """Compare the workload `rounds` times with one that does `work`, and return a summary."""
    (folder / "suite.yaml").write_text(f"tests: [{{n: {workload.n}}}]")
    names = [side + workload.name if workload.source else workload.name for side in "ab"]
    options = f"--measure {measure} --threshold {THRESHOLDS[measure]}% --json results.json"
    command = [*POLYJUDGE, "compare", *names, "--suite", "suite.yaml", *options.split()]
    seconds, comparisons = [], []
    for _ in range(rounds):
        for name, amount in zip(names, (workload.work, work), strict=True):
            if workload.source:
                unused = UNUSED[workload.name].format(size=random.randrange(1, 400))
                (folder / name).write_text(unused + workload.source.format(work=amount))
        seconds.append(command_timer(command, folder)())
        comparisons += load_results(folder / "results.json").comparisons
        if comparisons[-1].outcome == "unclear":
            print(f"unclear: {in_words(comparisons[-1])}", file=sys.stderr)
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
    parser.add_argument("--same", type=int, default=100, help="rounds with a harmless edit")
    parser.add_argument("--slower", type=int, default=20, help="rounds with a slowdown")
    chosen = parser.parse_args()
    show_machine()
    command_timer([*POLYJUDGE, "submit", "kinoshita_li/v4", "--quick"], ROOT)()  # compiles
    for load, measure, name in product(chosen.loads, chosen.measures, chosen.workloads):
        workload = WORKLOADS[name]
        planted = (
            workload.more_work or 100 + 2 * THRESHOLDS[measure],
            chosen.slower if workload.source else 0,
        )
        with (
            tempfile.TemporaryDirectory() as folder,
            busy_neighbour() if load == "busy" else nullcontext(),
        ):
            for work, rounds in (workload.work, chosen.same), planted:
                if rounds:
                    figures = _figures(Path(folder), workload, measure, work, rounds)
                    show(f"{load}, {measure}, {name}, work {work} / {workload.work}", figures)


if __name__ == "__main__":
    main()
