"""This module chooses the variables of the user's shell that a solution gets."""

import os
import re
from collections.abc import Collection, Iterable

from judge.common.errors import UsageError

# Each of these can turn a pass into a failure, so it is passed on without being asked for.
CHECKS = (
    *("ASAN_OPTIONS", "LSAN_OPTIONS", "MSAN_OPTIONS", "TSAN_OPTIONS", "UBSAN_OPTIONS"),
    "NUMBA_BOUNDSCHECK",
)


def chosen_variables(options: Iterable[str], path_variables: Collection[str]) -> dict[str, str]:
    """Return the CHECKS that are set, and the variables of --env NAME and --env NAME=VALUE."""
    variables = {name: os.environ[name] for name in CHECKS if name in os.environ}
    for option in options:
        name, has_value, value = option.partition("=")
        if not re.fullmatch(r"[A-Za-z_][A-Za-z0-9_]*", name) or name.startswith("POLYJUDGE_"):
            raise UsageError(f"--env {option}: that is no name that a solution can be given")
        if name in path_variables and has_value:
            raise UsageError(f"--env {name}: set it in your shell, where polyjudge reads it too")
        if not has_value and name not in os.environ:
            raise UsageError(f"--env {name}: it is not set; export it, or write {name}=VALUE")
        if name not in path_variables:  # those are passed on anyway
            variables[name] = value if has_value else os.environ[name]
    return variables
