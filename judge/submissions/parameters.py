"""A parameter is a value that one solution is tried with, such as the size of its blocks.

A function gets it as a keyword argument, C and C++ as a macro, and other programs as a variable.
"""

import ast
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import product
from pathlib import Path

from judge.common.errors import UsageError
from judge.submissions import python_syntax

Choices = Mapping[str, Sequence[str]]  # the values to try for each parameter

_NAME = re.compile(r"[A-Za-z_]\w*", re.ASCII)
_CONSTANTS = {"True": True, "true": True, "False": False, "false": False, "None": None}


def checked_choices(name: str, values: Iterable[object]) -> list[str]:
    """Return a parameter's values as texts, or raise ValueError if they or its name are illegal."""
    texts = [str(value).strip() for value in values]
    if not _NAME.fullmatch(name):
        raise ValueError(f"{name!r} is no name for a parameter: use letters, digits and _")
    if not texts or not all(texts) or len(set(texts)) < len(texts):
        raise ValueError(f"{name} needs one or more values, all different and none empty")
    return texts


def parse_choices(options: Iterable[str]) -> dict[str, list[str]]:
    """Read options such as `block=16,32`."""
    choices: dict[str, list[str]] = {}
    for option in options:
        name, has_values, values = option.partition("=")
        try:
            if not has_values or name in choices:
                raise ValueError("give each parameter once, with its values, as in block=16,32")
            choices[name] = checked_choices(name, values.split(","))
        except ValueError as error:
            raise UsageError(f"--param {option}: {error}") from None
    return choices


def combinations_of(choices: Choices) -> Iterator[dict[str, str]]:
    return (dict(zip(choices, values, strict=True)) for values in product(*choices.values()))


def variant_name(name: str, parameters: Mapping[str, str]) -> str:
    """Return a name such as `mine.py[block=16]`."""
    values = ",".join(f"{key}={value}" for key, value in parameters.items())
    return f"{name}[{values}]" if values else name


def as_argument(text: str) -> int | float | str | None:
    """Return a value as a function gets it: a number, a truth value or None if it is one."""
    if text in _CONSTANTS:
        return _CONSTANTS[text]
    for number in int, float:
        with suppress(ValueError):
            return number(text) if re.search(r"\d", text) else text
    return text


def as_macro(text: str) -> str:
    """Return a value as C gets it, where `#if True` would be false."""
    value = as_argument(text)
    return str(int(value)) if isinstance(value, bool) else text


def keywords_of(path: Path, function: str) -> frozenset[str] | None:
    """Return the parameters of a function in a file, or None if it may take any.

    A function that the file imports from a module beside it is followed there.
    """
    with suppress(SyntaxError, OSError):
        for node in reversed(python_syntax.parse(path).body):
            if isinstance(node, ast.FunctionDef) and node.name == function:
                names = (x.arg for x in (*node.args.args, *node.args.kwonlyargs))
                return None if node.args.kwarg else frozenset(names)
            if isinstance(node, ast.ImportFrom) and node.module:
                source = path.parent / f"{node.module.replace('.', '/')}.py"
                for alias in (x for x in node.names if (x.asname or x.name) == function):
                    if node.module == "solutions" and not source.exists():
                        return frozenset()
                    return keywords_of(source, alias.name) if source != path else None
    return None


def is_mentioned(name: str, files: Iterable[Path]) -> bool:
    word = re.compile(rb"(?<![\w])%b(?![\w])" % name.encode())
    return any(word.search(path.read_bytes()) for path in files if path.is_file())
