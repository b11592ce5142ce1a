"""These are the options that only `verify` takes."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import typer

from judge.common.errors import UsageError
from judge.options.shared import duration


@dataclass(frozen=True)
class VerifyOptions:
    config: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="The verifiers' settings. [default: config.toml in .verify-helper or "
            ".competitive-verifier]",
        ),
    ] = None
    exclude: Annotated[
        list[str] | None,
        typer.Option(
            metavar="PATTERN",
            help="Leave out the files and folders that match, by their paths from the library's "
            "root. May be repeated.",
        ),
    ] = None
    download: Annotated[
        bool,
        typer.Option(
            "--download", help="Fetch missing tests of other judges, such as AOJ, with `oj`."
        ),
    ] = False
    everything: Annotated[
        bool,
        typer.Option("--all", help="With a baseline, also judge the files that have a receipt."),
    ] = False
    resume: Annotated[
        bool,
        typer.Option(
            "--resume", help="Skip the files that have passed as they are, even without a baseline."
        ),
    ] = False
    shard: Annotated[
        str,
        typer.Option(
            metavar="K/N", help="Judge only the Kth of N parts, such as 1/4, for one of N CI jobs."
        ),
    ] = "1/1"
    timeout: Annotated[
        float | None,
        duration(
            "--timeout",
            "Start nothing new after this time, such as 30min. The rest is `not judged`.",
        ),
    ] = None

    def __post_init__(self) -> None:
        if self.everything and self.resume:
            raise UsageError("--all judges every file, and --resume skips some; give only one")
