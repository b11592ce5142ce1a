"""This module profiles a solution in runs of their own, which give no verdict."""

import base64
import json
import tempfile
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from judge.common import console
from judge.common.errors import UsageError
from judge.execution.verdicts import failure
from judge.judging.plan import Plan
from judge.judging.prepared import Attempt, Prepared
from judge.judging.rehearsal import run_without_compiling
from judge.judging.runner import Runner
from judge.results import Run, Verdict
from judge.results.profiles import HotFunction, Line, Profile
from judge.submissions.build import CompileError
from judge.submissions.loaded import texts_of
from judge.submissions.solution import FileSolution
from judge.submissions.solution_files import SolutionFiles
from judge.testsets import Test
from judge.workflows.diagnosis import source_lines
from judge.workflows.diagnosis.modes import LONGEST_PROFILE, Mode, in_mode, with_room
from judge.workflows.diagnosis.source_lines import Frame, line_at, python_function_at

SECONDS, MOST_RUNS = 3.0, 300  # a program is run again and again, until it reaches either
FEW_SAMPLES = 100  # with fewer, a share may be out by a tenth of the whole
_ENDED = (Verdict.AC, Verdict.WA)


class _Cost(NamedTuple):
    function: str
    amount: float  # in any unit that is the same for the whole profile
    line: Line | None = None
    is_in_the_line: bool = True  # if not, the line is only the function's first


def profiled_form(solution: object, plan: Plan) -> FileSolution:
    """Return the solution as it is built for profiling, or raise UsageError if it cannot be."""
    if plan.suite.is_interactive:
        raise UsageError("--profile: a solution of an interactive problem cannot be profiled")
    changed = in_mode(solution, Mode.PROFILE)
    if not changed.language.is_python and not source_lines.has_binutils():
        raise UsageError("--profile needs addr2line: install it, as by `apt install binutils`")
    return changed


def profile(solution: FileSolution, plan: Plan, runs: Sequence[Run]) -> Profile:
    """Profile the solution's `profiled_form` on the test that took longest.

    That is the first TLE, unless it stays so long in one numba call that it cannot be cut short.
    """
    tests = {test.name: test for test in plan.tests}
    too_slow = [run for run in runs if run.verdict == Verdict.TLE and run.cpu_seconds]
    ended = sorted((x for x in runs if x.verdict in _ENDED), key=lambda x: -(x.cpu_seconds or 0))
    remarks: list[str] = []
    with Runner(plan.run_settings) as runner:
        for test in (tests[run.test] for run in too_slow[:1] + ended[:1]):
            console.notice(f"profiling it on {test.name}")
            try:
                prepared = runner.prepared(solution)
                notes = b"".join(_notes_of_runs(prepared, with_room(test)))
                found = (
                    _from_python(notes, prepared)
                    if solution.language.is_python
                    else _from_samples(notes, prepared)
                )
                if texts_of(notes, "cut"):
                    remarks.append(f"This is only the first {LONGEST_PROFILE}s of the run.")
                return found._replace(test=test.name, remarks=(*remarks, *found.remarks))
            except (_Unfinished, CompileError) as error:
                remarks.append(f"There is no profile of {test.name}: {error}")
    return Profile(
        "", [], remarks=tuple(remarks) or ("No test ran to its end, so none is profiled.",)
    )


class _Unfinished(Exception):
    """A profiled run has failed, or has written no profile."""


def _notes_of_runs(prepared: Prepared, test: Test) -> Iterator[bytes]:
    def attempt() -> Attempt:
        return Attempt(prepared.run(test.input, test.limits, None, extras=test.extras))

    spent = 0.0
    for _ in range(1 if prepared.is_function else MOST_RUNS):  # a function repeats itself
        execution = run_without_compiling(prepared, test, None, attempt).execution
        is_cut_short = texts_of(execution.notes, "cut")
        if not is_cut_short and (failed := failure(execution, test.limits, prepared.is_function)):
            raise _Unfinished(failed[1])
        yield execution.notes
        if (spent := spent + execution.outcome.cpu_seconds) > SECONDS:
            return


def _hottest_first(costs: Iterable[_Cost], whole: float = 1.0) -> list[HotFunction]:
    """Add up the costs of each function and of each line, as shares that sum to `whole`."""
    by_function: dict[tuple[str, str], list[_Cost]] = defaultdict(list)
    for cost in costs:
        by_function[cost.function, cost.line.file if cost.line else ""].append(cost)
    unit = whole / (sum(x.amount for own in by_function.values() for x in own) or 1)
    functions = []
    for (name, _), own in by_function.items():
        by_line: dict[Line, float] = defaultdict(float)
        for cost in own:
            if cost.line and cost.is_in_the_line:
                by_line[cost.line] += cost.amount * unit
        lines: list[tuple[Line, float | None]] = [*sorted(by_line.items(), key=lambda x: -x[1])]
        first = sorted({x.line for x in own if x.line})[:1]
        share = sum(x.amount for x in own) * unit
        functions.append(HotFunction(name, share, lines or [(x, None) for x in first]))
    return sorted(functions, key=lambda function: -function.share)


def _own_frames(frames: Sequence[Frame], files: SolutionFiles) -> list[Frame]:
    known = (x for x in frames if x.line and Path(x.file).is_file())
    return [x for x in known if not files.is_the_systems(Path(x.file).resolve())]


def _remarks_on(samples: int) -> tuple[str, ...]:
    is_rough = samples < FEW_SAMPLES
    return (f"The shares are rough, as there were only {samples} samples.",) if is_rough else ()


def _from_samples(notes: bytes, prepared: Prepared) -> Profile:
    """Return the profile of a compiled program. Inlined library code counts for the user's line."""
    assert prepared.launch and prepared.solution_files
    own, costs = Counter[int](), []
    for count, address, library in (x.split(" ", 2) for x in texts_of(notes, "sample")):
        if library:
            costs.append(_Cost(f"calls to {Path(library).name}", int(count)))
        else:
            own[int(address)] += int(count)
    if not own and not costs:
        raise _Unfinished("it ends too soon to be sampled, or ends by _exit or quick_exit")
    all_frames = source_lines.frames_at(Path(prepared.launch.command[0]), own)
    for samples, frames in zip(own.values(), all_frames, strict=True):
        frame = next(iter(_own_frames(frames, prepared.solution_files)), None)
        name = source_lines.plain_name((frame or frames[-1]).function)
        costs.append(_Cost(name, samples, frame and line_at(frame.file, frame.line)))
    return Profile("", _hottest_first(costs), None, _remarks_on(int(sum(x.amount for x in costs))))


def _in_numba(found: dict[str, Any], files: SolutionFiles) -> Iterator[tuple[Frame, int]]:
    """Yield the user's line, and the samples, of each sampled address in numba's machine code.

    An inlined helper with no loop counts for the line that calls it.
    """
    samples = {int(address): count for address, count in found["samples"].items()}
    for code, symbol, address in found["objects"]:
        with tempfile.NamedTemporaryFile() as file:
            (path := Path(file.name)).write_bytes(base64.b64decode(code))
            section, offset, size = source_lines.code_around(path, symbol)
            start = address - offset
            inside = {x - start: count for x, count in samples.items() if 0 <= x - start < size}
            all_frames = source_lines.frames_at(path, inside, section) if inside else ()
            for count, frames in zip(inside.values(), all_frames, strict=True):
                if own := _own_frames(frames, files):
                    yield next(filter(source_lines.has_python_loop, own), own[-1]), count


def _first_line(file: str, number: int) -> Line:
    while (line := line_at(file, number)).text.startswith("@"):
        number += 1
    return line


def _from_python(notes: bytes, prepared: Prepared) -> Profile:
    """Return the profile of Python code, with the time in numba shared out by its samples."""
    assert prepared.solution_files
    profiles = [json.loads(text) for text in texts_of(notes, "profile")]
    if not profiles:
        raise _Unfinished("it ends by os._exit, before the profile is written")
    sampled: list[tuple[Frame, int]] = []
    if source_lines.has_binutils():
        sampled = [x for found in profiles for x in _in_numba(found, prepared.solution_files)]
    costs = [_Cost(*call) for found in profiles for call in found["calls"].items()]
    in_numba, samples = 0.0, sum(count for _, count in sampled)
    for file, line, seconds, is_numba in (x for found in profiles for x in found["own"]):
        in_numba += seconds * is_numba
        if not (is_numba and sampled):
            costs.append(
                _Cost(python_function_at(file, line), seconds, _first_line(file, line), False)
            )
    for (_, file, line), count in sampled:
        costs.append(
            _Cost(python_function_at(file, line), in_numba * count / samples, line_at(file, line))
        )
    remarks: tuple[str, ...] = ()
    if in_numba > sum(cost.amount for cost in costs) / 10:  # or else it matters little
        coarse = (
            "A numba function's share includes those that it calls; to part them, install binutils."
        )
        remarks = _remarks_on(samples) if source_lines.has_binutils() else (coarse,)
    text_share = profiles[0]["text_share"]
    return Profile("", _hottest_first(costs, 1 - (text_share or 0)), text_share, remarks)
