"""This module reads a package's folder `data`: its tests, and the settings of each."""

from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Annotated, Literal

from pydantic import Field

from judge.common.errors import UsageError
from judge.common.files import read_file
from judge.common.yaml_file import YamlFile
from judge.formats.icpc.bundles import Bundler
from judge.formats.icpc.metadata import Model, entries, keys_of, words

Arguments = str | list[str]
Aggregation = Literal["pass-fail", "sum", "min"]

_GROUP_FILES = ("test_group.yaml", "testdata.yaml")


class _DraftScoring(Model):
    """The format's drafts had these keys in place of `max_score` and `score_aggregation`."""

    score: float | None = Field(None, ge=0, le=1e18)
    aggregation: Aggregation | None = None


class Settings(Model):
    """These are the keys of a group's test_group.yaml or testdata.yaml, or a test's NAME.yaml."""

    args: list[str] = Field(default_factory=list)
    input_validator_args: Arguments | dict[str, Arguments] = ""
    input_validator_flags: Arguments | dict[str, Arguments] = ""
    output_validator_args: Arguments = ""
    output_validator_flags: Arguments | dict[str, Arguments] = ""
    max_score: Annotated[float, Field(ge=0, le=1e18)] | Literal["unbounded"] | None = None
    score_aggregation: Aggregation | None = None
    require_pass: Arguments = ""
    scoring: _DraftScoring = _DraftScoring.model_validate({})
    static_validation_score: str | None = None
    # The rest belong to the legacy format.
    on_reject: Literal["break", "continue"] = "break"
    grading: Literal["default", "custom"] = "default"
    grader_flags: str = ""
    accept_score: float = Field(1, ge=-1e18, le=1e18)
    reject_score: float = Field(0, ge=-1e18, le=1e18)
    range: str = Field("-inf +inf", pattern=r"^\s*\S+\s+[-+]?(inf|\d+\.?\d*(e\d\d?)?)\s*$")

    @property
    def checker_flags(self) -> tuple[str, ...]:
        given = self.output_validator_args or self.output_validator_flags
        return tuple(words(given.get("flags", "") if isinstance(given, dict) else given))

    def for_input_validator(self, path: Path) -> list[str]:
        """Return the command-line arguments for the input validator at `path`."""
        given = self.input_validator_args or self.input_validator_flags
        if isinstance(given, dict):
            by_name = {str(given["name"]): given.get("flags", "")} if "name" in given else given
            given = by_name.get(path.stem) or by_name.get(path.name) or ""
        return [*words(given), *self.args]


class Data:
    """This reads the folder `data`. A `place` in it is a group's folder or a test's input file."""

    def __init__(self, folder: Path, bundler: Bundler) -> None:
        self.folder, self._bundler = folder, bundler
        self.own_settings = cache(self._own_settings)

    def _own_settings(self, place: Path) -> Settings | None:
        """Return the settings in this group's or test's own YAML file, or None if it has none."""
        is_group = place.is_dir()
        files = (
            [place / name for name in _GROUP_FILES] if is_group else [place.with_suffix(".yaml")]
        )
        if (path := next(filter(Path.is_file, files), None)) is None:
            return None
        text = self._bundler.filled(read_file(path)) if is_group else read_file(path)
        return keys_of(YamlFile(text, str(path)), Settings)

    def groups_of(self, place: Path) -> list[Path]:
        """Return the folders that contain a group or a test, from `data` inwards."""
        return [x for x in reversed(place.parents) if x.is_relative_to(self.folder)]

    def settings(self, place: Path) -> Settings:
        """Return the settings of a group or a test, with those that it inherits from its groups."""
        update: dict[str, object] = {}
        for own in filter(None, map(self.own_settings, (*self.groups_of(place), place))):
            update |= {key: getattr(own, key) for key in own.model_fields_set}
        return Settings.model_validate({}).model_copy(update=update)

    def inputs(self, group: str) -> list[Path]:
        """Return the input files under a group, such as `secret`, at any depth and in order."""
        return [*_inputs(self.folder / group)]

    def name_of(self, place: Path) -> str:
        """Return the name of a group or a test, such as `secret/small/1`."""
        inner = place.relative_to(self.folder)
        return "/".join(inner.parts).removesuffix("" if place.is_dir() else ".in")


def _inputs(group: Path) -> Iterator[Path]:
    for entry in entries(group):
        if entry.is_dir() and entry.suffix != ".files":
            yield from _inputs(entry)
        elif entry.suffix == ".in":
            yield entry


def beside(path: Path, suffix: str) -> Path:
    """Return the test's file with this suffix, such as .ans, or raise if it is missing."""
    if not (other := path.with_suffix(suffix)).is_file():
        raise UsageError(f"{path} has no {other.name}; generate the package's tests first")
    return other


def files_beside(path: Path) -> Path | None:
    """Return the test's folder NAME.files, which is copied to the solution, if there is one."""
    return folder if (folder := path.with_suffix(".files")).is_dir() else None
