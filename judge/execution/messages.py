"""This module defines the plain data that passes between the judge and a supervisor."""

from dataclasses import dataclass, field
from enum import StrEnum
from pathlib import Path

# These name the files in a sandbox's folder. SCRATCH is a run's working folder.
INPUT, OUTPUT, ERRORS, SCRATCH = "input", "output", "errors", "scratch"
TO_RUN, FROM_RUN = "to-run", "from-run"  # named pipes, for a run that talks to an interactor
PROLOGUE = "prologue"  # shell commands that are run before a program, for one run only
STOP = "stop"  # the judge makes this file to end a run early
NOTES = "notes"  # a run appends notes for the judge here, such as the files that it loads
# The notes of a run that has compiled Python bytecode, and a numba kernel.
COMPILED_CODE, COMPILED_KERNEL = b"compiled code\0", b"compiled kernel\0"
# Notes before this one come from a function's warm-up, and not from the run.
PREPARED = b"prepared\0"

# These begin the note of the input that a warm-up is at, and of one on which it has raised.
WARMING_UP, FAILED_WARM_UP = "warming", "raised"

MOST_ERROR_BYTES = 64 * 2**20


@dataclass(frozen=True)
class Limits:
    cpu_seconds: float
    memory_bytes: int
    output_bytes: int
    # Extra wall-clock time, for waiting on the other side of a dialogue.
    waiting_seconds: float = 0.0

    @property
    def wall_seconds(self) -> float:
        """Return the wall-clock cap. Time spent waiting for a core does not count toward it."""
        return 2 * self.cpu_seconds + 1 + self.waiting_seconds


@dataclass(frozen=True)
class Extras:
    """Extras are what one run of a program gets besides its input."""

    arguments: tuple[str, ...] = ()
    files: Path | None = None  # a zip to unpack in its working folder
    is_joined: bool = False  # it reads and writes the named pipes instead of files
    is_repeatable: bool = True  # it may be run again if the kernel charges it no time


NO_EXTRAS = Extras()


@dataclass(frozen=True)
class Launch:
    """A launch says which command a sandbox starts, and which files that may read and write.

    In the environment's values, `{scratch}`, `{working}` and `{temporary}` stand for those folders.
    """

    command: list[str]
    warm: bool = False  # the command is a function host, which prepares and then forks its own runs
    preparation_seconds: float = 60.0
    environment: dict[str, str] = field(default_factory=dict)
    readable: list[str] = field(default_factory=list)
    listable: list[str] = field(default_factory=list)
    writable: list[str] = field(default_factory=list)
    hidden: list[str] = field(default_factory=list)  # unreadable, even inside a readable folder
    # For each path in the scratch folder, the folder that is copied there.
    copies: dict[str, str] = field(default_factory=dict)
    # The paths in the scratch folder that keep what a rehearsal writes there.
    caches: list[str] = field(default_factory=list)
    # For each folder in the scratch folder, the one outside to which its files are added after a
    # preparation or a rehearsal, so that they last for later commands.
    kept: dict[str, str] = field(default_factory=dict)
    working_folder: str = "."  # a path in the scratch folder
    links: dict[str, str] = field(default_factory=dict)  # the target of each path there
    scratch_bytes: int = 256 * 2**20


@dataclass(frozen=True)
class Order:
    """An order tells `function_host` which function to import, and how to warm it up."""

    problem: str  # the name of a built-in problem
    library: str | None  # the folder of a package `solutions` to use in place of ours
    solution: str  # the name of a built-in, or a path
    function: str | None  # its name in the file; None for a built-in
    ladder: list[str]  # the paths of warm-up inputs of growing size
    corners: list[str]  # those of small ones, in odd shapes
    slow_seconds: float  # the ladder ends at a call that takes this long
    rehearsals: list[str]  # warm-up inputs like those tests on which the function had to compile
    is_counted: bool  # it runs under Valgrind
    own_folders: list[str]  # the user's folders, which come first on the module path
    module_path: list[str]
    is_profiled: bool = False
    parameters: dict[str, int | float | str | None] = field(default_factory=dict)  # for keywords


@dataclass(frozen=True)
class Request:
    """A request asks a supervisor for one run."""

    input_path: str
    limits: Limits
    core: int | None
    is_rehearsal: bool = False
    files: str | None = None  # a zip to unpack in its working folder
    # It is to share its core with a run of another supervisor. So the supervisor says READY and
    # waits for GO before it lets the run begin.
    is_shared: bool = False


READY, GO = "ready", "go"


class Resource(StrEnum):
    OUTPUT = "output"
    MEMORY = "memory"
    CPU = "cpu"
    WALL = "wall"
    PROCESSES = "processes"


@dataclass(frozen=True)
class Outcome:
    """An outcome is the supervisor's report of one run: what it used, and how it ended."""

    cpu_seconds: float
    wall_seconds: float
    memory_bytes: int
    exceeded: str | None  # the Resource whose limit it went over, if any
    exit_code: int | None  # minus the signal, if one ended it; None if it did not end by itself
    prepared: bool = True  # if false, the import or warm-up failed, and the fields describe that
    preparation_seconds: float = 0.0
    # Up to three files that it left in its working folder.
    files_left: list[str] = field(default_factory=list)
    waited_seconds: float = 0.0  # the part of `wall_seconds` in which it was waiting for a core
