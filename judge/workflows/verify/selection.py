"""This module chooses the library and the verification files of one command, and of one shard."""

import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple, Self

from judge.common.errors import UsageError
from judge.common.files import sha256
from judge.common.paths import absolute
from judge.expectations.settings import matches
from judge.formats.verifiers.downloads import last_part
from judge.workflows.session import Session
from judge.workflows.verify.library import Found, Library, Verification, root_of
from judge.workflows.verify.plans import Plans
from judge.workflows.verify.problems import Problems, problem_folders


def open_library(
    paths: Sequence[Path] | None,
    session: Session,
    config: Path | None = None,
    exclude: Sequence[str] = (),
) -> tuple[Library, Plans]:
    """Return the one library that holds all the paths, and the source of its files' tests."""
    for path in paths or ():
        if not path.exists():
            raise UsageError(f"{path}: no such file or folder")
    # A link to a file keeps its name, as it has in git.
    places = [x.resolve() if x.is_dir() else x.parent.resolve() / x.name for x in paths or [Path()]]
    root, *others = dict.fromkeys(map(root_of, places))
    if others:
        raise UsageError(
            f"{root} and {others[0]} are two libraries; give each a command of its own"
        )
    folders = [folder.resolve() for folder in problem_folders(session.options.problems)]
    library = Library(root, places, folders, session.build_options, session.sandboxes.start)
    if config is not None and not config.is_file():
        raise UsageError(f"--config {config}: no such file")
    library = replace(library, config=config and absolute(config), exclude=exclude)
    return library, Plans(Problems(folders, root), root, session)


class Shard(NamedTuple):
    """This is one of `total` parts of a library, counted from 1."""

    number: int = 1
    total: int = 1

    @classmethod
    def parsed(cls, text: str) -> Self:
        match = re.fullmatch(r"([0-9]{1,6})/([0-9]{1,6})", text)
        if not match or not 1 <= int(match[1]) <= int(match[2]):
            raise UsageError(f"--shard: {text!r} is not K/N with K from 1 to N, like 1/4")
        return cls(int(match[1]), int(match[2]))

    def holds(self, file: Verification) -> bool:
        """Tell whether the file is in this part.

        One problem's files are in the same part, so its tests are made once. A hash decides, so
        that a new file moves no other away from the job that has its receipt.
        """
        group = last_part(file.url) if file.url else file.problem or file.name
        return int(sha256(os.fsencode(group)), 16) % self.total == self.number - 1


def _linked_library(library: Library, link: Path) -> Verification:
    """Return an entry that counts a link to another library's files as not judged."""
    excuse = (
        f"it links to verification files outside the library, in {link.resolve()}; give that "
        "folder a command of its own"
    )
    return Verification(library.name_of(link), link, "", {}, None, excuse)


def find_files(library: Library, only: Sequence[str]) -> tuple[Found, list[Verification]]:
    """Return all the library's verification files, and the entries that `only` picks.

    There is an entry for each file and compiler, and one for each link to files outside. A choice
    fits a file's path, a compiler's name, or both as in `a.test.cpp (g++)`.
    """

    def fits(path: Path, choice: str) -> bool:
        name = library.name_of(path)
        names = (x for way in library.ways(path) if way for x in (way, f"{name} ({way})"))
        return matches(name, choice) or choice in names

    def is_chosen(path: Path) -> bool:
        return not only or any(fits(path, choice) for choice in only)

    def is_entry_chosen(file: Verification) -> bool:
        name = library.name_of(file.path)
        # `g++` also picks `g++ 2`, the second environment of that compiler.
        compiler = re.sub(r" \d+$", "", file.compiler or "")
        own = compiler, file.compiler, f"{name} ({file.compiler})"
        return not only or any(matches(name, choice) or choice in own for choice in only)

    found = library.find()
    links = [
        _linked_library(library, x) for x, own in found.outside.items() if any(map(is_chosen, own))
    ]
    if not found.files:
        places = ", ".join(map(str, library.places))
        raise UsageError(
            f"{places}: no verification files: none names a PROBLEM or is STANDALONE"
            + "".join(f"\n{line}" for line in left_out(found, library))
            + "".join(f"\n{link.name}: {link.excuse}" for link in links)
        )
    for choice in only:
        if not any(fits(path, choice) for path in found.files):
            raise UsageError(f"--only: no verification file or compiler fits {choice}")
    entries = (x for path in filter(is_chosen, found.files) for x in library.verifications(path))
    return found, [*filter(is_entry_chosen, entries), *links]


def left_out(found: Found, library: Library) -> Iterator[str]:
    """Yield a sentence on each kind of verification file that has been passed by."""
    for why, paths in ("excluded", found.excluded), ("ignored by git", found.ignored):
        if paths:
            more = f" and {len(paths) - 1} more" if paths[1:] else ""
            yield f"Left out, as {why}: {library.name_of(paths[0])}{more}."
