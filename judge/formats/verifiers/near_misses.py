"""This module finds marks that are nearly right, so that none is passed over in silence."""

import re
from collections.abc import Iterator
from difflib import get_close_matches

from judge.formats.verifiers.marks import PREFIXES, in_comments, in_macros, says_what_to_run

OUR_KEYS = (
    *("PROBLEM", "LOCALCASE", "STANDALONE", "UNITTEST", "ERROR", "TLE", "MLE"),
    *("IGNORE", "IGNORE_IF_GCC", "IGNORE_IF_CLANG"),
)
_NEED_A_VALUE = ("PROBLEM", "LOCALCASE", "ERROR", "TLE", "MLE")
_OF_THE_DOCUMENTS = ("TITLE", "DISPLAY", "DOCUMENT_TITLE")  # the other tools' pages use these

# A mark is two words, perhaps a colon, and a third. It is looked for in a comment, up to any quote.
_STEM = re.compile(
    r"(?im)^(?=.*(?:verif|helper|competitive))[^'\"`\n]*?(?:[/#;*]|--)([^'\"`\n]*).*"
)
_LIKE_A_MARK = re.compile(r"\b(?=([A-Za-z]{5,20}[-_ ][A-Za-z]{5,20})\b\s*([:\uff1a]?)\s*(\w+))")
# A macro is like a mark if its value is a URL, or if it has none. Its spaces may be of any kind.
_LIKE_A_DEFINE = re.compile(
    r'(?m)^[^\S\n]*#[^\S\n]*define[^\S\n]+([A-Za-z]+)\b(?:(?:[^\S\n]|[:=\uff1a])*"?(https?)://|\s*$)'
)


def _meant_key(word: str) -> str | None:
    if not word.isupper():  # an ordinary word is no mark, however like one
        return word.upper() if word.upper() in OUR_KEYS else None
    close = get_close_matches(word.upper(), OUR_KEYS, n=1, cutoff=0.8 if len(word) > 3 else 0.65)
    return close[0] if close and word not in _OF_THE_DOCUMENTS else None


def _mistake_in_comment(line: str, unquoted: str) -> str | None:
    marks = in_comments(line)
    if exact := next((key for key in OUR_KEYS if key in marks), None):
        return f"{exact} needs a value" if exact in _NEED_A_VALUE and not marks[exact] else None
    for words, colon, word in _LIKE_A_MARK.findall(unquoted):
        prefixes = get_close_matches(words.lower(), PREFIXES, n=1, cutoff=0.85)
        # Without a colon or capitals, it is more likely a sentence about the tool.
        if prefixes and (colon or word.isupper()) and (key := _meant_key(word)):
            return f"this is no mark; did you mean `{prefixes[0]}: {key}`?"
    return None


def _mistake_in_macro(text: str, match: re.Match[str]) -> str | None:
    name, has_url = match[1], bool(match[2])
    key, example = ("PROBLEM", 'PROBLEM "URL"') if has_url else ("STANDALONE", "STANDALONE")
    if _meant_key(name) != key or says_what_to_run(in_comments(text) | in_macros(text)):
        return None
    if name != key:
        return f"{name} is no mark; did you mean {key}?"
    if in_macros(match[0]):  # it is right, and has been commented out
        return None
    return f"this is no mark; write `#define {example}`, with plain spaces"


def near_misses(text: str) -> Iterator[str]:
    """Yield a message, with its line, for each comment or macro that looks like a mistyped mark."""

    def line_at(match: re.Match[str]) -> int:
        return text.count("\n", 0, match.start()) + 1

    for match in _STEM.finditer(text):
        if mistake := _mistake_in_comment(match[0][:1000], match[1][:1000]):
            yield f"line {line_at(match)}: {mistake}"
    for match in _LIKE_A_DEFINE.finditer(text):
        if mistake := _mistake_in_macro(text, match):
            yield f"line {line_at(match)}: {mistake}"
