"""How judges and editors name an input and its answer. Letter case never matters."""

import re
from collections.abc import Collection, Iterator
from pathlib import PurePosixPath

INPUTS = "1.in, input1.txt, in/1.txt or 01"

_SUFFIXES = (".ans", ".out")  # beside a .ans, a .out is often someone's own output
_ANSWER_WORDS = {
    "in": ("ans", "out", "output"),
    "input": ("answer", "ans", "expected", "output", "out"),
    "inputs": ("answers", "outputs"),
}
_ANSWERS = {word for words in _ANSWER_WORDS.values() for word in words}
_TEXT = (".txt", ".dat", "")


def _word(words: set[str], name: PurePosixPath) -> re.Match[str] | None:
    """One of them in the name of a text file, as in input1.txt, a_in_2.txt and 1.in.txt."""
    is_text = name.suffix.lower() in _TEXT or name.suffix[1:].isdigit()
    pattern = rf"(?i)(?<![a-z])({'|'.join(words)})(?![a-z])"
    return re.search(pattern, name.name) if is_text else None


def is_input_folder(name: str) -> bool:
    return name.lower() in _ANSWER_WORDS


def is_answer_folder(name: str) -> bool:
    return name.lower() in _ANSWERS


def _folder_of_inputs(name: PurePosixPath) -> int | None:
    """Its place among the parts of the name."""
    places = [i for i, part in enumerate(name.parts[:-1]) if is_input_folder(part)]
    return places[-1] if places else None


def polygon_inputs(
    names: Collection[PurePosixPath], must_have_answers: bool
) -> list[PurePosixPath]:
    """Return those named like 01, beside 01.a. Among others, a bare number may be a program."""
    bare = (x for x in names if x.name.isdigit() and not is_input(x) and not is_answer(x))
    return [x for x in bare if not must_have_answers or x.with_suffix(".a") in names]


def is_answer(name: PurePosixPath) -> bool:
    if name.suffix.lower() == ".a" and name.stem.isdigit():
        return True
    if name.suffix.lower() == ".in" or _word({*_ANSWER_WORDS}, name):
        return False
    is_placed = is_answer_folder(name.parent.name)
    return name.suffix.lower() in _SUFFIXES or is_placed or bool(_word(_ANSWERS, name))


def is_input(name: PurePosixPath) -> bool:
    is_placed = _folder_of_inputs(name) is not None and name.suffix.lower() in _TEXT
    is_named = name.suffix.lower() == ".in" or bool(_word({*_ANSWER_WORDS}, name))
    return is_named or (is_placed and not is_answer(name) and name.stem.lower() != "readme")


def may_be_of_a_test(name: PurePosixPath) -> bool:
    is_placed = any(is_input_folder(x) or is_answer_folder(x) for x in name.parts[:-1])
    is_numbered = any(map(str.isdigit, name.name)) or name.suffix.lower() in (".txt", ".zip")
    is_code = name.suffix.lower() in (
        ".c",
        ".cc",
        ".cpp",
        ".h",
        ".hpp",
        ".py",
        ".rs",
        ".go",
        ".java",
    )
    return (is_answer(name) or is_placed or is_numbered) and not is_code


def answer_names(name: PurePosixPath) -> Iterator[PurePosixPath]:
    """The most likely first."""
    files = [name.stem + suffix for suffix in _SUFFIXES] + [f"{name.name}.a"] * name.name.isdigit()
    if match := _word({*_ANSWER_WORDS}, name):
        before, after = name.name[: match.start()], name.name[match.end() :]
        files += [before + word + after for word in _ANSWER_WORDS[match[0].lower()]]
    yield from (name.with_name(file) for file in files)
    if (place := _folder_of_inputs(name)) is not None:
        parts = name.parts
        for word in _ANSWER_WORDS[parts[place].lower()]:
            folder = PurePosixPath(*parts[:place], word, *parts[place + 1 : -1])
            yield from (folder / file for file in (*files, name.name, f"{name.stem}.txt"))


def test_name(name: PurePosixPath) -> str:
    folder = name.parent.parent if is_input_folder(name.parent.name) else name.parent
    return str(folder / (name.name if name.suffix[1:].isdigit() else name.stem))
