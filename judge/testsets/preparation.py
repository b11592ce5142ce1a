"""Makes the tests that a suite lists."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from judge.bench import Setting
from judge.errors import JudgeError
from judge.files import TESTDATA
from judge.pins import pin_key, pins
from judge.suite import Generated, Stored, Suite
from judge.testsets import Test
from judge.testsets.layouts import find_tests
from judge.testsets.oracle import Oracle


def _answer(oracle: Oracle, input_path: Path, name: str, pinned: str | None = None) -> Path:
    store, problem = oracle.store, oracle.setting.problem_name
    cached = store.get(pinned) if pinned else store.answer_to(problem, input_path)
    return cached or store.put_answer(
        problem, input_path, oracle.answer(input_path.read_bytes(), name, pinned)
    )


def _generated(suite: Suite, entry: Generated, oracle: Oracle) -> Test:
    problem, store = suite.problem, oracle.store
    pin = pins().get(pin_key(suite.problem_name, problem, entry))
    cached = store.get(pin.input) if pin else None
    path = cached or store.put(problem.generate(entry.parameters, entry.seed))
    if pin and path.name != pin.input:
        raise JudgeError(f"the generator no longer makes the pinned input of {entry.name}")
    _, row, size, family, layout = problem.describe(entry.parameters)
    answer = _answer(oracle, path, entry.name, pin.answer if pin else None)
    limits = entry.time_limit, entry.memory_limit
    return Test(entry.name, row, size, family, entry.parameters, path, answer, *limits, layout)


def _stored(suite: Suite, entry: Stored, oracle: Oracle) -> Iterator[Test]:
    problem, store = suite.problem, oracle.store
    for found in find_tests(entry.path):
        data, parameters = problem.clean_input(found.input.read(), found.input.source)
        path = store.put(data)
        if found.answer:
            answer = store.put(problem.clean_answer(found.answer.read(), found.answer.source, data))
        else:
            answer = _answer(oracle, path, found.name)
        own = found.limits
        time_limit = own.milliseconds / 1000 if own.milliseconds else entry.time_limit
        memory_limit = own.kibibytes * 1024 if own.kibibytes else entry.memory_limit
        size = problem.describe(parameters).size
        yield Test(
            found.name, found.name, size, "", parameters, path, answer, time_limit, memory_limit
        )


def make_tests(
    suite: Suite, entries: Sequence[Generated | Stored], on_entry: Callable[[], None] = lambda: None
) -> list[Test]:
    tests: dict[str, Test] = {}
    with Oracle(suite.problem_name) as oracle:
        for entry in entries:
            is_stored = isinstance(entry, Stored)
            for test in (
                _stored(suite, entry, oracle)
                if isinstance(entry, Stored)
                else [_generated(suite, entry, oracle)]
            ):
                name, copy = test.name, 1
                while name in tests:  # two folders may both have a 1.in
                    name = f"{test.name}~{(copy := copy + 1)}"
                tests[name] = replace(test, name=name, row=name if is_stored else test.row)
            on_entry()
    return list(tests.values())


def setting_for(suite: Suite, entries: Sequence[Generated | Stored], tests: list[Test]) -> Setting:
    stored = [entry.path.resolve() for entry in entries if isinstance(entry, Stored)]
    return Setting(
        suite.problem_name,
        test_parameters=tuple(dict.fromkeys(test.parameters for test in tests)),
        test_hashes=frozenset(test.input.name for test in tests),
        time_limit=max(test.time_limit for test in tests),
        preparation_limit=suite.preparation_limit,
        hidden=(TESTDATA, *(path if path.is_dir() else path.parent for path in stored)),
    )
