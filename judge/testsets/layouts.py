"""Finding a user's tests in a file, a folder or a zip, in the layouts that judges use."""

import os
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath

from judge.common import console
from judge.common.errors import UsageError
from judge.common.files import read_file
from judge.common.yaml_file import YamlFile
from judge.results.scores import Marking
from judge.testsets.luogu import NO_ENTRY, LuoguEntry, markings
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

_UNZIP = "unpack the zip yourself, and give the folder"


@dataclass(frozen=True)
class File:
    source: str
    read: Callable[[], bytes]
    path: Path | None = None  # if it is in no zip


@dataclass(frozen=True)
class Found:
    name: str
    input: File
    answer: File | None
    limits: LuoguEntry = NO_ENTRY
    marking: Marking | None = None


Files = dict[PurePosixPath, File]


def _natural(name: PurePosixPath) -> list[list[str | int]]:
    """2 before 10."""
    pieces = (re.split(r"([0-9]+)", part) for part in name.with_suffix("").parts)
    return [[int(x) if i % 2 else x.casefold() for i, x in enumerate(part)] for part in pieces]


def _is_litter(name: str) -> bool:
    return name.startswith(".") or name == "__MACOSX"


def _on_disk(path: Path) -> File:
    return File(str(path), partial(read_file, path), path)


def _folder_files(folder: Path, prefix: PurePosixPath, above: tuple[Path, ...] = ()) -> Files:
    """Links are followed, but for those that lead back up."""
    real = folder.resolve()
    if any(earlier.is_relative_to(real) for earlier in above):
        return {}
    try:
        paths = [path for path in folder.iterdir() if not _is_litter(path.name)]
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
    """Given `in/` alone, the answers are still those in the `out/` beside it."""
    folder = Path(os.path.abspath(folder)) if folder.name in ("", "..") else folder
    if not is_input_folder(folder.name):
        return _folder_files(folder, PurePosixPath())
    files: Files = {}
    for sibling in folder.parent.iterdir():
        if sibling == folder or (is_answer_folder(sibling.name) and sibling.is_dir()):
            files |= _folder_files(sibling, PurePosixPath(sibling.name))
    return files


def _member_name(member: zipfile.ZipInfo) -> str:
    """Without the flag for UTF-8, Python takes a name to be in code page 437. Few are."""
    if not member.flag_bits & 0x800:
        for encoding in ("utf-8", "gbk"):
            with suppress(UnicodeError):
                return member.orig_filename.encode("cp437").decode(encoding)
    return member.filename


def _unpack(archive: zipfile.ZipFile, member: zipfile.ZipInfo, source: str) -> bytes:
    if member.flag_bits & 1:
        raise UsageError(f"{source}: it is encrypted; {_UNZIP}")
    # Python bounds what it inflates at a time only for these.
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
    """Read into memory one at a time: no name in the zip is ever used as a path to write to."""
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
        if not member.is_dir() and not any(map(_is_litter, name.parts)):
            files[name] = File(source, partial(_unpack, archive, member, source))
    return files


def _luogu_limits(files: Files) -> dict[PurePosixPath, LuoguEntry]:
    limits = {}
    for name, file in files.items():
        if name.name == "config.yml":
            config = YamlFile(file.read(), file.source)
            for key, entry in config.validate(dict[str, object], config.content).items():
                if isinstance(entry, dict):
                    limits[name.parent / key] = config.validate(LuoguEntry, entry, [key])
    return limits


def _paired(files: Files, inputs: list[PurePosixPath]) -> Iterator[Found]:
    limits, by_case = _luogu_limits(files), {str(name).lower(): name for name in files}
    answers = {name: _answer(name, files, by_case) for name in sorted(inputs, key=_natural)}
    entries = [
        limits.get(x) or limits.get(answer or x) or NO_ENTRY for x, answer in answers.items()
    ]
    for (name, answer), entry, marking in zip(
        answers.items(), entries, markings(entries), strict=True
    ):
        yield Found(test_name(name), files[name], files[answer] if answer else None, entry, marking)


def _answer(
    name: PurePosixPath, files: Files, by_case: dict[str, PurePosixPath]
) -> PurePosixPath | None:
    found = (x if x in files else by_case.get(str(x).lower()) for x in answer_names(name))
    return next(filter(None, found), None)


def _all_tests(files: Files, path: Path) -> Iterator[Found]:
    # In a problem's folder of Library Checker, gen/ has the generators and their raw material.
    generators = [name.parent / "gen" for name in files if name.name == "info.toml"]
    files = {x: file for x, file in files.items() if not set(x.parents) & set(generators)}
    inputs, by_case = list(filter(is_input, files)), {str(name).lower(): name for name in files}
    inputs += polygon_inputs(files, must_have_answers=bool(inputs))
    if not inputs:
        advice = "run its generate.py first" if generators else f"name the inputs like {INPUTS}"
        raise UsageError(f"{path}: no tests found: {advice}")
    used = {*inputs, *(_answer(name, files, by_case) for name in inputs)}
    left_out = [name for name in files if name not in used and may_be_of_a_test(name)]
    if left_out:
        names = ", ".join(map(str, sorted(left_out, key=_natural)[:5]))
        more = f" and {len(left_out) - 5} more" * (len(left_out) > 5)
        console.notice(
            f"{path}: these files are not used, as they are not named like an input or its "
            f"answer: {names}{more}"
        )
    return _paired(files, inputs)


def _answer_beside(path: Path) -> Path | None:
    for name in map(Path, answer_names(PurePosixPath(path.absolute()))):
        with suppress(OSError):
            alike = (x for x in name.parent.iterdir() if x.name.lower() == name.name.lower())
            if found := name if name.is_file() else next(alike, None):
                return found
    return None


def places_of_tests(path: Path) -> list[Path]:
    """The real files and folders that hold the tests at `path`, wherever its links lead."""
    if not path.is_dir():
        return [place.resolve() for place in (path, _answer_beside(path)) if place]
    folder, files = path.resolve(), _files_in(path)
    real = (Path(os.path.realpath(file.source)) for file in files.values())
    return [folder, *(file for file in real if not file.is_relative_to(folder))]


def find_tests(path: Path) -> Iterator[Found]:
    """In natural order. Read each before asking for the next."""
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
        yield Found(
            path.stem,
            _on_disk(path),
            _on_disk(answer) if answer else None,
        )


def tell_of_computed(path: Path, computed: list[str]) -> None:
    if computed:
        names = ", ".join(computed[:5]) + f" and {len(computed) - 5} more" * (len(computed) > 5)
        console.notice(f"{path}: no answer was found for {names}, so it was computed")
