"""This module hashes a solution's files in a way that does not change when its project moves."""

import json
import os
from collections.abc import Iterable
from pathlib import Path

from judge.common.files import sha256, sha256_of
from judge.common.paths import is_within
from judge.submissions.loaded import Loaded
from judge.submissions.solution import BuiltInSolution, Solution
from judge.submissions.solution_files import SolutionFiles

Digests = dict[str, str]  # the SHA-256 of each file, by its path from some folder

# These packages are not hashed, since a machine's description already accounts for them.
_UNHASHED_PACKAGES = ("numpy", "numba", "llvmlite", "flint")


def digest(path: Path) -> str:
    """Return the SHA-256 of a file or of a package's folder, or "absent" or "unreadable".

    A folder's hash covers the text of its Python modules, and only the sizes of its other files.
    """
    try:
        if path.is_dir():
            files = sorted(x for x in path.rglob("*") if x.is_file() and x.suffix != ".pyc")
            parts = [(x.name, digest(x) if x.suffix == ".py" else x.stat().st_size) for x in files]
            return sha256(json.dumps(parts).encode())
        return sha256_of(path) if path.is_file() else "absent"
    except OSError:
        return "unreadable"


def digests(files: Iterable[Path]) -> Digests:
    """Return each file's digest, keyed by its path from the deepest folder that holds them all."""
    files = list(files)
    folder = os.path.commonpath([path.parent for path in files]) if files else ""
    return {str(path.relative_to(folder)): digest(path) for path in files}


def fingerprint(solution_files: SolutionFiles, loaded: Loaded) -> str:
    """Return a hash of the commands and files that can affect runs which have loaded `loaded`."""
    folder, library = solution_files.path.parent, solution_files.project.library / "solutions"
    files = {}
    for path in solution_files.dependencies(loaded):
        is_installed = is_within(path, solution_files.installed)
        if is_within(path, [library]):
            files[f"ours:{path.relative_to(library)}"] = digest(path)
        elif not is_installed:
            files[os.path.relpath(path, folder)] = digest(path) if not path.is_dir() else "folder"
        elif path.name not in _UNHASHED_PACKAGES:
            is_package = path.parent.name.endswith("-packages")
            files[path.name if is_package else str(path)] = (
                digest(path) if is_package or path.is_file() else ""
            )
    language = solution_files.language
    search = [os.path.relpath(path, folder) for path in solution_files.commands.search_folders]
    facts = [solution_files.solution.description, language.build, language.run, search, files]
    project = solution_files.project  # these count only if there are any, so that old keys fit
    facts += filter(None, [language.environment, project.environment, project.parameters])
    return sha256(json.dumps(facts, sort_keys=True).encode())


def source_hash(solution: Solution, files: SolutionFiles | None) -> str:
    """Return a hash of the text that a solution is made of, which is the same on every machine.

    `files` are those of a user's solution, with what its runs have loaded.
    """
    if isinstance(solution, BuiltInSolution):
        sources = solution.project.library_files
    elif files is None:
        return ""
    else:
        ours = [] if "solutions" in files.loaded.names else files.project.library_files
        own = {x for x in files.dependencies(files.loaded) if not is_within(x, files.installed)}
        sources = [path for path in own - set(ours) if path.is_file()]
    return sha256("".join(sorted(map(digest, sources))).encode())
