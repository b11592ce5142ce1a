"""This module expands the items under a suite's `tests` or `quick` into one entry a test."""

import dataclasses
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from itertools import product
from pathlib import Path

from judge.common.files import sha256
from judge.common.paths import tidied
from judge.common.yaml_file import Place, YamlFile
from judge.formats.package import UserTest
from judge.problems import ANY, built_in_problem
from judge.submissions.solution import ProgramSolution
from judge.suites.entries import Entry, Generated, Stored
from judge.suites.file import ArgumentKeys, EntryKeys, SuiteKeys, as_list

# A template stands for tests that differ only in their seed. It is the stem of their names, and a
# function that makes one of them from its name, seed, time limit and memory limit.
_Template = tuple[str, Callable[[str, str, float, int], Entry]]


def numeric_seed(seed: str) -> str:
    """Hash a seed to a number from 1 to 2^31 - 1, which a generator can read into a 32-bit int."""
    return str(int(sha256(seed.encode()), 16) % (2**31 - 1) + 1)


def _built_in_templates(
    file: YamlFile, place: Place, entry: EntryKeys, problem_name: str
) -> Iterator[_Template]:
    """Yield a template for each combination of the values that the item gives its parameters."""
    problem = built_in_problem(problem_name)
    choices = {key: as_list(value) for key, value in (entry.model_extra or {}).items()}
    for key, values in choices.items():
        if not values or any(isinstance(value, bool) for value in values):
            raise file.error([*place, key], "expected a value, or a list of one or more")
    keys = [
        *(field.name for field in dataclasses.fields(problem.parameters)),
        *EntryKeys.model_fields,
    ]

    def entry_of(parameters: object, name: str, seed: str, seconds: float, memory: int) -> Entry:
        return Generated(name, parameters, seed, seconds, memory, problem.describe(parameters).size)

    for values in product(*choices.values()):
        parameters = file.validate(
            problem.parameters, dict(zip(choices, values, strict=True)), place, keys
        )
        yield problem.describe(parameters).name, partial(entry_of, parameters)


def _user_template(
    file: YamlFile, place: Place, entry: EntryKeys, generator: ProgramSolution | None
) -> _Template:
    """Return the template of an item whose `args` go to the user's generator."""
    keys = [*ArgumentKeys.model_fields, *EntryKeys.model_fields]
    given = file.validate(ArgumentKeys, entry.model_extra, place, keys)
    if generator is None:
        raise file.error(place, "a test needs a `path`, unless the suite has a `generator`")
    row = entry.name or " ".join(given.args) or "test"

    def entry_of(name: str, seed: str, seconds: float, memory: int) -> Entry:
        arguments = *given.args, numeric_seed(f"{given.args} {seed}")
        return UserTest(name, generator, seconds, memory, arguments, row=row, size=given.size)

    return "".join(x if x.isalnum() else "_" for x in row)[:80], entry_of


def listed_tests(
    file: YamlFile, key: str, suite: SuiteKeys, folder: Path, generator: ProgramSolution | None
) -> list[Entry]:
    """Return the entries for the items under `key`, which is `tests` or `quick`."""
    tests: list[Entry] = []
    copies = Counter[str]()
    for index, entry in enumerate(getattr(suite, key) or []):
        limits = entry.time_limit or suite.time_limit, entry.memory_limit or suite.memory_limit
        place = key, index
        if entry.path is not None:
            for extra in entry.model_fields_set - {"path", "time_limit", "memory_limit"}:
                raise file.error(
                    [*place, extra],
                    "only limits can go with `path`; remove this key",
                )
            if not (folder / entry.path).exists():
                raise file.error([*place, "path"], f"{folder / entry.path} does not exist")
            tests.append(Stored(tidied(folder / entry.path), *limits))
            continue
        if suite.problem == ANY:
            templates = [_user_template(file, place, entry, generator)]
        else:
            templates = list(_built_in_templates(file, place, entry, suite.problem))
        for (default_stem, make), _ in product(templates, range(entry.count)):
            copies[stem := entry.name or default_stem] += 1
            seed = f"{entry.seed or suite.seed}.{copies[stem]}"
            tests.append(make(f"{stem}_{copies[stem]}", seed, *limits))
    return tests


def smaller_half(tests: list[Entry]) -> list[Entry]:
    """Return the tests whose sizes are in the lower half, and all those that have no size."""
    sizes = sorted({test.size for test in tests} - {0}) or [0]
    return [test for test in tests if test.size <= sizes[(len(sizes) - 1) // 2]]
