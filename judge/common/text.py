"""This module turns text, however it was saved or pasted, into plain text for the parsers."""

import codecs
import re
from collections.abc import Mapping

from judge.common.errors import UsageError

_BYTE_ORDER_MARKS = (  # UTF-32 first: its mark begins with that of UTF-16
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
    """Return the encoding that the data's byte-order mark names, or None if it has no mark."""
    return next((encoding for mark, encoding in _BYTE_ORDER_MARKS if data.startswith(mark)), None)


def encoding_of(data: bytes) -> str:
    """Guess the encoding from the first four bytes. It is UTF-8 unless they show otherwise."""
    if encoding := marked_encoding(data):
        return encoding
    # All our formats open with ASCII, which UTF-16 pairs with zeros.
    if len(data) >= 4 and not data[1] | data[3] and data[0]:
        return "utf-16-le"
    if len(data) >= 4 and not data[0] | data[2] and data[1]:
        return "utf-16-be"
    return "utf-8"


def without_end_mark(text: str) -> str:
    """Return the text without the Ctrl-Z with which DOS ends a file."""
    return _END_MARK.sub("", text) if "\x1a" in text[-3:] else text


def decode(data: bytes, source: str) -> str:
    """Return the text with plain spaces and line ends, and without invisible marks.

    `source` names the file in the UsageError that an invalid byte raises.
    """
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
    """Return the template with each `{name}` from `words` replaced. Other braces are kept."""
    return re.sub(r"\{(\w+)\}", lambda match: words.get(match[1], match[0]), template)


def both_ends(text: str, lines: int, width: int = 200) -> str:
    """Shorten a text to its first and last `lines` lines, and each line to about `width`."""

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
