"""The plain data that passes between the judge and a supervisor."""

from dataclasses import dataclass, field
from enum import StrEnum
from pathlib import Path

# In a sandbox's folder. A run starts in SCRATCH.
INPUT, OUTPUT, ERRORS, SCRATCH = "input", "output", "errors", "scratch"
TO_RUN, FROM_RUN = "to-run", "from-run"  # named pipes, for a run that is joined to another
PROLOGUE = "prologue"  # shell commands that come before a program, for this run alone
STOP = "stop"  # the judge makes this file to end a run early
NOTES = "notes"  # a run may add to it what it wants the judge to know
COMPILED_CODE, COMPILED_KERNEL = b"compiled code\0", b"compiled kernel\0"  # two such notes
PREPARED = b"prepared\0"  # what a function's host noted before this is not of the run

MOST_ERROR_BYTES = 64 * 2**20


@dataclass(frozen=True)
class Limits:
    cpu_seconds: float
    memory_bytes: int
    output_bytes: int
    waiting_seconds: float = 0.0  # more on the clock, for an interactor's own work

    @property
    def wall_seconds(self) -> float:
        """Generous enough that sharing a core with one other process is no failure."""
        return 2 * self.cpu_seconds + 1 + self.waiting_seconds


@dataclass(frozen=True)
class Extras:
    """What one run of a program gets beside its input."""

    arguments: tuple[str, ...] = ()
    files: Path | None = None  # a zip to unpack in its working folder
    is_joined: bool = False  # it reads and writes the named pipes instead of files
    is_repeatable: bool = True  # if its time could not be read


NO_EXTRAS = Extras()


@dataclass(frozen=True)
class Launch:
    """What to start, and what it may touch.

    `{scratch}` and `{temporary}` in the environment are filled in.
    """

    command: list[str]
    warm: bool = False  # the command is a function host, which prepares and then forks its own runs
    preparation_seconds: float = 60.0
    environment: dict[str, str] = field(default_factory=dict)
    readable: list[str] = field(default_factory=list)
    listable: list[str] = field(default_factory=list)
    writable: list[str] = field(default_factory=list)
    hidden: list[str] = field(default_factory=list)  # even if inside something readable
    copies: dict[str, str] = field(default_factory=dict)  # place in scratch: folder to copy there
    caches: list[str] = field(default_factory=list)  # places in scratch that a rehearsal may fill
    scratch_bytes: int = 256 * 2**20


@dataclass(frozen=True)
class Order:
    """What a function's host is to prepare."""

    harness: str  # a module with built_in(name) and run(function, input)
    solution: str  # the name of a built-in, or a path
    function: str | None  # its name in the file; None for a built-in
    ladder: list[str]  # inputs of growing size
    corners: list[str]  # inputs on which it may raise
    slow_seconds: float  # the ladder ends at a call that takes this long
    rehearsals: list[str]  # inputs like the tests on which it has compiled something
    is_counted: bool  # it runs under Valgrind
    own_folders: list[str]  # the user's, which come first on the module path
    module_path: list[str]


class Resource(StrEnum):
    OUTPUT = "output"
    MEMORY = "memory"
    CPU = "cpu"
    WALL = "wall"
    PROCESSES = "processes"


@dataclass(frozen=True)
class Outcome:
    cpu_seconds: float
    wall_seconds: float
    memory_bytes: int
    exceeded: str | None  # a Resource
    exit_code: int | None  # minus the signal, if one ended it; None if it did not end by itself
    prepared: bool = True  # if not, the rest is about the preparation
    preparation_seconds: float = 0.0
    files_left: list[str] = field(default_factory=list)  # a few that it made in its folder
