"""This module makes the tests of a user's problem.

Their bytes are not normalised, except that a text file in a suite's `path` loses a byte-order mark
and a final Ctrl-Z, and is converted to UTF-8 if that mark names another encoding.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from judge.common.errors import JudgeError, UsageError
from judge.common.text import marked_encoding, without_end_mark
from judge.formats.package import UserProblem, UserTest
from judge.submissions.solution import ProgramSolution
from judge.suites.entries import Entry, Stored
from judge.testsets import Test
from judge.testsets.layouts import File, find_tests, report_computed_answers
from judge.testsets.store import Store

# It runs a program with arguments and an optional input file, and returns its output in the store.
Producer = Callable[[ProgramSolution, Sequence[str], Path | None], Path]


@dataclass(frozen=True)
class UserTests:
    """This makes tests from a user's files, generator and reference solution."""

    problem: UserProblem
    produce: Producer
    store: Store = field(default_factory=Store)

    def of(self, entry: Entry) -> Iterator[Test]:
        """Yield the tests that one entry of a suite stands for."""
        if isinstance(entry, Stored):
            yield from self._stored_tests(entry)
        else:
            assert isinstance(entry, UserTest)
            input_path = self._pinned(entry, ".in", lambda: self.input_of(entry))
            answer = self._pinned(entry, ".out", lambda: self._answer_of(entry, input_path))
            yield self.test(entry, input_path, answer)

    def test(self, entry: UserTest, input_path: Path, answer: Path) -> Test:
        """Return the entry's test, given its input and its answer in the store."""
        return Test(
            *(entry.name, entry.row or entry.name, entry.size, "", None, input_path, answer),
            *(entry.time_limit, entry.memory_limit),
            answer_source=str(entry.answer or ""),
            checker_flags=(*self.problem.checker_flags, *entry.checker_flags),
            output_limit=self.problem.output_limit,
            arguments=entry.solutions_arguments,
            files=entry.files and self.store.put_folder(entry.files),
            marking=entry.marking,
        )

    def input_of(self, entry: UserTest) -> Path:
        """Put the entry's input in the store, by copying or generating it, and return its path."""
        if isinstance(entry.source, Path):
            return self.store.put_file(entry.source)
        return self.produce(entry.source, entry.arguments, None)

    def _answer_of(self, entry: UserTest, input_path: Path) -> Path:
        if entry.answer:
            return self.store.put_file(entry.answer)
        return self._computed_answer(entry.name, input_path)

    @property
    def needs_answers(self) -> bool:
        """Tell whether tests need answers. An interactive problem with no reference needs none."""
        return bool(self.problem.reference) or not self.problem.checkers.is_interactive

    def _computed_answer(self, test: str, input_path: Path) -> Path:
        if not self.needs_answers:
            return self.store.put(b"")
        return self.produce(self.reference_for(test), (), input_path)

    def reference_for(self, test: str) -> ProgramSolution:
        """Return the reference solution, or raise an error that says which test needs one."""
        if self.problem.reference is None:
            raise UsageError(
                f"the test {test} has no answer, and there is no reference to compute one: add its "
                "answer file, or a suite with `reference: FILE`"
            )
        return self.problem.reference

    def _pinned(self, entry: UserTest, suffix: str, make: Callable[[], Path]) -> Path:
        """Return a test's file from the cache or from `make`, checked against any hash.json."""
        pin = self.problem.hashes.get(entry.name + suffix)
        path = (self.store.get(pin) if pin else None) or make()
        if pin and path.name != pin:
            raise JudgeError(
                f"{entry.name}{suffix}, as made here, does not have the SHA-256 in hash.json: "
                "that file is out of date, or the problem's programs give other output here"
            )
        return path

    def _store_without_marks(self, file: File) -> Path:
        """Store a file and return its path. A text loses its byte-order mark and final Ctrl-Z."""
        stored = self.store.put_file(file.path) if file.path else self.store.put(file.read())
        with stored.open("rb") as both_ends:
            encoding = marked_encoding(both_ends.read(4))
            both_ends.seek(max(stored.stat().st_size - 4, 0))
            has_end_mark = b"\x1a" in both_ends.read()
        if encoding or has_end_mark:
            with suppress(UnicodeError):  # a binary file only happened to have those bytes
                text = stored.read_bytes().decode(encoding or "utf-8")
                if encoding or "\0" not in text:
                    return self.store.put(without_end_mark(text.removeprefix("\ufeff")).encode())
        return stored

    def _stored_tests(self, entry: Stored) -> Iterator[Test]:
        computed = []
        for found in find_tests(entry.path):
            input_path = self._store_without_marks(found.input)
            if found.answer:
                answer = self._store_without_marks(found.answer)
            else:
                answer = self._computed_answer(found.input.source, input_path)
                if self.needs_answers:
                    computed.append(found.name)
            limits = found.limits.or_else(entry.time_limit, entry.memory_limit)
            given = Path(found.answer.source) if found.answer else None
            yield self.test(
                UserTest(found.name, input_path, *limits, answer=given, marking=found.marking),
                input_path,
                answer,
            )
        report_computed_answers(entry.path, computed)
