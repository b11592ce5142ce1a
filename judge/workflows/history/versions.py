"""This module finds the versions that one solution has had.

Git's list of each commit's files says which commits may have changed it, and only those are
unpacked. `classify` then says whether they did.
"""

from collections.abc import Callable, Iterable
from contextlib import closing
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

from judge.common.errors import UsageError
from judge.common.paths import is_within
from judge.execution.access import PACKAGE_ROOT
from judge.judging.runner import Runner
from judge.judging.sandboxes import on_all_cores
from judge.results import Verdict
from judge.revisions import completeness
from judge.revisions.baseline import Baseline
from judge.revisions.changes import classify
from judge.revisions.matching import NotInRepository
from judge.submissions.listing import probed_names
from judge.submissions.loaded import Loaded
from judge.submissions.solution import BrokenSolution, FileSolution, Solution
from judge.submissions.solution_files import SolutionFiles
from judge.workflows.history.commits import Commit, Range
from judge.workflows.history.subjects import Subject
from judge.workflows.session import Session


@dataclass(frozen=True, eq=False)
class Version:
    commit: Commit  # the commit that brought this version in, or the range's start
    solution: Solution
    baseline: Baseline  # the files of some commit that has this version
    solution_files: SolutionFiles | None = None

    @property
    def is_absent(self) -> bool:
        return isinstance(self.solution, BrokenSolution) and self.solution.verdict == Verdict.SKIP


def _may_change(solution_files: SolutionFiles, baseline: Baseline) -> Callable[[Commit], bool]:
    """Return a function that tells whether a commit touches a file that this version uses.

    A new or removed file also counts if it could be found in place of one of those.
    """
    language, files = solution_files.language, solution_files.dependencies(solution_files.loaded)
    own = [path for path in files if is_within(path, [baseline.copy.mirror])]
    used = {baseline.copy.original(x) for path in own for x in (path, path.resolve())}
    used |= {folder for path in used for folder in path.parents}  # a link, or a submodule
    suffixes = {*solution_files.permissions.suffixes}
    listing = solution_files.listing()
    is_exact = (
        listing.is_whole if listing else solution_files.loaded.is_known and language.is_python
    )
    # The preprocessor finds a file by its name. Other tools also take what lies in a folder.
    goes_by_name = is_exact and "-M" in language.list_files_with
    names = {path.name for path in files} | {Path(x).name for x in probed_names(own)}

    def may_be_found(path: Path) -> bool:
        is_data = is_within(path, solution_files.project.includes)
        return is_data or path.name in names or (not goes_by_name and path.suffix in suffixes)

    def may_change(commit: Commit) -> bool:
        if not is_exact and any(path.suffix in suffixes for path in commit.changed):
            return True
        return not used.isdisjoint(commit.changed) or any(map(may_be_found, commit.came_or_went))

    return may_change


def _is_same(later: Version, earlier: Version, may_build: bool) -> bool:
    a, b = later.solution, earlier.solution
    if isinstance(a, BrokenSolution) and isinstance(b, BrokenSolution):
        return a.description == b.description
    sides = later.solution_files or a, earlier.solution_files or b
    return classify(*sides, earlier.baseline, may_build=may_build).is_same


class VersionFinder:
    """This finds the version that one solution has at each commit, and unpacks only as needed.

    `outside` gathers the libraries that it uses from outside the repository.
    """

    def __init__(self, subject: Subject, commits: Range, session: Session) -> None:
        self._subject, self._range, self._session = subject, commits, session
        self._today = self._solution_files(subject.today)
        self._by_commit: dict[int, Version] = {}
        self.outside: set[str] = set()

    def at(self, index: int) -> Version:
        """Return the version at this commit. It stands for all the commits that leave it alone."""
        if index not in self._by_commit:
            commits, version = self._range.commits, self._version_at(index)
            may_change = self._change_filter(version)
            first = next((i for i in range(index, 0, -1) if may_change(commits[i])), 0)
            later = range(index + 1, len(commits))
            span = range(first, next((i for i in later if may_change(commits[i])), len(commits)))
            known = (self._by_commit[i] for i in span if i in self._by_commit)
            version = next(known, None) or self._named_after(version, commits[first])
            self._by_commit = dict.fromkeys(span, version) | self._by_commit
        return self._by_commit[index]

    def _named_after(self, version: Version, commit: Commit) -> Version:
        solution = replace(version.solution, name=f"{self._subject.today.name}@{commit.label}")
        return replace(version, commit=commit, solution=solution)

    def commits_with_it(self) -> range:
        """Return the indexes of the commits, from the first that has the solution."""
        indexes = range(len(self._range.commits))
        return indexes[next((i for i in indexes if not self.at(i).is_absent), len(indexes)) :]

    def visited(self, indexes: range) -> list[Version]:
        """Return the versions at these commits that have been asked for so far, in order."""
        return list(dict.fromkeys(self._by_commit[i] for i in indexes if i in self._by_commit))

    def versions(self, indexes: Iterable[int]) -> list[Version]:
        """Return the versions at these commits in order, less each that equals the one before."""
        found: list[Version] = []
        for version in dict.fromkeys(map(self.at, indexes)):
            if not found or not _is_same(version, found[-1], may_build=False):
                found.append(version)
        return found

    def without_equal_builds(self, versions: list[Version]) -> list[Version]:
        """Build the versions on all cores, and drop each whose program equals the one before it."""

        def is_same(pair: tuple[Version, Version]) -> bool:
            return _is_same(pair[1], pair[0], may_build=True)

        with closing(on_all_cores(is_same, pairwise(versions), self._session.sandboxes)) as answers:
            return versions[:1] + [x for x in versions[1:] if not next(answers)]

    def _solution_files(self, solution: Solution) -> SolutionFiles | None:
        if not isinstance(solution, FileSolution):
            return None
        return self._session.files_of(solution, self._subject.hidden)

    def _version_at(self, index: int) -> Version:
        subject, commit = self._subject, self._range.commits[index]
        baseline, key = self._range.baseline(index), subject.key
        if self._today:
            if completeness.has_installed_copies(self._today, baseline):
                raise NotInRepository(
                    "it may import a copy that pip installed from this repository, which has no "
                    "history; install it with `pip install --editable`"
                )
            self.outside.update(completeness.link_outside_files(self._today, baseline))
        key = baseline.earlier(key) if isinstance(key, Path) else key
        try:
            solution = subject.past_at(baseline).version(key, subject.today)
        except NotInRepository:
            raise
        except UsageError as error:
            solution = BrokenSolution("", Verdict.CE, str(error))
        if solution is None and isinstance(key, Path) and (lack := baseline.lack_of(key)):
            solution = BrokenSolution("", Verdict.CE, lack)
        solution = solution or BrokenSolution("", Verdict.SKIP, "it is not in this commit")
        if (files := self._solution_files(solution)) and files.language.is_python:
            files.loaded = self._loaded_by(solution)
        return Version(commit, solution, baseline, files)

    def _loaded_by(self, solution: Solution) -> Loaded:
        """Return what the solution loads on all the tests. That is unknown if it fails one."""
        plan, loaded = self._subject.plan(), Loaded()
        with Runner(plan.run_settings) as runner:
            for test in plan.tests:
                run, _, loaded, _ = runner.judge_in_full(solution, test)
                if run.verdict != Verdict.AC:
                    return Loaded()
        return loaded

    def _change_filter(self, version: Version) -> Callable[[Commit], bool]:
        """Return a function that tells whether a commit may change the version or its settings."""
        key, baseline = self._subject.key, version.baseline
        paths = *self._subject.settings_files, *([key] if isinstance(key, Path) else [])
        places = [baseline.earlier(path) for path in paths]
        if isinstance(key, str):  # a built-in
            places.append(PACKAGE_ROOT / "solutions")
        above = {folder for place in places for folder in place.parents}  # a link, or a submodule
        by_its_files = version.solution_files and _may_change(version.solution_files, baseline)

        def may_change(commit: Commit) -> bool:
            is_named = any(path in above or is_within(path, places) for path in commit.changed)
            return is_named or bool(by_its_files and by_its_files(commit))

        return may_change
