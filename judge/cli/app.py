"""This module registers the commands, and turns their errors into exit statuses.

Each command imports what it needs only when it runs, so that `--help` starts quickly.
"""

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

OVERVIEW = """Judge and time solutions of polynomial composition, or of a problem of your own.

A suite is a YAML file that names a problem, its tests, their limits and the solutions to run.
Several are built in. `polyjudge COMMAND --help` explains a command. With no command, polyjudge runs
`tables`.
"""
EXAMPLES = """
polyjudge tables --quick
polyjudge new mine.cpp
polyjudge submit mine.cpp
"""


def _epilog(examples: str) -> str:
    """Return the end of a help text. Its backspace keeps Typer from joining the lines."""
    lines = examples.strip().splitlines()
    return "\n  ".join(["\b\nExamples:" if lines[1:] else "\b\nExample:", *lines])


app = typer.Typer(
    help=OVERVIEW,
    epilog=_epilog(EXAMPLES),
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.command(epilog=_epilog(tables.EXAMPLES))(tables.tables)
app.command(epilog=_epilog(submit.EXAMPLES))(submit.submit)
app.command(epilog=_epilog(solve.EXAMPLES))(solve.solve)
app.command(epilog=_epilog(gen.EXAMPLES))(gen.gen)
app.command("list", epilog=_epilog(listing.EXAMPLES))(listing.listing)
app.command(epilog=_epilog(new.EXAMPLES))(new.new)
app.command(epilog=_epilog(stress.EXAMPLES))(stress.stress)
app.command(epilog=_epilog(compare.EXAMPLES))(compare.compare)
app.command(epilog=_epilog(check.EXAMPLES))(check.check)
app.command(epilog=_epilog(verify.EXAMPLES))(verify.verify)
app.command(epilog=_epilog(history.EXAMPLES))(history.history)
app.command(epilog=_epilog(report.EXAMPLES))(report.report)
app.command(epilog=_epilog(cache.EXAMPLES))(cache.cache)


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
    """Run the command in `sys.argv`, or `tables` if it names none, and exit."""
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
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # the error may be from standard output
        _fail(f"the judge failed: {error}", 3)
    except Exception:
        _fail(f"the judge failed:\n{traceback.format_exc()}", 3)
