"""These functions tell inputs from answers by their file names, ignoring letter case."""

import re
from collections.abc import Collection, Iterator
from pathlib import PurePosixPath

INPUTS = "1.in, input1.txt, in/1.txt or 01"

# .ans comes first, since a .out beside it is often a solution's output.
_ANSWER_SUFFIXES = (".ans", ".out")
_ANSWER_WORDS = {
    "in": ("ans", "out", "output"),
    "input": ("answer", "ans", "expected", "output", "out"),
    "inputs": ("answers", "outputs"),
}
_ANSWERS = {word for words in _ANSWER_WORDS.values() for word in words}
_TEXT_SUFFIXES = (".txt", ".dat", "")
_CODE_SUFFIXES = (".c", ".cc", ".cpp", ".h", ".hpp", ".py", ".rs", ".go", ".java")


def _word_in_name(words: set[str], name: PurePosixPath) -> re.Match[str] | None:
    """Find one of the words in a text file's name, as in input1.txt, a_in_2.txt or 1.in.txt."""
    is_text = name.suffix.lower() in _TEXT_SUFFIXES or name.suffix[1:].isdigit()
    pattern = rf"(?i)(?<![a-z])({'|'.join(words)})(?![a-z])"
    return re.search(pattern, name.name) if is_text else None


def is_input_folder(name: str) -> bool:
    return name.lower() in _ANSWER_WORDS


def is_answer_folder(name: str) -> bool:
    return name.lower() in _ANSWERS


def _input_folder_index(name: PurePosixPath) -> int | None:
    """Return the index in `name.parts` of the innermost folder like `in`, or None."""
    places = [i for i, part in enumerate(name.parts[:-1]) if is_input_folder(part)]
    return places[-1] if places else None


def polygon_inputs(
    names: Collection[PurePosixPath], must_have_answers: bool
) -> list[PurePosixPath]:
    """Return the inputs that are named as Polygon does: 01, with the answer in 01.a.

    Set `must_have_answers` if there are other inputs, as a bare number may then be a program.
    """
    bare = (x for x in names if x.name.isdigit() and not is_input(x) and not is_answer(x))
    return [x for x in bare if not must_have_answers or x.with_suffix(".a") in names]


def is_answer(name: PurePosixPath) -> bool:
    if name.suffix.lower() == ".a" and name.stem.isdigit():
        return True
    if name.suffix.lower() == ".in" or _word_in_name({*_ANSWER_WORDS}, name):
        return False
    is_placed = is_answer_folder(name.parent.name)
    return (
        name.suffix.lower() in _ANSWER_SUFFIXES or is_placed or bool(_word_in_name(_ANSWERS, name))
    )


def is_input(name: PurePosixPath) -> bool:
    is_placed = _input_folder_index(name) is not None and name.suffix.lower() in _TEXT_SUFFIXES
    is_named = name.suffix.lower() == ".in" or bool(_word_in_name({*_ANSWER_WORDS}, name))
    return is_named or (is_placed and not is_answer(name) and name.stem.lower() != "readme")


def may_be_of_a_test(name: PurePosixPath) -> bool:
    """Tell whether an unused file looks enough like a test's that the user should be told."""
    is_placed = any(is_input_folder(x) or is_answer_folder(x) for x in name.parts[:-1])
    is_numbered = any(map(str.isdigit, name.name)) or name.suffix.lower() in (".txt", ".zip")
    is_code = name.suffix.lower() in _CODE_SUFFIXES
    return (is_answer(name) or is_placed or is_numbered) and not is_code


def answer_names(name: PurePosixPath) -> Iterator[PurePosixPath]:
    """Yield the paths that this input's answer might have, the most likely first."""
    files = [name.stem + suffix for suffix in _ANSWER_SUFFIXES]
    if name.name.isdigit():
        files.append(f"{name.name}.a")
    if match := _word_in_name({*_ANSWER_WORDS}, name):
        before, after = name.name[: match.start()], name.name[match.end() :]
        files += [before + word + after for word in _ANSWER_WORDS[match[0].lower()]]
    yield from (name.with_name(file) for file in files)
    if (place := _input_folder_index(name)) is not None:
        parts = name.parts
        for word in _ANSWER_WORDS[parts[place].lower()]:
            folder = PurePosixPath(*parts[:place], word, *parts[place + 1 : -1])
            yield from (folder / file for file in (*files, name.name, f"{name.stem}.txt"))


def test_name(name: PurePosixPath) -> str:
    """Return the name of an input's test: its path without the suffix or a folder like `in`."""
    folder = name.parent.parent if is_input_folder(name.parent.name) else name.parent
    return str(folder / (name.name if name.suffix[1:].isdigit() else name.stem))
