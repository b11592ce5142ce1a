"""A report before it has a form. All its text is plain: each form does its own escaping."""

from dataclasses import dataclass
from typing import Literal

Tone = Literal["plain", "good", "muted", "bad"]


@dataclass(frozen=True)
class Text:
    text: str
    tone: Tone = "plain"
    shade: float | None = None  # from 0, the fastest in the report, to 1, the slowest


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
    numbered: bool = False  # one of the survey's tables
    prose: tuple[int, ...] = ()  # columns of words, which may wrap; the others hold figures


Block = Heading | Paragraph | Table


def texts(*words: str) -> list[Text]:
    return [Text(word) for word in words]
