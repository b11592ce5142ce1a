"""This module finds the baseline of a CI job, from GitHub's or GitLab's own variables."""

import json
import os
from pathlib import Path
from typing import Any, NamedTuple

from judge.common.errors import UsageError
from judge.common.files import read_file
from judge.revisions import git


class CiBaseline(NamedTuple):
    """This is the commit to compare with, or else the reason why there is none."""

    commit: str | None
    why_none: str = ""


def _before_a_push(repository: Path, before: str, is_forced: bool = False) -> CiBaseline:
    if not before.strip("0"):
        return CiBaseline(None, "this is the first push of its branch or tag")
    # A shallow clone may lack the commit, or the way to it, though nothing was forced.
    if not is_forced and not git.is_shallow(repository):
        command = "merge-base", "--is-ancestor", "--end-of-options", before, "HEAD"
        is_forced = git.git(repository, *command, failure=None) is None
    if is_forced:
        return CiBaseline(None, "this push was forced")
    return CiBaseline(git.commit_named(repository, before))


def _base_of_a_pull_request(repository: Path, request: dict[str, Any]) -> str:
    """Return the first parent of GitHub's trial merge, or else where the branch left its base."""
    head = git.git(repository, "cat-file", "commit", "HEAD", failure="cannot read HEAD") or ""
    lines = head.partition("\n\n")[0].split("\n")
    parents = [line.removeprefix("parent ") for line in lines if line.startswith("parent ")]
    is_merge = parents[1:] == [request.get("head", {}).get("sha")]
    return git.commit_named(repository, parents[0] if is_merge else f"{request['base']['sha']}...")


def _on_github(repository: Path) -> CiBaseline:
    name, path = os.environ.get("GITHUB_EVENT_NAME", ""), os.environ.get("GITHUB_EVENT_PATH", "")
    if not name or not path:
        raise UsageError("--ci: GITHUB_EVENT_NAME and GITHUB_EVENT_PATH must both be set")
    try:
        event = json.loads(read_file(Path(path)))
        if name == "push":
            return _before_a_push(repository, event["before"], event.get("forced", False))
        if name == "merge_group":
            return CiBaseline(git.commit_named(repository, event["merge_group"]["base_sha"]))
        if name.startswith("pull_request"):
            return CiBaseline(_base_of_a_pull_request(repository, event["pull_request"]))
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise UsageError(f"--ci: {path} is not a {name} event of GitHub's: {error!r}") from None
    return CiBaseline(None, f"a {name} event names no earlier commit")


def _on_gitlab(repository: Path) -> CiBaseline:
    # The first is set only if the job runs on a trial merge, whose first parent it is.
    names = "CI_MERGE_REQUEST_TARGET_BRANCH_SHA", "CI_MERGE_REQUEST_DIFF_BASE_SHA"
    if base := next(filter(None, map(os.environ.get, names)), None):
        return CiBaseline(git.commit_named(repository, base))
    if (source := os.environ.get("CI_PIPELINE_SOURCE", "push")) != "push":
        return CiBaseline(None, f"a {source} pipeline names no earlier commit")
    return _before_a_push(repository, os.environ.get("CI_COMMIT_BEFORE_SHA", ""))


def ci_baseline(folder: Path) -> CiBaseline:
    """Return a pull request's base, or the commit before a whole push."""
    if os.environ.get("GITHUB_ACTIONS"):
        return _on_github(git.repository_around(folder))
    if os.environ.get("GITLAB_CI"):
        return _on_gitlab(git.repository_around(folder))
    raise UsageError(
        "--ci: neither GITHUB_ACTIONS nor GITLAB_CI is set; elsewhere, name the baseline with "
        "--against"
    )
