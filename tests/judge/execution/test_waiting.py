import subprocess
from contextlib import ExitStack

import pytest

from judge.execution import cores, waiting
from tests.support import linux_only, needs


@pytest.mark.parametrize(
    ("samples", "seconds"),
    [
        ([{"a": 5}, {"a": 7}], 2),  # what it had waited before does not count
        ([{}, {"a": 1, "b": 1}, {"a": 3, "b": 2}], 3),  # side by side
        ([{}, {"a": 1}, {"b": 1}, {"b": 2}], 3),  # one after the other
    ],
)
def test_threads_wait_side_by_side_or_in_a_row(monkeypatch, samples, seconds):
    monkeypatch.setattr(waiting, "_waits", dict.items)
    clock = waiting.WaitingClock(samples[0])
    for sample in samples[1:]:
        clock.sample(sample)
    assert clock.seconds == seconds


@linux_only
@needs("gcc")
@pytest.mark.slow
def test_waiting_for_a_core_is_no_tle_and_sleeping_is(workspace):
    spinner = workspace.c_program("SPIN(0.25); ANSWER();", "spins.c")
    sleeper = workspace.c_program("sleep(60); ANSWER();", "sleeps.c")
    for path in spinner, sleeper:
        workspace.judge(path, seconds=0.01)  # builds it while the core is free
    with cores.claim(cores.usable_cores()[:1], lambda: False), ExitStack() as stack:
        for _ in range(12):
            busy = ["sh", "-c", "while :; do :; done"]
            process = stack.enter_context(subprocess.Popen(busy, start_new_session=True))
            stack.callback(process.kill)
        spun, slept = (workspace.judge(path, seconds=0.4) for path in (spinner, sleeper))
    assert spun.verdict == "AC" and spun.wall_seconds > 1.8  # which is the cap
    assert slept.verdict == "TLE"
