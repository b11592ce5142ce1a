"""This module has the two errors that end a command without a verdict, and help in wording them."""

import difflib
from collections.abc import Iterable


class UsageError(Exception):
    """The usage, configuration or input is bad (exit status 2). The message says where and why."""


class JudgeError(Exception):
    """The judge itself failed: exit status 3."""


def suggestion(word: str, choices: Iterable[str]) -> str:
    """Return "did you mean X?" for a misspelt word, or list the choices if none is close."""
    choices = list(choices)
    close = difflib.get_close_matches(word, choices, n=1)
    return f"did you mean {close[0]}?" if close else f"choose from {', '.join(choices)}"


def excerpt(word: str) -> str:
    """Return the word in quotes, cut to 24 characters, for use in a message."""
    return repr(word if len(word) <= 24 else word[:21] + "...")
