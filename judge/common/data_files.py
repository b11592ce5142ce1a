"""This module reads TOML and JSON as typed data. An error names the file and the key."""

import json
import tomllib
from pathlib import Path
from typing import TypeVar

from pydantic import TypeAdapter, ValidationError

from judge.common.errors import UsageError
from judge.common.files import read_file
from judge.common.text import decode

Model = TypeVar("Model")


def validated(model: type[Model], content: object, source: str) -> Model:
    """Return the content as a `model`, or raise a UsageError that gives its first fault."""
    try:
        return TypeAdapter(model).validate_python(content)
    except ValidationError as failure:
        first = failure.errors()[0]
    key = ".".join(map(str, first["loc"]))
    given = "" if first["type"] == "missing" else f", not {first['input']!r:.40}"
    raise UsageError(f"{source}: {key}: {first['msg']}{given}")


def read_data(path: Path, model: type[Model], is_toml: bool = False) -> Model:
    """Read a file that is TOML, if it is said or named to be, or else JSON."""
    text, is_toml = decode(read_file(path), str(path)), is_toml or path.suffix == ".toml"
    try:
        content = tomllib.loads(text) if is_toml else json.loads(text)
    except ValueError as error:
        raise UsageError(f"{path}: not valid {'TOML' if is_toml else 'JSON'}: {error}") from None
    return validated(model, content, str(path))
