"""This module reads a package's problem.yaml, and has the helpers for its other YAML files."""

import difflib
import re
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict, Field

from judge.common.errors import UsageError, suggestion
from judge.common.files import read_file
from judge.common.text import encoding_of
from judge.common.yaml_file import YamlFile

MARK = "problem.yaml"  # a folder with this file is such a package

_KINDS = ("pass-fail", "default", "custom", "interactive", "scoring", "score", "multi-pass")


class Model(BaseModel):
    model_config = ConfigDict(coerce_numbers_to_str=True, allow_inf_nan=False)


Keys = TypeVar("Keys", bound=Model)


class _Multipliers(Model):
    ac_to_time_limit: float = Field(2.0, ge=1, le=1e6)
    time_limit_to_tle: float = Field(1.5, ge=1, le=1e6)


class _Limits(Model):
    time_limit: float | None = Field(None, gt=0, le=1e6)
    time_multipliers: _Multipliers = _Multipliers.model_validate({})
    time_multiplier: float = Field(5.0, ge=1, le=1e6)  # of the legacy format
    time_resolution: float = Field(1.0, gt=0, le=1e6)
    memory: int = Field(2048, gt=0, le=2**24)  # in MiB
    output: int = Field(8, gt=0, le=2**24)
    code: int | None = Field(None, gt=0)  # in KiB
    validation_time: float = Field(60, gt=0, le=1e6)
    validation_passes: int = Field(2, ge=2, le=10**4)


class _Grading(Model):
    objective: str = "max"


class Metadata(Model):
    """These are the keys of problem.yaml that affect judging."""

    problem_format_version: str = "legacy"
    type: str | list[str] = "pass-fail"
    validation: str | None = None
    validator_flags: str = ""
    grading: _Grading = _Grading()
    languages: str | list[str] = "all"
    limits: _Limits = _Limits.model_validate({})
    constants: dict[str, Any] = Field(default_factory=dict)  # flattened to NAME.VARIANT: text

    @property
    def is_legacy(self) -> bool:
        return self.problem_format_version.startswith("legacy")

    @property
    def kinds(self) -> list[str]:
        """Return the words of `type` and of the legacy `validation`, such as `interactive`."""
        return (
            " ".join([*words(self.type), self.validation or ""]).lower().replace(",", " ").split()
        )


def words(value: str | list[str]) -> list[str]:
    return value.split() if isinstance(value, str) else value


def entries(folder: Path) -> list[Path]:
    """Return a folder's contents in order, except the names that the format says to ignore."""
    return sorted(x for x in folder.glob("*") if not x.name.startswith((".", "-")))


_IGNORED_KEYS = ("static_validator_args", "input_visualizer_args", "output_visualizer_args")


def _refuse_misspellings(file: YamlFile, content: Any, model: Any, place: tuple[str, ...]) -> None:
    """Raise for an unknown key that is nearly a known one, since its setting would be lost.

    Other unknown keys are let through: the format has many that do not affect judging.
    """
    for key in content if isinstance(content, dict) else ():
        if field := model.model_fields.get(key):
            if isinstance(field.default, Model):
                _refuse_misspellings(file, content[key], type(field.default), (*place, key))
        elif key not in _IGNORED_KEYS and (
            close := difflib.get_close_matches(key.lower(), model.model_fields, n=1, cutoff=0.9)
        ):
            raise file.error([*place, key], f"unknown key; did you mean {close[0]}?")


def keys_of(file: YamlFile, model: type[Keys]) -> Keys:
    """Read a YAML file as the model. A key with no value keeps its default."""
    if not isinstance(content := file.content or {}, dict):
        raise file.error([], "expected `key: value` lines")
    _refuse_misspellings(file, content, model, ())
    return file.validate(model, {key: value for key, value in content.items() if value is not None})


def read_metadata(folder: Path) -> Metadata:
    file = YamlFile(read_file(path := folder / MARK), str(path))
    metadata = keys_of(file, Metadata)
    for word in metadata.kinds:
        if word == "submit-answer":
            raise UsageError(f"{path}: polyjudge does not judge output-only problems")
        if word not in _KINDS:
            raise UsageError(f"{path}: unknown problem type {word}; {suggestion(word, _KINDS)}")
    constants = {
        ".".join(map(str, (*place[1:], "value")[:2])): text
        for place, text in file.as_written.items()
        if place[:1] == ("constants",) and place[1:]
    }
    return metadata.model_copy(update={"constants": constants})


def domjudges_time_limit(folder: Path) -> float | None:
    """Return the time limit from either of the files in which DOMjudge keeps one."""
    for name, key in (".timelimit", ""), ("domjudge-problem.ini", r"timelimit\s*="):
        path = folder / name
        data = read_file(path) if path.is_file() else b""
        text = re.sub("[#;].*", "", data.decode(encoding_of(data), "replace").lstrip("\ufeff"))
        if match := re.search(rf"(?m)^\s*{key}[ \t]*(\S.*)", text):
            value = match[1].strip().strip("'\"")
            if not re.fullmatch(r"\d*\.?\d+(e\d)?", value) or not 0 < float(value) <= 1e6:
                raise UsageError(f"{path}: the time limit must be in seconds, not {value!r:.40}")
            return float(value)
    return None
