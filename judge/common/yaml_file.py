"""This module reads YAML files strictly, and reports each error with its line number."""

import re
from collections.abc import Sequence
from contextlib import suppress
from decimal import Decimal
from typing import Any, TypeVar

import yaml
from pydantic import TypeAdapter, ValidationError

from judge.common.errors import UsageError, suggestion
from judge.common.text import decode, encoding_of

Model = TypeVar("Model")
Place = Sequence[str | int]  # the keys and list indexes that lead from the top of a file to a value

_NUMBER = re.compile(r"[-+]?[0-9][0-9_]{0,30}(\.[0-9]{0,30})?([eE][-+]?[0-9]{1,2})?")
_WORDS = {"": None, "~": None, "null": None, "true": True, "false": False}


def _scalar(node: yaml.ScalarNode) -> Any:
    """Return a scalar's value, reading 1e5 as a number, 010 as ten and `no` as text.

    PyYAML follows YAML 1.1, under which 1e5 is text, 010 is eight and `no` is false.
    """
    text: str = node.value
    if node.style is not None:
        return text
    if _NUMBER.fullmatch(text):
        number = Decimal(text.replace("_", ""))
        return int(number) if number == int(number) else float(number)
    return _WORDS.get(text.lower(), text)


def _parse_tree(text: str) -> yaml.Node | None:
    """Parse the text, reading a tab as 4 spaces or else as 2: YAML forbids tabs as indents."""
    root: yaml.Node | None
    try:
        root = yaml.compose(text.expandtabs(4), yaml.SafeLoader)
    except yaml.YAMLError:
        root = yaml.compose(text.expandtabs(2), yaml.SafeLoader)
    return root


def _text(data: bytes, source: str) -> str:
    """Decode a YAML file, allowing bytes that are not UTF-8 as long as they are in comments.

    Which legacy code page a file is in cannot be told, but in a comment it does not matter.
    """
    try:
        return decode(data, source)
    except UsageError:
        # In GBK and Shift JIS no second byte of a character is a `#` or a line end.
        if encoding_of(data) != "utf-8":
            raise
        unknown = "\ue000"
        text = decode(re.sub(rb"[\x80-\xff]", unknown.encode(), data), source)
        with suppress(yaml.YAMLError):
            tokens = yaml.scan(text.expandtabs(2), yaml.SafeLoader)
            if not any(unknown in str(getattr(token, "value", "")) for token in tokens):
                return text
        without_comments = re.sub(rb"(?m)(^|\s)#.*", rb"\1", data)
        # This raises an error that names a line outside the comments.
        decode(without_comments, source)
        raise


def _mend_letter_case(content: Any, error: Any) -> bool:
    """Respell in place a value that is a valid choice but for its case. Return True if it was."""
    if error["type"] != "literal_error" or not isinstance(error["input"], str):
        return False
    choices = {word.lower(): word for word in re.findall("'([^']*)'", error["ctx"]["expected"])}
    for key in error["loc"]:
        if isinstance(content[key], str):
            content[key] = choices.get(content[key].lower(), content[key])
            return error["input"].lower() in choices
        content = content[key]
    return False


class YamlFile:
    def __init__(self, data: bytes, source: str) -> None:
        self.source = source
        self._lines: dict[tuple[str | int, ...], int] = {(): 1}
        # The text of each scalar, by its place.
        self.as_written: dict[tuple[str | int, ...], str] = {}
        text = _text(data, source)
        try:
            root = _parse_tree(text)
            self.content: Any = {} if root is None else self._convert(root, ())
        except yaml.MarkedYAMLError as error:
            line = error.problem_mark.line + 1 if error.problem_mark else 1
            cause = f"{error.problem}"
            if "\t" in text:
                cause += "; indent with spaces, not tabs"
            raise UsageError(f"{source}: line {line}: not valid YAML: {cause}") from None
        except (yaml.YAMLError, RecursionError) as error:
            raise UsageError(f"{source}: not valid YAML: {str(error).splitlines()[0]}") from None

    def error(self, place: Place, cause: str) -> UsageError:
        """Return an error that names the file, and the line and key nearest to `place`."""
        known = tuple(place)
        while known not in self._lines:
            known = known[:-1]
        keys = [part for part in known if isinstance(part, str)]
        key = f"{keys[-1]}: " if keys else ""
        return UsageError(f"{self.source}: line {self._lines[known]}: {key}{cause}")

    def validate(
        self, model: type[Model], content: Any, place: Place = (), keys: Sequence[str] = ()
    ) -> Model:
        """Return `content`, which is at `place` in the file, as a `model`, or raise UsageError.

        `keys` are the valid keys, from which one is suggested in place of an unknown key.
        """
        try:
            return TypeAdapter(model).validate_python(content)
        except ValidationError as failure:
            if any([_mend_letter_case(content, error) for error in failure.errors()]):  # noqa: C419
                return self.validate(model, content, place, keys)
            unknown = ("extra_forbidden", "unexpected_keyword_argument")
            # A misspelt key also shows as a missing one; the spelling is the better message.
            error = min(failure.errors(), key=lambda error: error["type"] not in unknown)
        where = (*place, *error["loc"])
        if error["type"] in unknown:
            hint = f"; {suggestion(str(where[-1]), keys)}" if keys else ""
            raise self.error(where, f"unknown key{hint}")
        if error["type"] == "missing":
            raise self.error(where, f"the key {where[-1]} is missing")
        if error["type"] == "value_error":
            raise self.error(where, error["msg"].removeprefix("Value error, "))
        if error["type"] in ("model_type", "dict_type", "dataclass_type"):
            raise self.error(where, "expected `key: value` lines")
        expected = error["msg"].split(", unable")[0].replace("Input should be", "expected")
        raise self.error(where, f"{expected}, not {error['input']!r:.40}")

    def _convert(self, node: yaml.Node, place: tuple[str | int, ...]) -> Any:
        if len(self._lines) > 10**6:
            raise UsageError(f"{self.source}: its aliases expand to over a million values")
        if isinstance(node, yaml.ScalarNode):
            self.as_written[place] = node.value
            return _scalar(node)
        if isinstance(node, yaml.SequenceNode):
            for index, item in enumerate(node.value):
                self._lines[(*place, index)] = item.start_mark.line + 1
            return [self._convert(item, (*place, i)) for i, item in enumerate(node.value)]
        mapping: dict[str, Any] = {}
        for key_node, value in node.value:
            key = str(key_node.value)
            first = self._lines.get((*place, key))
            self._lines[(*place, key)] = key_node.start_mark.line + 1
            if key in mapping:
                raise self.error((*place, key), f"repeated key, first given on line {first}")
            mapping[key] = self._convert(value, (*place, key))
        if isinstance(mapping.get("<<"), dict):
            return {**mapping.pop("<<"), **mapping}
        return mapping
