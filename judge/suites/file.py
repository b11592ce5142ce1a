"""These models list the keys that a suite file may have, with their types and defaults."""

from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, field_validator, model_validator

from judge.common.units import parse_bytes, parse_seconds
from judge.expectations.settings import CheckSettings
from judge.submissions.parameters import checked_choices

Seconds = Annotated[float, BeforeValidator(parse_seconds)]
Bytes = Annotated[int, BeforeValidator(parse_bytes)]


def as_list(value: Any) -> Any:
    return value if isinstance(value, list) else [value]


class EntryKeys(BaseModel):
    """These are the keys of one item under `tests`. Any other key is a parameter of the test."""

    model_config = ConfigDict(extra="allow", coerce_numbers_to_str=True)

    path: str | None = None
    name: Annotated[str, Field(pattern=r"^\w[\w.-]{0,99}$")] | None = None
    count: int = Field(1, ge=1, le=10000)
    seed: str | None = None
    time_limit: Seconds | None = None
    memory_limit: Bytes | None = None


class SolutionKeys(BaseModel):
    """These are the keys of one item under `solutions`. A plain name is its `file`."""

    model_config = ConfigDict(extra="forbid", coerce_numbers_to_str=True)

    file: str
    name: Annotated[str, Field(pattern=r"^[^/\[\]]+$")] | None = None
    version: Annotated[str, Field(pattern=r"^[^/\[\]]+$")] | None = None
    params: dict[str, list[str]] = {}

    @model_validator(mode="before")
    @classmethod
    def _from_a_name(cls, item: Any) -> Any:
        return item if isinstance(item, dict) else {"file": item}

    @field_validator("params", mode="before")
    @classmethod
    def _as_choices(cls, params: Any) -> Any:
        if not isinstance(params, dict):
            return params
        return {name: checked_choices(name, as_list(values)) for name, values in params.items()}


class SuiteKeys(BaseModel):
    """These are the top-level keys of a suite file."""

    model_config = ConfigDict(extra="forbid", coerce_numbers_to_str=True)

    description: str = ""
    problem: str = "series"
    time_limit: Seconds = 10.0
    memory_limit: Bytes = 2048 * 2**20
    preparation_limit: Seconds = 60.0
    seed: str = "1"
    solutions: (
        Annotated[list[SolutionKeys], BeforeValidator(as_list), Field(min_length=1)] | None
    ) = None
    include: Annotated[list[str], BeforeValidator(as_list)] = []
    published: str | None = None
    check: CheckSettings = CheckSettings()
    generator: str | None = None
    reference: str | None = None
    checker: str | None = None
    interactor: str | None = None
    tolerance: float | None = Field(None, ge=0, lt=1)
    tests: Annotated[list[EntryKeys], Field(min_length=1)] | None = None
    quick: Annotated[list[EntryKeys], Field(min_length=1)] | None = None


class ArgumentKeys(BaseModel):
    """These are the parameters of a test that the user's own generator makes."""

    model_config = ConfigDict(extra="forbid", coerce_numbers_to_str=True)

    args: Annotated[list[str], BeforeValidator(as_list)] = []
    size: int = Field(0, ge=1, le=2**60)
