"""This module finds a user's tests in a file, a folder or a zip, as various judges lay them out."""

import os
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath

from judge.common import console
from judge.common.errors import UsageError
from judge.common.files import read_file
from judge.formats import library_checker, luogu
from judge.formats.luogu import NO_ENTRY, LuoguEntry, markings
from judge.results.scores import Marking
from judge.testsets.names import (
    INPUTS,
    answer_names,
    is_answer,
    is_answer_folder,
    is_input,
    is_input_folder,
    may_be_of_a_test,
    polygon_inputs,
    test_name,
)

MOST_UNPACKED_BYTES = 2**30
MOST_FILE_BYTES = 2**27
MOST_NAMES = 5  # in one notice

_UNZIP = "unpack the zip yourself, and give the folder"


@dataclass(frozen=True)
class File:
    """This is a file on disk or in a zip. `source` names it in messages."""

    source: str
    read: Callable[[], bytes]
    path: Path | None = None  # None if it is in a zip


@dataclass(frozen=True)
class Found:
    """This is a test that was found: its input, and its answer and limits if it has any."""

    name: str
    input: File
    answer: File | None
    limits: LuoguEntry = NO_ENTRY
    marking: Marking | None = None


Files = dict[PurePosixPath, File]
Answers = dict[PurePosixPath, PurePosixPath | None]  # the name of each input's answer, if any


def _natural_order(name: PurePosixPath) -> list[list[str | int]]:
    """Return a sort key that compares digits as numbers, so that 2 comes before 10."""
    pieces = (re.split(r"([0-9]+)", part) for part in name.with_suffix("").parts)
    return [[int(x) if i % 2 else x.casefold() for i, x in enumerate(part)] for part in pieces]


def _is_hidden(name: str) -> bool:
    return name.startswith(".") or name == "__MACOSX"


def _on_disk(path: Path) -> File:
    return File(str(path), partial(read_file, path), path)


def _folder_files(folder: Path, prefix: PurePosixPath, above: tuple[Path, ...] = ()) -> Files:
    """Return all the files under a folder. Links are followed, unless they lead back up."""
    real = folder.resolve()
    if any(earlier.is_relative_to(real) for earlier in above):
        return {}
    try:
        paths = [path for path in folder.iterdir() if not _is_hidden(path.name)]
    except OSError as error:
        raise UsageError(f"{folder}: cannot read: {error.strerror}") from None
    files: Files = {}
    for path in paths:
        if os.path.isdir(path):
            files |= _folder_files(path, prefix / path.name, (*above, real))
        else:
            files[prefix / path.name] = _on_disk(path)
    return files


def _files_in(folder: Path) -> Files:
    """Return a test folder's files. For a folder like `in`, those of `out` beside it are added."""
    folder = Path(os.path.abspath(folder)) if folder.name in ("", "..") else folder
    if not is_input_folder(folder.name):
        return _folder_files(folder, PurePosixPath())
    files: Files = {}
    for sibling in folder.parent.iterdir():
        if sibling == folder or (is_answer_folder(sibling.name) and sibling.is_dir()):
            files |= _folder_files(sibling, PurePosixPath(sibling.name))
    return files


def _member_name(member: zipfile.ZipInfo) -> str:
    """Return the name of a zip's member, trying UTF-8 and GBK if the zip does not mark it.

    Python reads an unmarked name as code page 437, which it seldom is.
    """
    if not member.flag_bits & 0x800:
        for encoding in ("utf-8", "gbk"):
            with suppress(UnicodeError):
                return member.orig_filename.encode("cp437").decode(encoding)
    return member.filename


def _unpack(archive: zipfile.ZipFile, member: zipfile.ZipInfo, source: str) -> bytes:
    if member.flag_bits & 1:
        raise UsageError(f"{source}: it is encrypted; {_UNZIP}")
    # Only for these two methods does Python bound how much it unpacks at once.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise UsageError(f"{source}: only the usual zip compression (deflate) is read; {_UNZIP}")
    if member.file_size > MOST_FILE_BYTES:
        raise UsageError(f"{source}: it unpacks to over {MOST_FILE_BYTES >> 20}MiB; {_UNZIP}")
    try:
        with archive.open(member) as file:
            return file.read(member.file_size + 1)
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, NotImplementedError) as error:
        raise UsageError(f"{source}: damaged zip: {error}") from None


def _zip_files(archive: zipfile.ZipFile, path: Path) -> Files:
    """Return a zip's files, each of which is unpacked into memory when it is read.

    No name in the zip is ever used as a path to write to.
    """
    if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED_BYTES:
        raise UsageError(f"{path}: it unpacks to over {MOST_UNPACKED_BYTES >> 30}GiB; {_UNZIP}")
    files: Files = {}
    for member in archive.infolist():
        name = PurePosixPath(_member_name(member).replace("\\", "/"))
        source = f"{path}: {name}"
        if name.is_absolute() or ".." in name.parts:
            raise UsageError(f"{source}: this name leads outside the zip's folder")
        if name in files:
            raise UsageError(f"{source}: the zip has this name twice")
        if not member.is_dir() and not any(map(_is_hidden, name.parts)):
            files[name] = File(source, partial(_unpack, archive, member, source))
    return files


def _luogu_limits(files: Files) -> dict[PurePosixPath, LuoguEntry]:
    """Return the entries of every config.yml, each under the path of the file that it is for."""
    return {
        name.parent / key: entry
        for name, file in files.items()
        if name.name == luogu.CONFIG
        for key, entry in luogu.read_config(file.read(), file.source).items()
    }


def _with_limits(files: Files, answers: Answers) -> Iterator[Found]:
    """Yield a test for each input, with the limits and the score that a config.yml gives it."""
    limits = _luogu_limits(files)
    entries = [
        limits.get(x) or limits.get(answer or x) or NO_ENTRY for x, answer in answers.items()
    ]
    for (name, answer), entry, marking in zip(
        answers.items(), entries, markings(entries), strict=True
    ):
        yield Found(test_name(name), files[name], files[answer] if answer else None, entry, marking)


def _answers(files: Files, inputs: list[PurePosixPath]) -> Answers:
    """Pair each input, in natural order, with its answer, whose letter case may differ."""
    by_lower_case = {str(name).lower(): name for name in files}

    def answer(name: PurePosixPath) -> PurePosixPath | None:
        found = (x if x in files else by_lower_case.get(str(x).lower()) for x in answer_names(name))
        return next(filter(None, found), None)

    return {name: answer(name) for name in sorted(inputs, key=_natural_order)}


def _first_few(names: Sequence[object]) -> str:
    more = len(names) - MOST_NAMES
    shown = ", ".join(map(str, names[:MOST_NAMES]))
    return f"{shown} and {more} more" if more > 0 else shown


def _all_tests(files: Files, path: Path) -> Iterator[Found]:
    """Return the tests among the files, with a notice of unused files that look like tests."""
    # In a problem's folder of Library Checker, gen/ has the generators and their raw material.
    generators = [name.parent / "gen" for name in files if name.name == library_checker.MARK]
    files = {x: file for x, file in files.items() if not set(x.parents) & set(generators)}
    inputs = list(filter(is_input, files))
    inputs += polygon_inputs(files, must_have_answers=bool(inputs))
    if not inputs:
        advice = "run its generate.py first" if generators else f"name the inputs like {INPUTS}"
        raise UsageError(f"{path}: no tests found: {advice}")
    answers = _answers(files, inputs)
    used = {*answers, *answers.values()}
    left_out = [name for name in files if name not in used and may_be_of_a_test(name)]
    if left_out:
        names = _first_few(sorted(left_out, key=_natural_order))
        console.notice(
            f"{path}: these files are not used, as they are not named like an input or its "
            f"answer: {names}"
        )
    return _with_limits(files, answers)


def _answer_beside(path: Path) -> Path | None:
    """Return the answer to a single input file, or None if it has none."""
    for name in map(Path, answer_names(PurePosixPath(path.absolute()))):
        with suppress(OSError):
            alike = (x for x in name.parent.iterdir() if x.name.lower() == name.name.lower())
            if found := name if name.is_file() else next(alike, None):
                return found
    return None


def places_of_tests(path: Path) -> list[Path]:
    """Return the real files and folders that hold the tests at `path`, with links resolved."""
    if not path.is_dir():
        return [place.resolve() for place in (path, _answer_beside(path)) if place]
    folder, files = path.resolve(), _files_in(path)
    real = (Path(os.path.realpath(file.source)) for file in files.values())
    return [folder, *(file for file in real if not file.is_relative_to(folder))]


def find_tests(path: Path) -> Iterator[Found]:
    """Yield the tests at `path` in natural order. Read each at once: a zip is closed at the end."""
    if path.is_dir():
        yield from _all_tests(_files_in(path), path)
    elif not path.exists():
        raise UsageError(f"{path}: no such file or folder of tests")
    elif path.suffix.lower() == ".zip":
        try:
            archive = zipfile.ZipFile(path)
        except (zipfile.BadZipFile, OSError, ValueError, NotImplementedError) as error:
            raise UsageError(f"{path}: cannot open as a zip: {error}") from None
        with archive:
            yield from _all_tests(_zip_files(archive, path), path)
    elif is_answer(PurePosixPath(path.absolute())):
        raise UsageError(f"{path}: this is an answer; give its input, or the folder of tests")
    else:
        answer = _answer_beside(path)
        yield Found(path.stem, _on_disk(path), _on_disk(answer) if answer else None)


def report_computed_answers(path: Path, computed: list[str]) -> None:
    if computed:
        names = _first_few(computed)
        console.notice(f"{path}: no answer was found for {names}, so it was computed")
