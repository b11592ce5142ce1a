"""The commands, and how they end. Each imports what it needs when it runs, to start quickly."""

import io
import os
import signal
import sys
import traceback
from typing import Annotated, NoReturn

import typer

from judge.cli import (
    cache,
    check,
    compare,
    gen,
    history,
    listing,
    new,
    report,
    solve,
    stress,
    submit,
    tables,
    verify,
)
from judge.common import console, platforms
from judge.common.errors import JudgeError, UsageError

app = typer.Typer(
    help="A local judge for polynomial composition. With no command, it runs `tables`.",
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.command()(tables.tables)
app.command()(submit.submit)
app.command()(solve.solve)
app.command()(gen.gen)
app.command("list")(listing.listing)
app.command()(new.new)
app.command()(stress.stress)
app.command()(compare.compare)
app.command()(check.check)
app.command()(verify.verify)
app.command()(history.history)
app.command()(report.report)
app.command()(cache.cache)


def _show_version(is_asked: bool) -> None:
    if is_asked:
        from judge.results.machine import version_of

        print(f"polyjudge {version_of('polyjudge')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Typer takes the options that need no command from here."""


def _fail(message: str, status: int) -> NoReturn:
    console.notice(message)
    sys.exit(status)


def run() -> None:
    arguments = sys.argv[1:]
    own_options = "-h", "--help", "--version"
    if not arguments or (arguments[0].startswith("-") and arguments[0] not in own_options):
        arguments.insert(0, "tables")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    for stop in platforms.stopping_signals():
        signal.signal(stop, signal.default_int_handler)
    try:
        app(arguments, prog_name="polyjudge")
    except KeyboardInterrupt:
        sys.exit(130)
    except UsageError as error:
        _fail(str(error), 2)
    except JudgeError as error:
        _fail(f"the judge failed: {error}", 3)
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # in case it is what cannot be written
        _fail(f"the judge failed: {error}", 3)
    except Exception:
        _fail(f"the judge failed:\n{traceback.format_exc()}", 3)
