"""These are the options that only `submit` takes."""

from dataclasses import dataclass
from typing import Annotated

import typer


@dataclass(frozen=True)
class SubmitOptions:
    fail_fast: Annotated[
        bool, typer.Option("--fail-fast", help="Stop at the first test that fails.")
    ] = False
    verbose: Annotated[
        bool,
        typer.Option("--verbose", help="Show what each run has printed besides its answer."),
    ] = False
    profile: Annotated[
        bool,
        typer.Option(
            "--profile",
            help="Then show which functions and lines take the time on the slowest test. This is "
            "for Python, numba, C and C++.",
        ),
    ] = False
    debug: Annotated[
        bool,
        typer.Option(
            "--debug",
            help="Turn on numba's bounds checks, or the sanitizers of C and C++, and show the "
            "faulty line. The limits are raised, and nothing is timed.",
        ),
    ] = False
