"""These are the options that only `tables` takes."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import typer

from judge.common.errors import UsageError
from judge.common.units import parse_seconds
from judge.options.shared import parsed_by


def _budget(text: str) -> float:
    return 0.0 if re.fullmatch(r"0+\s*(ms|s|min)?", text) else parse_seconds(text)


@dataclass(frozen=True)
class TablesOptions:
    with_: Annotated[
        list[str] | None,
        typer.Option(
            "--with", metavar="FILE", help="Add this solution as a column. May be repeated."
        ),
    ] = None
    out: Annotated[
        Path, typer.Option(metavar="DIR", help="Save the tables, plots and results in this folder.")
    ] = Path("results")
    repeat: Annotated[
        int | None,
        typer.Option(
            min=1,
            metavar="N",
            help="Run every test exactly N times, instead of repeating those whose time is "
            "uncertain.",
        ),
    ] = None
    budget: Annotated[
        float | None,
        typer.Option(
            parser=parsed_by(_budget, "--budget"),
            metavar="TIME",
            help="After each test has run once, the time to spend repeating those whose time is "
            "uncertain, such as 2min, or 0. [default: 40% of the time so far, and at least 140s]",
        ),
    ] = None
    resume: Annotated[
        bool,
        typer.Option(
            "--resume",
            help="Go on from the runs saved in --out. Run only what is missing or has changed.",
        ),
    ] = False
    mix_machines: Annotated[
        bool,
        typer.Option(
            "--mix-machines",
            help="Let --resume keep runs that were timed on another kind of machine.",
        ),
    ] = False
    jobs: Annotated[
        int, typer.Option(min=1, metavar="N", help="Run N tests at a time, each on its own core.")
    ] = 1
    scheduler: Annotated[
        str | None,
        typer.Option(
            metavar="ADDRESS",
            help="Run the tests on the Dask cluster whose scheduler is here, such as "
            "tcp://HOST:8786.",
        ),
    ] = None
    tls_ca_file: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="For a tls:// scheduler, the authority's certificate."),
    ] = None
    tls_cert: Annotated[
        Path | None, typer.Option(metavar="FILE", help="For a tls:// scheduler, your certificate.")
    ] = None
    tls_key: Annotated[
        Path | None, typer.Option(metavar="FILE", help="For a tls:// scheduler, your private key.")
    ] = None
    verbose: Annotated[
        bool,
        typer.Option(
            "--verbose",
            help="Print the whole report, with the published times, the evidence for each finding, "
            "the gains and the growth. It is saved either way.",
        ),
    ] = False

    def __post_init__(self) -> None:
        if self.scheduler is not None and self.jobs > 1:
            raise UsageError(
                "--jobs is for this machine; with --scheduler, leave it out and give each "
                "`dask worker` its --nthreads"
            )
        if self.repeat is not None and self.budget is not None:
            raise UsageError(
                "--repeat fixes the number of runs, so there is no --budget to spend; give only one"
            )
        if self.scheduler is None and any(self.tls_files):
            raise UsageError("the --tls options go with --scheduler")

    @property
    def tls_files(self) -> tuple[Path | None, Path | None, Path | None]:
        return self.tls_ca_file, self.tls_cert, self.tls_key
