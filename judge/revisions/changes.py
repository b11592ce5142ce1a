"""`classify` says whether a solution has changed, for `check`, `verify` and `history` alike.

A wrong "the same" would hide a slowdown. So whatever is in doubt counts as changed.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

from judge.common.errors import JudgeError
from judge.common.paths import is_within
from judge.revisions import completeness
from judge.revisions.baseline import Baseline
from judge.revisions.inputs import Inputs, has_complete_list, recipe
from judge.submissions.build import CompileError, built
from judge.submissions.fingerprints import digest, digests
from judge.submissions.solution import BuiltInSolution, Solution
from judge.submissions.solution_files import SolutionFiles


@dataclass(frozen=True)
class Change:
    """This says how a solution differs from an earlier version of it."""

    is_same: bool = False
    files: tuple[Path, ...] = ()  # those known to differ, by their paths in the work tree
    outside: tuple[str, ...] = ()  # its libraries outside the repository, which both versions use


def classify(
    later: SolutionFiles | Solution,
    earlier: SolutionFiles | Solution,
    baseline: Baseline,
    inputs: Inputs | None = None,
    may_build: bool = True,
) -> Change:
    """Compare a version with an earlier one, which is in `baseline`.

    They are the same if their commands and files are, or if they build to the same bytes. `inputs`
    are those of `later` in the work tree, if they are known, and then no compiler may be needed.
    """
    if isinstance(later, BuiltInSolution) and isinstance(earlier, BuiltInSolution):
        is_same_text = digests(later.project.library_files) == digests(
            earlier.project.library_files
        )
        is_same_call = (later.method, later.project.parameters) == (
            earlier.method,
            earlier.project.parameters,
        )
        return Change(is_same_text and is_same_call)
    if not (isinstance(later, SolutionFiles) and isinstance(earlier, SolutionFiles)):
        return Change()
    is_same_recipe = recipe(later) == recipe(earlier)
    if is_same_recipe and inputs and _were_the_same(inputs, baseline):
        return Change(is_same=True)
    if completeness.has_installed_copies(later, baseline):
        return Change()
    outside = (
        ()
        if later.project.copy.is_of_a_commit
        else completeness.link_outside_files(later, baseline)
    )
    # Both would use the files that the later one has, up to the first that differs.
    files = [side.dependencies(later.loaded) for side in (later, earlier)]
    change = Change(False, _differing(baseline, (later, earlier), files), tuple(outside))
    if any(map(_reaches_the_work_tree, (later, earlier), files)):
        return change
    is_sure = all(has_complete_list(side, later.loaded) for side in (later, earlier))
    is_same = is_same_recipe and is_sure and not change.files
    return replace(
        change, is_same=is_same or (may_build and _build_alike(later, earlier, baseline))
    )


def _were_the_same(inputs: Inputs, baseline: Baseline) -> bool:
    """Tell whether the commit has these very inputs.

    It has no version of its own of a file outside the repository, or in an untracked environment.
    """
    files, untracked = (baseline.repository / x for x in inputs.files), baseline.copy.exceptions
    has_them_all = inputs.root is None and not any(is_within(x, untracked) for x in files)
    return has_them_all and inputs.hold_on(baseline.tree)


def _differing(
    baseline: Baseline, sides: Iterable[SolutionFiles], files: Iterable[Iterable[Path]]
) -> tuple[Path, ...]:
    """Return the files that only one side has, or that the repository has in two versions."""

    def inventory(side: SolutionFiles, paths: Iterable[Path]) -> set[tuple[Path, str]]:
        places = {side.project.copy.original(path): path for path in paths}
        return {
            (x, digest(path) if baseline.copy.replaces(x) else "") for x, path in places.items()
        }

    first, second = map(inventory, sides, files)
    return tuple(sorted({path for path, _ in first ^ second}))


def _reaches_the_work_tree(side: SolutionFiles, files: Iterable[Path]) -> bool:
    """Tell whether a commit's version reads one of today's files, as by an absolute path."""
    copy = side.project.copy
    return copy.is_of_a_commit and any(copy.replaces(path.resolve()) for path in files)


def _build_alike(later: SolutionFiles, earlier: SolutionFiles, baseline: Baseline) -> bool:
    """Build both, and tell whether the programs are the same bytes, and are run alike."""
    sides = later, earlier
    needs_sources = later.language.is_python or any("{source}" in x for x in later.language.run)
    if needs_sources or not all(side.language.build for side in sides):
        return False
    if recipe(later, of_a_run=True) != recipe(earlier, of_a_run=True):
        return False
    if _differing(baseline, sides, (set(side.run_time_files) - {side.path} for side in sides)):
        return False
    try:
        return built(later).name == built(earlier).name
    except (CompileError, JudgeError):
        return False
