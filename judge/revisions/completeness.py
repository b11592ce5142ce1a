"""This module finds the ways in which a baseline may not be the whole project of its time.

Any of them could hide a slowdown, so each is reported as `not compared`.
"""

import os
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path

from judge.common.cache import writable_cache
from judge.common.paths import is_within
from judge.results import Run, Verdict
from judge.revisions import git
from judge.revisions.baseline import Baseline
from judge.submissions.fingerprints import digest
from judge.submissions.solution_files import SolutionFiles


def used_files(files: SolutionFiles) -> list[Path]:
    """Return the files that the solution has loaded, or if that is unknown all that it may load."""
    loaded = files.loaded
    if not loaded.is_known:
        return files.dependencies(loaded)
    library = files.project.library_files if files.uses_our_library(loaded) else []
    return [files.path, *loaded.paths(files.path), *files.commands.named_files, *library]


def _work_tree_files(files: SolutionFiles, baseline: Baseline) -> list[Path]:
    """Return the files of the work tree that the solution uses."""
    real = (path.resolve() for path in used_files(files))
    return [path for path in real if baseline.copy.replaces(path) and path.is_file()]


def _outside_files(today: SolutionFiles, baseline: Baseline) -> list[Path]:
    """Return the files that it uses from outside the repository, except the system's and ours."""
    ours = today.project.library / "solutions", writable_cache().resolve() / "sources"
    return [
        path
        for path in used_files(today)
        if today.is_added(path)
        and not baseline.copy.replaces(path.resolve())
        and not is_within(path, ours)
    ]


def link_outside_files(today: SolutionFiles, baseline: Baseline) -> list[str]:
    """Let the baseline reach the libraries outside the repository, and return their paths."""
    # A file is named by its search folder, or by the untracked clone in the work tree that has it.
    clones = [x for x in baseline.copy.exceptions if (x / ".git").exists()]
    folders = [
        x
        for x in (*today.commands.search_folders, *clones)
        if x not in baseline.repository.parents and not baseline.copy.replaces(x)
    ]
    places = set()
    for path in _outside_files(today, baseline):
        baseline.link(path)
        places.add(next((x for x in folders if is_within(path, [x])), path))
    if "solutions" in today.loaded.names and baseline.library == today.project.library:
        is_ours = not any(
            "solutions" in path.parts for path in _work_tree_files(today, baseline)[1:]
        )
        places |= {today.project.library / "solutions"} if is_ours else set()
    return sorted(map(str, places))


def _installed_copies(today: SolutionFiles, baseline: Baseline) -> Iterator[Path]:
    """Yield the modules that pip has copied from this repository to where Python finds them."""
    origins = today.interpreter.installed_from(editable=False) if today.language.is_python else {}
    for record, origin in origins.items():
        if baseline.copy.replaces(origin):
            files = metadata.PathDistribution(record).files or []
            yield from {record.parent / file.parts[0] for file in files}


def has_installed_copies(today: SolutionFiles, baseline: Baseline) -> bool:
    return any(_installed_copies(today, baseline))


def reasons_not_to_compare(today: SolutionFiles, baseline: Baseline) -> Iterator[str]:
    """Yield the reasons, known before the baseline runs, why it is not the solution of its time."""
    own = _work_tree_files(today, baseline)
    yield from filter(None, map(baseline.lack_of, own))
    absent = [path for path in own if not baseline.copy.of(path).exists()]
    for path in git.ignored(absent) if today.loaded.is_known else ():
        yield f"it uses {path}, which git ignores, so there is no old version of it"
    for path in sorted(set(_installed_copies(today, baseline)) & set(used_files(today))):
        yield (
            f"{path} is a copy installed from this repository, so the baseline would use today's; "
            "install it with `pip install --editable`"
        )


def leaks(old: SolutionFiles, baseline: Baseline) -> Iterator[str]:
    """Yield a message for each of today's files that the baseline has read in place of its own.

    That can happen where the sandbox does not restrict files.
    """
    for path in _work_tree_files(old, baseline):
        yield (
            f"the baseline reads today's {path}, by a path that cannot be redirected to its own "
            "version; use a relative path"
        )


def reasons_to_blame_the_copy(
    today: SolutionFiles | None, old: SolutionFiles | None, run: Run, baseline: Baseline
) -> Iterator[str]:
    """Yield the reasons why the baseline's failed `run` may be due to how it was unpacked."""
    copy = baseline.copy
    if may_lack_a_file := run.verdict in (Verdict.CE, Verdict.RE):
        yield from filter(None, map(baseline.lack_of, baseline.missing_submodules))
    if today is None or old is None:  # a built-in, whose package may no longer fit the judge
        if not run.cpu_seconds:
            yield "it does not start"
        return
    yield from filter(None, map(old.refusal, filter(os.path.isfile, old.loaded.paths(old.path))))
    own, tracked = _work_tree_files(today, baseline), git.tracked(baseline.repository)
    earlier = {path: copy.of(baseline.earlier(path)) for path in own}
    changed = [path for path in own if digest(path) != digest(earlier[path])]
    sought = [*used_files(today), *map(copy.original, old.loaded.paths(old.path))]
    links = {x for path in sought for x in path.parents if os.path.islink(x)}
    for path in (*links, *changed, *filter(os.path.isfile, sought)):
        if not os.path.lexists(copy.of(path)) and path.resolve() != today.path:
            yield from filter(None, [baseline.lack_of(path)])
            if path not in tracked:
                yield f"{path} is not in git, so it may be what the baseline lacks"
    arrivals = {x.name for x in own if x != today.path and not os.path.lexists(copy.of(x))}
    for parent, _, names in os.walk(copy.of(baseline.repository)) if may_lack_a_file else ():
        for name in sorted(arrivals.intersection(names)):
            yield f"{name} was then in {copy.original(Path(parent))}, where it may not be found"
    if not changed and run.verdict != Verdict.TLE:
        yield "none of its files has changed since"
