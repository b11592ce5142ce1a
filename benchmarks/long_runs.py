"""Measure what --jobs does to times, what a second worker gains, and the judge's own cost.

It needs a C compiler and Dask. Arguments choose among jobs, workers, per_run and growth.
"""

import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

from benchmarks.loopback_cluster import LoopbackCluster
from benchmarks.turns import POLYJUDGE, ROOT, Timer, command_timer, show, show_machine, show_ratio
from judge.common.units import format_bytes
from judge.results import load_results

TABLES = [*POLYJUDGE, "tables", "--suite", "suite.yaml"]

# The judge alone, without the processes that it starts.
MEASURED = """
import atexit, resource, sys
def report():
    usage = resource.getrusage(resource.RUSAGE_SELF)
    print(usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024, file=sys.stderr)
atexit.register(report)
from judge.cli import main
main()
"""


def jobs(folder: Path) -> None:
    """Show how the judged times change with --jobs 2."""

    def judged_time(count: int) -> Timer:
        def once() -> float:
            command_timer([*TABLES, "--repeat", "12", "--jobs", str(count)], folder)()
            runs = load_results(folder / "results/results.json").runs
            return median(run.cpu_seconds or 0 for run in runs)

        return once

    for solution, n in (("kinoshita_li/v4", 200000), ("chunking/v4", 20000)):
        (folder / "suite.yaml").write_text(f"solutions: [{solution}]\ntests: [{{n: {n}}}]")
        show_ratio(f"{solution} at {n}, --jobs 2 / --jobs 1", judged_time(2), judged_time(1), 7)


def _wall_time(cluster: LoopbackCluster, folder: Path, busy: list[float]) -> Timer:
    """Return a timer of `tables` on the cluster. Each call adds its CPU time a second to `busy`."""
    command = command_timer([*TABLES, "--repeat", "16", "--scheduler", cluster.address], folder)

    def once() -> float:
        seconds, runs = command(), load_results(folder / "results/results.json").runs
        busy.append(sum(run.cpu_seconds or 0 for run in runs) / seconds)
        return seconds

    return once


def workers(folder: Path) -> None:
    """Show how much sooner a suite ends on two workers than on one."""
    suite = f"solutions: [{ROOT}/examples/schoolbook.cpp]\ntests: [{{n: 1200, count: 4}}]"
    (folder / "suite.yaml").write_text(suite)
    busy: list[float] = []
    with LoopbackCluster(folder / "one") as one, LoopbackCluster(folder / "two") as two:
        for cluster, name in ((one, "a"), (two, "a"), (two, "b")):
            cluster.add_worker(name)
        single, double = (_wall_time(cluster, folder, busy) for cluster in (one, two))
        show_ratio("the whole command, one worker / two", single, double, 3, "at least 1.7x")
    # The same work takes more or less CPU time from minute to minute. This is free of that.
    ratios = sorted(b / a for a, b in zip(busy[::2], busy[1::2], strict=True))
    figures = f"{median(ratios):.3g}x ({ratios[0]:.3g} to {ratios[-1]:.3g})"
    show("judged CPU time in each second, two workers / one", figures)


def per_run(folder: Path) -> None:
    """Show what a further run costs on one worker, beyond what it costs here."""

    def each(*options: str) -> float:
        few, many = ([*TABLES, *options, "--repeat", str(n)] for n in (1, 21))
        return (command_timer(many, folder)() - command_timer(few, folder)()) / 200

    with LoopbackCluster(folder / "cluster") as cluster:
        cluster.add_worker("only")
        remote = "--scheduler", cluster.address
        for solution in ROOT / "examples/schoolbook.cpp", "kinoshita_li/v4":
            suite = f"solutions: [{solution}]\ntests: [{{n: 300, count: 10}}]"
            (folder / "suite.yaml").write_text(suite)
            for options in (), remote:  # builds
                command_timer([*TABLES, *options, "--repeat", "1"], folder)()
            added = sorted(1000 * (each(*remote) - each()) for _ in range(3))
            figures = f"{added[1]:.0f} ms ({added[0]:.0f} to {added[2]:.0f})"
            show(f"the cluster's cost for a run of {Path(solution).name}", figures, "under 30 ms")


def growth(folder: Path) -> None:
    """Show how the judge's own CPU time and memory grow from 1000 runs to 10000."""
    suite = f"solutions: [{ROOT}/examples/schoolbook.cpp]\ntests: [{{n: 8, count: 100}}]"
    (folder / "suite.yaml").write_text(suite)

    def cost(runs: int) -> list[float]:
        arguments = [
            "--suite",
            folder / "suite.yaml",
            "--out",
            folder,
            "--repeat",
            str(runs // 100),
        ]
        command = [sys.executable, "-c", MEASURED, *map(str, arguments)]
        done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True)
        return [*map(float, done.stderr.splitlines()[-1].split())]

    cost(100)  # builds
    (few_seconds, few_bytes), (seconds, size) = cost(1000), cost(10000)
    time = f"{seconds / few_seconds:.1f}x ({seconds:.1f}s / {few_seconds:.1f}s)"
    memory = f"{size / few_bytes:.1f}x ({format_bytes(int(size))} / {format_bytes(int(few_bytes))})"
    show("the judge's own CPU time, 10000 runs / 1000", time, "at most 10x")
    show("the same, in memory", memory, "at most 10x")


def main() -> None:
    show_machine()
    for part in (jobs, workers, per_run, growth):
        if part.__name__ in (sys.argv[1:] or [part.__name__]):
            with tempfile.TemporaryDirectory() as name:
                part(Path(name))


if __name__ == "__main__":
    main()
