"""These classes say what the judge needs from a problem.

An input or an answer is *clean* when it is valid and laid out exactly as the generator would write
it, so that it can be parsed without checks. A *built-in* is one of our own solutions.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from types import MappingProxyType
from typing import Any, NamedTuple, Protocol


class Layout(NamedTuple):
    """A layout tells the reports how to group, place and scale a test's time."""

    group: str = ""  # each group of tests has its own tables
    axes: tuple[str, str] | None = None  # its row and column in a grid of two parameters
    cases: int = 1  # how many the input holds; the tables show the time for one
    costs: tuple[tuple[str, float], ...] = ()  # formulas for the time, and their values here


class Description(NamedTuple):
    """A description gives a generated test its name and its place in the tables."""

    name: str  # it is safe as a file name
    row: str  # the label of its row, such as "n = 20000"
    size: int
    family: str  # tests of one family differ only in size, so a larger one takes longer
    layout: Layout = Layout()


class WarmUp(NamedTuple):
    """These are the parameters of the inputs that a function solution is run on before timing.

    They should make it compile all the code that the tests will need.
    """

    ladder: list[Any]  # these grow in size, and a failure on one is a verdict
    corners: list[Any]  # these are small and oddly shaped; a failure is left for the tests to find


class BuiltIn(NamedTuple):
    """This says where the reports show a built-in solution, and how its time should grow."""

    table: str  # the title of its table
    column: str
    exponent: float  # its time grows as size^exponent, apart from logarithms
    cost: str | None = None  # the formula that its times are fitted to
    needs_warm_up: bool = True  # if not, only the two smallest warm-up inputs are run


class Generator(Protocol):
    """A generator makes a problem's tests. Each problem's module `generator` is one."""

    @property
    def Parameters(self) -> type[Any]:
        """This frozen dataclass holds a test's keys, and raises ValueError for illegal ones."""

    def describe(self, parameters: Any) -> Description: ...

    def generate(self, parameters: Any, seed: str) -> bytes:
        """Return a clean input, which is the same on every machine for these arguments."""

    def warm_up(self, tests: Sequence[Any], built_in: bool) -> WarmUp:
        """Return the warm-up for these tests. `built_in` says that it is for one of ours."""

    def stress_parameters(self, tests: Sequence[Any]) -> Iterator[Any]:
        """Yield parameters for `stress` without end: edge cases, then random ones like `tests`."""


class Problem:
    """This base class is also the problem `any`, whose tests and checker are the user's."""

    harness = ""  # the module that calls a function solution, in that solution's process
    function = ""  # the name of the function that such a solution defines
    needs_flint = False  # to be used; its modules must still be importable without FLINT
    built_ins: Mapping[str, BuiltIn] = MappingProxyType({})
    references: Sequence[str] = ()  # built-ins that may compute answers, in order of preference

    def sibling(self, input_path: Path, parameters: Any) -> bytes:
        """Return a different input on which a solution should run the same code as on this one.

        A Python program is run on it before it is judged, so that compiling is not timed.
        `parameters` is None if they are not known.
        """
        return b""  # an empty input at least takes the program through its imports

    def refusal(self, built_in: str, parameters: Any) -> str | None:
        """Return why the built-in cannot solve a test with these parameters, or None if it can."""
        return None


class BuiltInProblem(Problem, ABC):
    """A built-in problem generates its own tests, and computes and checks their answers.

    Where a method takes a user's `data`, `source` names that file in a UsageError.
    """

    generator: Generator
    function = "compose"

    @abstractmethod
    def clean_input(self, data: bytes, source: str) -> tuple[bytes, Any]:
        """Return a user's input in clean form, and parameters that would generate one like it."""

    def sibling(self, input_path: Path, parameters: Any) -> bytes:
        parameters = parameters or self.clean_input(input_path.read_bytes(), "input")[1]
        return self.generator.generate(parameters, "warm-up")

    @abstractmethod
    def clean_answer(self, data: bytes, source: str, clean_input: bytes) -> bytes:
        """Return a user's answer to this input in clean form."""

    @abstractmethod
    def answer_by_definition(self, clean_input: bytes) -> bytes | None:
        """Return the answer by a plain method that uses no built-in, or None if it is too slow."""

    @abstractmethod
    def peer_answer(self, clean_input: bytes) -> bytes:
        """Return the answer as FLINT computes it, however long that takes."""

    def confirms(self, clean_input: bytes, output: bytes, solve: Callable[[bytes], bytes]) -> bool:
        """Tell whether `output`, which one built-in gave, is the answer.

        `solve` runs a different built-in. By default the two must simply agree.
        """
        return solve(clean_input) == output

    @abstractmethod
    def check(self, clean_input: bytes, answer: bytes, output: bytes) -> str | None:
        """Return what is wrong with a solution's output, or None if it is right."""

    @abstractmethod
    def solve(self, data: bytes, source: str, built_in: str | None) -> bytes:
        """Solve a user's input in this process, with `built_in` or else the default method."""

    @abstractmethod
    def simplifications(self, clean_input: bytes) -> Iterator[bytes]:
        """Yield strictly simpler legal inputs for `stress` to try, the biggest cuts first."""
