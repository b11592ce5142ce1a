"""Text as people save or paste it, made plain. Every reader of a user's file starts here."""

import codecs
import re
from collections.abc import Mapping

from judge.common.errors import UsageError

_MARKS = (  # UTF-32 first: its mark begins with that of UTF-16
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_LINE_END = re.compile("\r+\n|[\r\x85\u2028\u2029]")
_SPACE = re.compile("[\xa0\u2000-\u200a\u202f\u205f\u3000]")
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060]")
_END_MARK = re.compile("\x1a+[\r\n]{0,2}\\Z")  # DOS's Ctrl-Z, perhaps repeated to fill a block


def marked_encoding(data: bytes) -> str | None:
    return next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)


def encoding_of(data: bytes) -> str:
    if encoding := marked_encoding(data):
        return encoding
    # All our formats open with ASCII, which UTF-16 pairs with zeros.
    if len(data) >= 4 and not data[1] | data[3] and data[0]:
        return "utf-16-le"
    if len(data) >= 4 and not data[0] | data[2] and data[1]:
        return "utf-16-be"
    return "utf-8"


def without_end_mark(text: str) -> str:
    return _END_MARK.sub("", text) if "\x1a" in text[-3:] else text


def decode(data: bytes, source: str) -> str:
    """The text with plain spaces and line ends, and without byte-order marks."""
    if data.isascii() and not any(odd in data for odd in (b"\r", b"\0", b"\x1a")):
        return data.decode("ascii")
    try:
        text = data.decode(encoding_of(data))
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise UsageError(
            f"{source}: line {line}: byte 0x{data[error.start]:02x} is not valid "
            f"{error.encoding.upper()}; save the file as UTF-8"
        ) from None
    return _SPACE.sub(" ", _LINE_END.sub("\n", _INVISIBLE.sub("", without_end_mark(text))))


def filled(template: str, words: Mapping[str, str]) -> str:
    """With each `{name}` that is among `words` replaced. Other braces mean nothing."""
    return re.sub(r"\{(\w+)\}", lambda match: words.get(match[1], match[0]), template)


def both_ends(text: str, lines: int, width: int = 200) -> str:
    """At most so many lines from the start and from the end, and likewise within each line."""

    def shortened(line: str) -> str:
        return (
            line
            if len(line) <= width + 5
            else f"{line[: width * 3 // 4]} ... {line[-width // 4 :]}"
        )

    kept = text.splitlines()
    if len(kept) > 2 * lines + 1:
        kept[lines:-lines] = ["..."]
    return "\n".join(map(shortened, kept))
