"""A report is a list of these blocks. Their text is plain: each form does its own escaping."""

from dataclasses import dataclass
from typing import Literal

Tone = Literal["plain", "good", "muted", "bad"]

_OUTCOME_TONES: dict[str, Tone] = {"faster": "good", "slower": "bad", "unclear": "muted"}


@dataclass(frozen=True)
class Text:
    """A text is one cell of a table. Its tone and its shade set its colours."""

    text: str
    tone: Tone = "plain"
    shade: float | None = None  # from 0, the fastest in the report, to 1, the slowest
    bare: str | None = None  # the text without its spread and its marks, for a paper


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Paragraph:
    text: str


@dataclass(frozen=True)
class Table:
    title: str
    header: list[str]
    rows: list[list[Text]]
    numbered: bool = False  # it is a main table of times, captioned "Table 1" and so on
    prose: tuple[int, ...] = ()  # the columns of words, which may wrap; the others hold figures
    label: str = ""  # a few words that name it in a paper; with none, it is not for one


Block = Heading | Paragraph | Table


def texts(*words: str) -> list[Text]:
    return [Text(word) for word in words]


def outcome_tone(outcome: str) -> Tone:
    return _OUTCOME_TONES.get(outcome, "plain")
