"""A record keeps what the C preprocessor read, so that a library is not listed on every run.

What it reads depends on its command, on the text of those files, and on which other files of the
same names there are to be found first. A record has all three, by paths within the repository. So
it holds on any tree that agrees with it, and two trees on which one record holds build alike.
"""

import json
import os
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path

from pydantic import BaseModel

from judge.common.cache import cache_file, used, writable_cache
from judge.common.files import sha256
from judge.common.paths import is_within
from judge.submissions.build import compiler_identity
from judge.submissions.contents import Contents
from judge.submissions.fingerprints import digest
from judge.submissions.listing import probed_names


class Tree:
    """A tree indexes the files of the work tree, or of a baseline, except in hidden folders."""

    def __init__(self, root: Path, skipped: Iterable[Path]) -> None:
        self.root = root
        self.digest = cache(lambda name: digest(root / name))
        self._by_name: dict[str, list[str]] = {}
        self._links: list[str] = []  # links to folders, behind which any name might be found
        skipped_folders = set(skipped)
        for parent, folders, names in os.walk(root):
            place = Path(parent).relative_to(root)
            folders[:] = [
                x for x in folders if x[0] != "." and Path(parent, x) not in skipped_folders
            ]
            self._links += (str(place / x) for x in folders if os.path.islink(Path(parent, x)))
            for name in names:
                self._by_name.setdefault(name, []).append(str(place / name))

    def namesakes(self, names: Iterable[str]) -> list[str]:
        """Return the files that have any of these names, and all links to folders."""
        return sorted([*self._links, *(x for name in names for x in self._by_name.get(name, ()))])


class IncludeRecord(BaseModel):
    files: dict[str, str]  # the digest of each file that was read from the repository
    names: list[str]  # the names of all files that were read or probed for, the system's too
    namesakes: list[str]  # the repository's files with those names, and its links to folders

    def holds_on(self, tree: Tree) -> bool:
        """Tell whether the preprocessor would read the same files and text in this tree."""
        is_same = all(tree.digest(name) == content for name, content in self.files.items())
        return is_same and tree.namesakes(self.names) == self.namesakes


def _is_plainly_in(path: Path, tree: Tree) -> bool:
    """Tell whether the path is in the tree, behind no link and in no hidden folder."""
    inner = path.parts[len(tree.root.parts) :]
    is_hidden = any(part.startswith(".") for part in inner)
    return is_within(path, [tree.root]) and not is_hidden and path.resolve() == path


def _recorded(contents: Contents, tree: Tree) -> IncludeRecord | None:
    """Ask the compiler for a new record. Return None if no record could be relied on."""
    listings = [contents.listing(flag) for flag in contents.flags_tried(contents.loaded)]
    if not all(listing and listing.is_whole for listing in listings):
        return None
    files = {path for listing in listings if listing for path in listing.files}
    own = [path for path in files if not contents.is_the_systems(path)]
    if not all(_is_plainly_in(path, tree) for path in own):
        return None
    names = sorted({*(x.name for x in files), *map(os.path.basename, probed_names(own))})
    inner = (str(path.relative_to(tree.root)) for path in own)
    digests = {name: tree.digest(name) for name in inner}
    return IncludeRecord(files=digests, names=names, namesakes=tree.namesakes(names))


def include_record(contents: Contents, tree: Tree, recipe: object) -> IncludeRecord | None:
    """Return a record that holds on the tree, or None unless the solution is C or C++ within it.

    `recipe` is the solution's commands, in a form that is the same for every copy of the
    repository.
    """
    is_searched_plainly = all(_is_plainly_in(x, tree) for x in contents.commands.search_folders)
    if "-M" not in contents.language.list_files_with or not is_searched_plainly:
        return None
    identity = [recipe, contents.flags_tried(contents.loaded), compiler_identity(contents)]
    path = used(writable_cache() / "builds" / f"{sha256(json.dumps(identity).encode())}.includes")
    with suppress(OSError, ValueError):
        if (kept := IncludeRecord.model_validate_json(path.read_bytes())).holds_on(tree):
            return kept
    if record := _recorded(contents, tree):
        cache_file(path, record.model_dump_json().encode())
    return record
