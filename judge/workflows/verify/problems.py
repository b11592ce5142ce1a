"""This module finds the folder on this machine for the URL that a verification file names."""

import os
import re
import shutil
import tempfile
import time
from collections.abc import Sequence
from contextlib import suppress
from functools import cache, cached_property
from pathlib import Path
from urllib.parse import urlsplit

from judge.common import console
from judge.common.cache import used, writable_cache
from judge.common.errors import JudgeError, UsageError
from judge.common.files import sha256
from judge.common.paths import absolute
from judge.common.units import DAY
from judge.formats.folders import is_package
from judge.formats.verifiers.downloads import download, downloaded_tests, last_part
from judge.revisions.git import git

LIBRARY_CHECKER = "judge.yosupo.jp"
SOURCE_VARIABLE = "POLYJUDGE_LIBRARY_CHECKER"
SOURCE = "https://github.com/yosupo06/library-checker-problems"
PAUSE_SECONDS = 1.0  # between two downloads, to spare the judge
_STAMP = ".git/polyjudge-updated"  # its age is that of the clone


class NoTests(Exception):
    """The file cannot be judged here. The message says why."""


def problem_folders(folders: Sequence[Path] | None) -> list[Path]:
    for folder in folders or ():
        if not folder.is_dir():
            raise UsageError(
                f"--problems {folder}: {'not a' if folder.exists() else 'no such'} folder"
            )
    return [absolute(folder) for folder in folders or ()]


def _by_name(top: Path) -> dict[str, list[Path]]:
    """Return the folders under `top`, by their names. A problem's own subfolders are left out."""
    found: dict[str, list[Path]] = {}
    for parent, folders, _ in os.walk(top):
        found.setdefault(Path(parent).name, []).append(Path(parent))
        inner = [] if is_package(Path(parent)) else sorted(x for x in folders if x[0] != ".")
        for link in (Path(parent, x) for x in inner if os.path.islink(Path(parent, x))):
            found.setdefault(link.name, []).append(link)
        folders[:] = inner
    return found


class Problems:
    """This looks for problems in the user's `folders`, and among the tools' downloaded tests.

    If no folders are given, it clones Library Checker's problems when one is needed, and updates
    the clone when it is a day old or lacks a problem.
    """

    def __init__(self, folders: Sequence[Path], root: Path) -> None:
        self._root, self._folders, self._index = root, folders, cache(_by_name)
        self._may_clone, self._next_download = not folders, 0.0
        self._failed: dict[str, str] = {}  # why a download failed, by its URL

    def fetch(self, url: str) -> None:
        """Get the problem's tests from its judge, unless they are here. A failure is noted."""
        with suppress(NoTests):
            if self._given_folder_of(url) or url in self._failed:
                return
            if urlsplit(url).hostname == LIBRARY_CHECKER:
                self._may_clone = True
            elif not downloaded_tests(url, self._root):
                time.sleep(max(self._next_download - time.monotonic(), 0))
                if fault := download(url, self._root):
                    self._failed[url] = fault
                self._next_download = time.monotonic() + PAUSE_SECONDS

    def _given_folder_of(self, url: str) -> Path | None:
        """Return the problem's folder, if the user's folders have it. Raises NoTests."""
        if not re.match(r"https?://[\w.-]+(:\d+)?/", url):
            raise NoTests(f"its PROBLEM is not a URL: {url!r:.60}")
        if urlsplit(url).hostname == LIBRARY_CHECKER and not urlsplit(url).path.startswith(
            "/problem/"
        ):
            raise NoTests(
                f"a URL of Library Checker has the form https://{LIBRARY_CHECKER}/problem/NAME"
            )
        return _chosen(last_part(url), [*map(self._index, self._folders)])

    def folder_of(self, url: str) -> Path:
        """Return the problem's folder, or raise NoTests."""
        if found := self._given_folder_of(url):
            return found
        name, host = last_part(url), urlsplit(url).hostname
        if host != LIBRARY_CHECKER:
            if found := downloaded_tests(url, self._root):
                return found
            cure = "`polyjudge verify --download` fetches them with oj"
            raise NoTests(self._failed.get(url) or f"no tests from {host} are here; {cure}")
        if not self._may_clone:
            raise NoTests(f"--problems has no folder named {name}; --download would clone it")
        if found := _chosen(name, [self._cloned]) or _chosen(name, [self._updated]):
            return found
        raise NoTests(f"Library Checker has no problem named {name}")

    @cached_property
    def _clone(self) -> Path:
        source = os.environ.get(SOURCE_VARIABLE) or SOURCE
        folder = used(writable_cache() / "problems" / sha256(source.encode())[:16])
        if git(folder, "--git-dir=.git", "diff", "--quiet", "HEAD", failure=None) is None:
            console.notice(f"cloning Library Checker's problems into the cache, from {source}")
            folder.parent.mkdir(exist_ok=True)
            with tempfile.TemporaryDirectory(dir=folder.parent) as name:
                command = "clone", "--quiet", "--depth=1", "--", source, f"{name}/clone"
                try:
                    with console.working_on("cloning Library Checker's problems"):
                        git(Path.cwd(), *command, failure=f"cannot clone {source}")
                except UsageError as error:
                    raise JudgeError(f"{error}; give a copy of it with --problems") from None
                Path(name, "clone", _STAMP).touch()
                shutil.rmtree(folder, ignore_errors=True)
                with suppress(OSError):  # another judge was first
                    Path(name, "clone").rename(folder)
        return folder

    @cached_property
    def _cloned(self) -> dict[str, list[Path]]:
        with suppress(OSError):
            if 0 <= time.time() - (self._clone / _STAMP).stat().st_mtime < DAY:
                return _by_name(self._clone)
        return self._updated

    @cached_property
    def _updated(self) -> dict[str, list[Path]]:
        console.notice("updating Library Checker's problems")
        steps = ("fetch", "--quiet", "--depth=1"), ("reset", "--quiet", "--hard", "FETCH_HEAD")
        if any(git(self._clone, "--git-dir=.git", *step, failure=None) is None for step in steps):
            console.notice("that failed, so the copy in the cache is used as it is")
        else:
            (self._clone / _STAMP).touch()
        return _by_name(self._clone)


def _chosen(name: str, indexes: Sequence[dict[str, list[Path]]]) -> Path | None:
    """Return the folder of that name from the first index that has one.

    A problem's folder is preferred to plain tests. Raises NoTests if two fit equally well.
    """
    for index in indexes:
        folders = index.get(name, [])
        folders = [folder for folder in folders if is_package(folder)] or folders
        if len(folders) > 1:
            raise NoTests(
                f"both {folders[0]} and {folders[1]} could be its problem; narrow --problems"
            )
        if folders:
            return folders[0]
    return None
