"""A packed solution names its files by their hashes, so that a worker can rebuild its folders."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from judge.common.cache import cache_sources, sources_folder, writable_cache
from judge.common.files import read_file
from judge.common.paths import is_within
from judge.submissions.fingerprints import Digests, digest, digests
from judge.submissions.project import Copy, Project
from judge.submissions.solution import BuiltInSolution, FileSolution
from judge.submissions.solution_files import SolutionFiles
from judge.testsets.store import Store

Sendable = BuiltInSolution | FileSolution


@dataclass(frozen=True)
class PackedSolution:
    solution: Sendable
    own: Digests  # its files, by their paths on the judge's machine without the first slash
    library: Digests  # the files of our package `solutions`, if it may import them

    @property
    def hashes(self) -> set[str]:
        return {*self.own.values(), *self.library.values()}


def _stored(files: Sequence[Path], folder: Path, store: Store) -> Digests:
    return {str(path.relative_to(folder)): store.put(read_file(path)).name for path in files}


def pack(solution: Sendable, tests: Sequence[Path], store: Store) -> PackedSolution:
    """Put every file that the solution may read into the store, and return it packed.

    Those that it did read are not enough, since another processor or test can lead to other files.
    Workers get the stored copies, so an edit during the sweep reaches none of them.
    """
    project = solution.project
    library = _stored(project.library_files, project.library / "solutions", store)
    if isinstance(solution, BuiltInSolution):
        return PackedSolution(solution, {}, library)
    solution_files = SolutionFiles(solution, [store.folder, *tests])
    listed = [path for path in solution_files.listed() or () if not solution_files.refusal(path)]
    files = [
        x
        for x in (*listed, *solution_files.project_files)
        if not is_within(x, solution_files.installed)
    ]
    variables = project.variables
    if solution_files.language.is_python:  # the worker lacks the editable installs
        path = (*variables.get("PYTHONPATH", ()), *solution_files.interpreter.import_roots(files))
        variables = variables | {"PYTHONPATH": path}
    folders = {*solution_files.permissions.roots, *solution_files.permissions.search_folders}
    folders |= {path.parent for path in files if not is_within(path, folders)}
    copy = Copy(tuple(sorted(folders)))
    project = replace(
        project, variables=variables, others=frozenset(), gathered=frozenset(), copy=copy
    )
    own = _stored([solution.path, *files], Path("/"), store)
    return PackedSolution(
        replace(solution, project=project),
        own,
        library if solution_files.language.is_python else {},
    )


def _own_library(packed: PackedSolution) -> Digests:
    """Return the judge's package `solutions`, or nothing if the worker's own is the same."""
    if not packed.library or packed.library == digests(Project().library_files):
        return {}
    return {f"solutions/{name}": content for name, content in packed.library.items()}


def is_laid_out(packed: PackedSolution) -> bool:
    """Tell whether the files that `unpack` has written are all still right."""
    folders = [(files, sources_folder(files)) for files in (packed.own, _own_library(packed))]
    return all(digest(folder / x) == files[x] for files, folder in folders for x in files)


def _laid_out(files: Digests, store: Store) -> Path:
    """Write the files from the store into a folder of the cache, and return that folder."""
    return cache_sources({name: read_file(store.folder / x) for name, x in files.items()})


def unpack(packed: PackedSolution, store: Store) -> Sendable:
    """Write out the solution's files, which must all be in the store, and return the solution."""
    solution, library = packed.solution, Project().library
    if files := _own_library(packed):
        library = _laid_out(files, store)
    project = replace(solution.project, library=library)
    if isinstance(solution, BuiltInSolution):
        return replace(solution, project=project)
    exceptions = writable_cache(), library / "solutions"
    copy = Copy(project.copy.folders, _laid_out(packed.own, store), exceptions)
    path = copy.mirror / solution.path.relative_to("/")
    return replace(solution, path=path, project=replace(project, copy=copy))
