"""Timing in turns, so that a slow minute of the machine falls on every side."""

import subprocess
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from statistics import median

from judge.common.units import format_seconds
from judge.results.machine import describe_machine

ROOT = Path(__file__).resolve().parents[1]
POLYJUDGE = [sys.executable, str(ROOT / "run_judge.py")]

Timer = Callable[[], float]


def timer(work: Callable[[], object], calls: int = 1) -> Timer:
    """The median time of so many calls."""

    def once() -> float:
        started = time.perf_counter()
        work()
        return time.perf_counter() - started

    return lambda: median(once() for _ in range(calls))


def command_timer(
    command: Sequence[str | Path], folder: Path = ROOT, environment: Mapping[str, str] | None = None
) -> Timer:
    def run() -> None:
        done = subprocess.run(command, cwd=folder, env=environment, capture_output=True)
        if done.returncode:
            sys.exit(f"{command} failed:\n{done.stderr.decode()[-2000:]}")

    return timer(run)


def show_ratio(title: str, above: Timer, below: Timer, rounds: int, target: str = "") -> None:
    """The median of the rounds' ratios, with their range and the median times."""
    pairs = [(above(), below()) for _ in range(rounds)]
    ratios = sorted(a / b for a, b in pairs)
    times = " / ".join(format_seconds(median(side)) for side in zip(*pairs, strict=True))
    figures = f"{median(ratios):.3g}x ({ratios[0]:.3g} to {ratios[-1]:.3g}; {times})"
    show(title, figures, target)


def show(title: str, figures: str, target: str = "") -> None:
    aim = f"  [target: {target}]" if target else ""
    print(f"{title}: {figures}{aim}", flush=True)


def show_machine() -> None:
    show("machine", "; ".join(f"{key} {value}" for key, value in describe_machine().items()))
