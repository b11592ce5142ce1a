"""This module records what a solution is made of, in a form that needs no compiler to check.

What a build or a run reads depends on its commands, on the text of the files that it read, and on
which other files could be found in their place. A record of inputs has the last two, by paths
within the repository. So it can be checked in another checkout, and in a commit's copy.
"""

import json
import os
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import Self

from pydantic import BaseModel

from judge.common.files import sha256
from judge.common.paths import is_within
from judge.execution import confinement
from judge.submissions.fingerprints import digest
from judge.submissions.listing import probed_names
from judge.submissions.loaded import Loaded
from judge.submissions.project import WORK_TREE, Copy
from judge.submissions.solution_files import ADDED_HEADERS, SolutionFiles
from solutions.runtime.cache import cache_folder

_NEVER_SEARCHED = (".git", "__pycache__")
_MARKS_OF_A_TOOL = ("pyvenv.cfg", "CACHEDIR.TAG")  # a virtual environment, and Cargo's output


def recipe(files: SolutionFiles, of_a_run: bool = False) -> str:
    """Return how a solution is built and run, or only run, in the same text for every commit."""
    commands, mirror = files.commands, files.project.copy.mirror
    facts = [files.solution.description, commands.run, commands.environment]
    if not of_a_run:
        facts += [str(files.path), commands.build, files.language.retry_with]
    text = json.dumps(facts, default=str, sort_keys=True)
    return text if mirror == Path("/") else text.replace(json.dumps(str(mirror))[1:-1], "")


def has_complete_list(files: SolutionFiles, loaded: Loaded) -> bool:
    """Tell whether `files.dependencies` is sure to hold every file that the solution uses."""
    listings = map(files.listing, files.flags_tried(loaded))
    if any(listing and not listing.is_whole for listing in listings):
        return False
    # If the toolchain lists no files, the list is all that the solution is allowed to read.
    is_told = files.listing() is not None or loaded.is_known
    return is_told or confinement.restricts_files()


def _names_under(folder: Path) -> Iterator[str]:
    """Yield the path of each file from the folder. A link to a folder is given with its target."""
    for parent, folders, names in os.walk(folder):
        if parent != str(folder) and any(mark in names for mark in _MARKS_OF_A_TOOL):
            folders.clear()
            continue
        place = os.path.relpath(parent, folder)
        yield from (f"{place}/{name}" for name in names)
        for link in (x for x in folders if os.path.islink(Path(parent, x))):
            yield f"{place}/{link} -> {os.path.relpath(Path(parent, link).resolve(), folder)}/"
        folders[:] = [
            x for x in folders if x not in _NEVER_SEARCHED and Path(parent, x) != cache_folder()
        ]


class Tree:
    """A tree is the files under `root`, today or in a commit's copy. Each is read only once."""

    def __init__(self, root: Path, copy: Copy = WORK_TREE) -> None:
        self.root, self._copy = root, copy
        self.digest = cache(lambda name: digest(copy.of(root / name)))
        self.joint_digest = cache(lambda names: sha256("".join(map(self.digest, names)).encode()))
        self._index = cache(self._by_ending)

    def name_of(self, path: Path) -> str:
        """Return the path from the root, or in full if it lies elsewhere."""
        return str(path.relative_to(self.root) if is_within(path, [self.root]) else path)

    def _by_ending(self, folder: str) -> dict[str, list[str]]:
        """Index the files under a folder by their names, and by their suffixes. Links have ""."""
        index: dict[str, list[str]] = {"*": []}
        for path in _names_under(self._copy.of(self.root / folder)):
            name = path.rpartition("/")[2]
            for ending in {name, "." + name.rpartition(".")[2], "*"}:
                index.setdefault(ending, []).append(f"{folder}/{path}")
        return index

    def namesakes(self, folders: Sequence[str], endings: Sequence[str]) -> list[str]:
        """Return the files in the folders that have one of these names or suffixes, and all links.

        The ending `*` stands for every file.
        """
        indexes = map(self._index, folders)
        return sorted(
            {x for index in indexes for end in ("", *endings) for x in index.get(end, ())}
        )


class Inputs(BaseModel, frozen=True):
    """These are a solution's files and tools. A path is relative if it lies in the tree."""

    files: dict[str, str]  # the digest of each of the user's files and of each tool
    system_files: tuple[str, ...]
    system_digest: str  # of them all, as there are hundreds
    loaded: Loaded
    # A file in `folders` with one of these names or suffixes might be read in place of another.
    folders: list[str]
    endings: list[str]
    data_folders: list[str]  # in these, so might any file
    namesakes: str = ""  # a digest of the paths of all such files
    # It is set if something outside the tree was used, which another checkout might not reach.
    root: str | None = None

    @classmethod
    def of(cls, solution_files: SolutionFiles, tree: Tree) -> Self | None:
        """Ask the toolchain for today's inputs. Return None if no record could be relied on."""
        if not has_complete_list(solution_files, solution_files.loaded):
            return None
        files = solution_files.dependencies(solution_files.loaded)
        own = [x for x in files if solution_files.is_added(x) or is_within(x, [tree.root])]
        system = tuple(sorted(map(str, {*files} - {*own})))
        searched = {
            *solution_files.commands.search_folders,
            *(x.parent for x in own if x.is_file()),
        }
        outside = {x for x in searched if not is_within(x.resolve(), [tree.root])}
        outside = {x for x in outside if not is_within(tree.root, [x]) and x.is_dir()}
        if "-M" in solution_files.language.list_files_with:  # the preprocessor goes by names
            endings = {x.name for x in files[1:]} | {Path(x).name for x in probed_names(own)}
            endings |= {".a", ".so", ".gch"}
            outside.add(ADDED_HEADERS)
        else:
            endings = {*solution_files.permissions.suffixes, ".so"}
        texts = (x.read_bytes() for x in own if x.is_file())
        is_portable = all(is_within(x.resolve(), [tree.root]) for x in own) and not any(
            os.fsencode(tree.root) in text for text in texts
        )
        names = map(tree.name_of, [*own, *solution_files.tools])
        inputs = cls(
            files={name: tree.digest(name) for name in names},
            system_files=system,
            system_digest=tree.joint_digest(system),
            loaded=solution_files.loaded,
            folders=[".", *sorted(map(str, outside))],
            endings=sorted(endings),
            data_folders=[tree.name_of(x) for x in solution_files.project.includes],
            root=None if is_portable else str(tree.root),
        )
        return inputs.model_copy(update={"namesakes": inputs._namesakes_in(tree)})

    def _namesakes_in(self, tree: Tree) -> str:
        found = tree.namesakes(self.folders, self.endings), tree.namesakes(self.data_folders, ["*"])
        return sha256(json.dumps(found).encode())

    def changed_files(self, tree: Tree) -> list[str]:
        """Return the recorded files whose text is another in this tree."""
        changed = [name for name, content in self.files.items() if tree.digest(name) != content]
        if tree.joint_digest(self.system_files) != self.system_digest:
            changed.append("the system's libraries")
        if self.root not in (None, str(tree.root)):
            changed.append("the library's folder")
        return changed

    def hold_on(self, tree: Tree) -> bool:
        """Tell whether the same commands would read the same files and text in this tree."""
        return not self.changed_files(tree) and self._namesakes_in(tree) == self.namesakes
