"""A mirror holds the files of a commit and of its submodules, unpacked in the cache."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from judge.common.cache import used, writable_cache
from judge.common.files import sha256
from judge.revisions.git import git, records

# It holds the number of files in a mirror. One that has lost any would pass for another commit.
_COUNT_FILE = ".count"


class Mirror(NamedTuple):
    folder: Path  # the work tree's /a/b is at folder/a/b
    missing_submodules: list[Path]
    unfetched: list[Path]  # files that are left out, since a filter such as Git LFS failed


@dataclass(frozen=True)
class _Repository:
    """This is a repository or a submodule, at one commit."""

    place: Path  # in the work tree
    commit: str
    git_folder: Path | None  # None if the commit is not on this machine

    @property
    def options(self) -> tuple[str, str]:
        # A submodule's own setting may name a work tree that is gone.
        return f"--git-dir={self.git_folder}", "--work-tree=."


def _git_folder(work_tree: Path) -> Path | None:
    is_one = os.access(work_tree / ".git", os.F_OK)
    found = is_one and git(work_tree, "rev-parse", "--absolute-git-dir", failure=None)
    return Path(found) if found else None


def _with_submodules(part: _Repository, here: Path) -> Iterator[_Repository]:
    """Yield the repository and its submodules at any depth. A moved one is found by its name."""
    yield part
    if part.git_folder is None:
        return
    query = "config", "-z", "--blob", f"{part.commit}:.gitmodules", "--get-regexp", r"\.path$"
    settings = (record.partition("\n") for record in records(here, *part.options, *query))
    names = {
        path: key.removeprefix("submodule.").removesuffix(".path") for key, _, path in settings
    }
    for record in records(here, *part.options, "ls-tree", "-rz", "--full-tree", part.commit):
        details, _, path = record.partition("\t")
        _, kind, commit = details.split()
        if kind == "commit":
            stores = (
                _git_folder(part.place / path),
                part.git_folder / "modules" / names.get(path, path),
            )
            candidates = (
                _Repository(part.place / path, commit, store) for store in stores if store
            )
            has_it = ("cat-file", "-e", f"{commit}^{{tree}}")
            found = (x for x in candidates if git(here, *x.options, *has_it, failure=None) == "")
            yield from _with_submodules(
                next(found, _Repository(part.place / path, commit, None)), here
            )


def _redirect_links(mirror: Path, repository: Path) -> None:
    """Point each link into the work tree at the mirror's copy. Other links keep their targets."""
    for parent, folders, files in os.walk(mirror):
        for link in filter(Path.is_symlink, (Path(parent, name) for name in (*folders, *files))):
            place = Path("/", link.parent.relative_to(mirror))
            target = Path(os.path.normpath(place / link.readlink()))
            link.unlink()
            is_inside = target.is_relative_to(repository)
            link.symlink_to(os.path.relpath(target, place) if is_inside else target)


def _unpack(part: _Repository, tree: Path, index: Path) -> list[Path]:
    """Write the commit's files into `tree`, and return those that a filter could not supply."""

    def check_out(names: list[str], failure: str | None) -> bool:
        options = "checkout-index", "--force", "-z", "--stdin"
        return git(tree, *part.options, *options, failure=failure, index=index, given=names) == ""

    failure = f"cannot read {part.commit}"
    tree.mkdir(parents=True, exist_ok=True)
    git(tree, *part.options, "read-tree", part.commit, failure=failure, index=index)
    names = records(tree, *part.options, "ls-files", "-z", failure=failure, index=index)
    query = "check-attr", "--cached", "-z", "--stdin", "filter"
    words = records(tree, *part.options, *query, failure=failure, index=index, given=names)
    by_filter: dict[str, list[str]] = {}
    for name, value in zip(words[::3], words[2::3], strict=True):
        by_filter.setdefault(value, []).append(name)
    check_out(by_filter.pop("unspecified", []), failure)
    lacking = [name for some in by_filter.values() if not check_out(some, None) for name in some]
    for name in lacking:
        (tree / name).unlink(missing_ok=True)
    return [part.place / name for name in lacking]


def _count(mirror: Path) -> str:
    paths = (Path(parent, name) for parent, _, names in os.walk(mirror) for name in names)
    return str(sum(not path.is_symlink() and path != mirror / _COUNT_FILE for path in paths))


def _is_whole(mirror: Path) -> bool:
    with suppress(OSError):
        return (mirror / _COUNT_FILE).read_text() == _count(mirror)
    return False


def mirror_of(repository: Path, commit: str) -> Mirror:
    """Unpack the commit. It stays in the cache, so that what is built from it can stay too."""
    parts = list(
        _with_submodules(_Repository(repository, commit, _git_folder(repository)), repository)
    )
    missing = [part.place for part in parts if part.git_folder is None]

    def place(*lacks: object) -> Path:
        name = sha256(repr((repository, commit, *lacks)).encode())[:16]
        return used(writable_cache() / "commits" / name)

    unfetched: list[Path] = []
    if not _is_whole(mirror := place(missing, unfetched)):
        mirror.parent.mkdir(exist_ok=True)
        with tempfile.TemporaryDirectory(dir=mirror.parent) as name:
            draft = Path(name, "mirror")
            for number, part in enumerate(x for x in parts if x.git_folder):
                tree = draft / part.place.relative_to("/")
                unfetched += _unpack(part, tree, Path(name, f"index{number}"))
            _redirect_links(draft, repository)
            (draft / _COUNT_FILE).write_text(_count(draft))
            if not _is_whole(mirror := place(missing, unfetched)):
                shutil.rmtree(mirror, ignore_errors=True)
                with suppress(OSError):  # another judge was first
                    draft.rename(mirror)
    return Mirror(mirror.resolve(), missing, unfetched)
