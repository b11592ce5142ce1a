"""The pages of the manual, and the blocks of code in them."""

import re
from typing import NamedTuple

from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
GUIDES = sorted((ROOT / "docs/guides").glob("*.md"))
FENCED = re.compile(r"^```(\S*)(?: file=(\S+))?\n(.*?)^```$", re.MULTILINE | re.DOTALL)


class Block(NamedTuple):
    language: str
    file: str  # where the reader is told to save it, if anywhere
    text: str


def blocks(text):
    return [Block(*found) for found in FENCED.findall(text)]


def prose(page):
    return FENCED.sub("", page.read_text())
