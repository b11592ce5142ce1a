"""This module lists a range of commits along first parents, with the files that each changed."""

from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from judge.common import console
from judge.common.errors import UsageError
from judge.revisions import git
from judge.revisions.baseline import Baseline, baseline_at

_HEADER = "\x01"  # starts a commit's record in the log, as no status letter does


@dataclass
class Commit:
    hash: str
    parent: str  # its first parent's hash; empty if this clone has none
    subject: str
    changed: set[Path] = field(default_factory=set)
    came_or_went: set[Path] = field(default_factory=set)  # the changed files, less mere edits
    renames: dict[Path, Path] = field(default_factory=dict)  # from each new path to the old one

    @property
    def label(self) -> str:
        return self.hash[:8]


def _log(repository: Path, *revisions: str) -> list[Commit]:
    options = ["--first-parent", "--diff-merges=first-parent", "--reverse", "--encoding=UTF-8"]
    options += ["-z", "--name-status", "-M", "--ignore-submodules=none", "--no-show-signature"]
    form = f"--format={_HEADER}%H %P%n%s"
    failure = "cannot read the history"
    words = iter(git.records(repository, "log", *options, form, *revisions, "--", failure=failure))
    commits: list[Commit] = []
    for word in (word.lstrip("\n") for word in words):
        if word.startswith(_HEADER):
            hashes, _, subject = word[1:].partition("\n")
            own, parent, *_ = hashes.split(" ")
            commits.append(Commit(own, parent, console.one_line(subject)))
            continue
        paths = [repository / next(words) for _ in range(2 if word.startswith("R") else 1)]
        commits[-1].changed.update(paths)
        commits[-1].came_or_went.update(paths if word != "M" else ())
        if word.startswith("R"):
            commits[-1].renames[paths[1]] = paths[0]
    return commits


def _commits_in(repository: Path, text: str) -> list[Commit]:
    """Return the commits of a range such as `v1.0..HEAD`, oldest first, with its start."""
    first, dots, last = text.partition("..." if "..." in text else "..")
    if not dots or not first:
        raise UsageError(f"{text} is no range of commits; write START..END, such as v1.0..HEAD")
    start = git.commit_named(repository, text if dots == "..." else first)
    end = git.commit_named(repository, last or "HEAD")
    if not (commits := _log(repository, f"{start}..{end}")):
        hint = f"; did you mean {last or 'HEAD'}..{first}?" if start != end else ""
        raise UsageError(f"the range {text} has no commits{hint}")
    if not (parent := commits[0].parent):
        raise UsageError(f"{first} and {last or 'HEAD'} have no history in common in this clone")
    if parent != start:
        console.notice(f"starting at {parent[:8]}, where the first parents leave {first}'s history")
    return _log(repository, "--max-count=1", parent) + commits


class Range:
    """A range has its `commits` in order, from the start. `baseline(i)` unpacks the i-th."""

    def __init__(self, repository: Path, text: str) -> None:
        self.repository, self.commits = repository, _commits_in(repository, text)
        self.baseline = cache(self._baseline)
        renames = git.renames(repository, self.commits[-1].hash)
        self._renames = []  # for each commit, a map from today's paths to its paths
        for commit in reversed(self.commits):
            self._renames.append(renames)
            if step := commit.renames:
                followed = {today: step.get(then, then) for today, then in renames.items()}
                taken = set(renames.values())
                renames = {new: old for new, old in step.items() if new not in taken} | followed
        self._renames.reverse()

    def _baseline(self, index: int) -> Baseline:
        return baseline_at(self.repository, self.commits[index].hash, self._renames[index])
