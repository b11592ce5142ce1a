"""These classes say what the judge needs from a problem.

An input or an answer is *clean* when it is valid and laid out exactly as the generator would write
it, so that it can be parsed without checks. A *built-in* is one of our own solutions.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from random import Random
from types import MappingProxyType
from typing import Any, Generic, NamedTuple, Protocol, TypeVar

from judge.common.errors import UsageError
from judge.problems.base.source import Source, Text

Function = Callable[..., Any]  # a function solution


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

    ladder: list[Any]  # these grow in size
    corners: list[Any]  # these are small and oddly shaped


class BuiltIn(NamedTuple):
    """This says where the reports show a built-in solution, and how its time should grow."""

    table: str  # the title of its table
    column: str
    exponent: float  # its time grows as size^exponent, apart from logarithms
    cost: str | None = None  # the formula that its times are fitted to
    needs_warm_up: bool = True  # if not, only the two smallest warm-up inputs are run
    parameters: tuple[str, ...] = ()  # its keyword arguments, each a positive whole number


class Problem:
    """This base class is also the problem `any`, whose tests and checker are the user's."""

    name = "any"
    function = ""  # the name of the function that a function solution defines
    needs_flint = False  # to be used; its module must still be importable without FLINT
    built_ins: Mapping[str, BuiltIn] = MappingProxyType({})
    # The built-ins that may compute answers, the best first. One confirms another, so list two.
    references: Sequence[str] = ()

    def warm_up_input(self, input_path: Path, parameters: Any) -> bytes:
        """Return a different input on which a solution should run the same code as on this one.

        A Python program is run on it before it is judged, so that compiling is not timed.
        `parameters` is None if they are not known.
        """
        return b""  # an empty input at least takes the program through its imports

    def refusal(self, built_in: str, test: Any) -> str | None:
        """Return why the built-in cannot solve a test with these parameters, or None if it can."""
        return None


class _Writable(Protocol):
    def written(self) -> bytes:
        """Return the instance as a clean input."""


Instance = TypeVar("Instance", bound=_Writable)
Parameters = TypeVar("Parameters")


class BuiltInProblem(Problem, ABC, Generic[Instance, Parameters]):
    """A built-in problem generates its own tests, and computes and checks their answers.

    An `Instance` is one input, parsed. The `Parameters` are the keys of a test in a suite, as a
    frozen dataclass that raises ValueError for illegal ones. A problem defines the attributes and
    the abstract methods. The judge calls the methods below those, which work on bytes.
    """

    function = "compose"
    parameters: type[Parameters]
    warm_up_size = 0  # a built-in has run all its kernels by this size
    # These are two function solutions that share no code with ours: a plain one, and FLINT's.
    by_definition: Function
    by_flint: Function

    @abstractmethod
    def read(self, source: Source) -> Instance:
        """Read a user's input, and raise `source.error` if it is illegal."""

    @abstractmethod
    def read_answer(self, source: Source, instance: Instance) -> bytes:
        """Read a user's answer to this instance, and return it in clean form."""

    @abstractmethod
    def parameters_like(self, instance: Instance) -> Parameters:
        """Return parameters that would generate an input like this one."""

    @abstractmethod
    def describe(self, test: Parameters) -> Description:
        """Return the test's name, and its place in the tables."""

    @abstractmethod
    def draw(self, test: Parameters, key: str) -> Instance:
        """Return a random instance, which is the same on every machine for this key."""

    @abstractmethod
    def warm_up_tests(self, tests: Sequence[Parameters], top: int) -> WarmUp:
        """Return the warm-up for these tests. No size in it need be above `top`."""

    @abstractmethod
    def edge_cases(self, tests: Sequence[Parameters]) -> Iterator[Parameters]:
        """Yield the tests that `stress` tries first, for a suite that has these."""

    @abstractmethod
    def random_case(self, tests: Sequence[Parameters], random: Random) -> Parameters:
        """Return a random test for `stress`, no larger than these."""

    @abstractmethod
    def simpler(self, instance: Instance) -> Iterator[Instance]:
        """Yield strictly simpler legal instances for `stress` to try, the biggest cuts first."""

    @abstractmethod
    def is_small(self, instance: Instance) -> bool:
        """Tell whether `by_definition` takes under a tenth of a second on it."""

    @abstractmethod
    def output_of(self, function: Function, instance: Instance) -> bytes:
        """Call a function solution, and write whatever it returns, for `check` to judge."""

    @abstractmethod
    def check(self, clean_input: bytes, answer: bytes, output: bytes) -> str | None:
        """Return what is wrong with a solution's output, or None if it is right."""

    def parse(self, clean_input: bytes) -> Instance:
        return self.read(Source(clean_input, "input"))

    def clean_input(self, data: bytes, name: str) -> tuple[bytes, Parameters]:
        """Return a user's input in clean form, and parameters that would generate one like it.

        Here and below, `name` is that of the user's file, for a UsageError.
        """
        instance = self.read(Source(data, name))
        return instance.written(), self.parameters_like(instance)

    def clean_answer(self, data: bytes, name: str, clean_input: bytes) -> bytes:
        return self.read_answer(Source(data, name), self.parse(clean_input))

    def generate(self, test: Parameters, seed: str) -> bytes:
        return self.draw(test, f"{self.describe(test).name} {seed}").written()

    def warm_up(self, tests: Sequence[Parameters], is_built_in: bool) -> WarmUp:
        largest = max(self.describe(test).size for test in tests)
        return self.warm_up_tests(tests, self.warm_up_size if is_built_in else largest)

    def warm_up_input(self, input_path: Path, parameters: Parameters | None) -> bytes:
        like = parameters or self.parameters_like(self.parse(input_path.read_bytes()))
        return self.generate(like, "warm-up")

    def other_formats(self, test: Parameters) -> dict[str, tuple[Parameters, Parameters]]:
        """For each suite in another format, return a small test in this one's and in that one."""
        return {}

    def simplifications(self, clean_input: bytes) -> Iterator[bytes]:
        return (instance.written() for instance in self.simpler(self.parse(clean_input)))

    def answer_by_definition(self, clean_input: bytes) -> bytes | None:
        """Return the answer by a plain method that uses no built-in, or None if it is too slow."""
        instance = self.parse(clean_input)
        return self.output_of(self.by_definition, instance) if self.is_small(instance) else None

    def peer_answer(self, clean_input: bytes) -> bytes:
        """Return the answer as FLINT computes it, however long that takes."""
        return self.output_of(self.by_flint, self.parse(clean_input))

    def confirms(self, clean_input: bytes, output: bytes, solve: Callable[[bytes], bytes]) -> bool:
        """Tell whether `output`, which one built-in gave, is the answer.

        `solve` runs a different built-in. By default the two must simply agree.
        """
        return solve(clean_input) == output

    def load(self, built_in: str | None) -> Function:
        """Import a built-in as a function solution. None stands for the library's own choice."""
        from solutions import built_ins  # only now, as it may be an old commit's

        return built_ins.built_in(self.name, built_in)

    def solve(self, data: bytes, name: str, built_in: str | None) -> bytes:
        """Solve a user's input in this process, with `built_in` or else the default method."""
        instance = self.read(Source(data, name))
        if built_in and (reason := self.refusal(built_in, self.parameters_like(instance))):
            raise UsageError(f"{name}: {reason}")
        return self.output_of(self.load(built_in), instance)

    def harness(self, is_built_in: bool) -> "Harness":
        """Return the way in which a timed run reads its input and writes its output."""
        return Harness(bytes, lambda function, data: self.output_of(function, self.parse(data)))


@dataclass(frozen=True)
class Harness:
    """A harness runs a function solution as if it were a program, in the solution's process."""

    take: Callable[[Text], Any]  # it copies or parses the input, which is a mapped file
    output_of: Callable[[Function, Any], bytes | memoryview]  # it gets what `take` returned

    def around(self, function: Function) -> Callable[[Text], bytes | memoryview]:
        """Return a function from the bytes of a clean input to those of the solution's output."""

        def run(clean_input: Text) -> bytes | memoryview:
            taken = self.take(clean_input)
            del clean_input  # a program that streams its input never holds it either
            return self.output_of(function, taken)

        return run
