import json

import pytest

from judge.common.errors import UsageError
from judge.revisions.ci import ci_baseline
from tests.support import commit_all, git, needs

pytestmark = needs("git")


@pytest.fixture
def commits(workspace):
    """`main` and `topic` both follow `fork`, and HEAD is their merge."""
    folder, hashes = workspace.folder / "lib", {}
    for name in "fork", "topic", "main":
        if name == "main":
            git(folder, "checkout", "-q", hashes["fork"])
        workspace.write(f"lib/{name}", "")
        commit_all(folder)
        hashes[name] = git(folder, "rev-parse", "HEAD").strip()
    git(folder, "merge", "-q", "--no-edit", hashes["topic"])
    return hashes


def on_github(workspace, monkeypatch, name, event, folder="lib"):
    monkeypatch.setenv("GITHUB_ACTIONS", "true")
    monkeypatch.setenv("GITHUB_EVENT_NAME", name)
    monkeypatch.setenv("GITHUB_EVENT_PATH", str(workspace.write("event.json", json.dumps(event))))
    return ci_baseline(workspace.folder / folder)


def test_a_pull_request(workspace, monkeypatch, commits):
    event = {"pull_request": {"base": {"sha": commits["main"]}, "head": {"sha": commits["topic"]}}}
    assert on_github(workspace, monkeypatch, "pull_request", event).commit == commits["main"]
    git(workspace.folder / "lib", "checkout", "-q", commits["topic"])
    assert on_github(workspace, monkeypatch, "pull_request", event).commit == commits["fork"]


def test_a_push(workspace, monkeypatch, commits):
    def pushed(before, **more):
        return on_github(workspace, monkeypatch, "push", {"before": before, **more})

    assert pushed(commits["fork"]).commit == commits["fork"]
    assert pushed("0" * 40) == (None, "this is the first push of its branch or tag")
    assert (
        pushed(commits["fork"], forced=True) == pushed("1" * 40) == (None, "this push was forced")
    )
    assert on_github(workspace, monkeypatch, "schedule", {}).commit is None


def test_a_shallow_clone_is_not_taken_for_a_forced_push(workspace, monkeypatch, commits):
    git(workspace.folder, "clone", "-q", "--depth=1", (workspace.folder / "lib").as_uri(), "few")
    with pytest.raises(UsageError, match="shallow clone"):
        on_github(workspace, monkeypatch, "push", {"before": commits["fork"]}, "few")


def test_gitlab(workspace, monkeypatch, commits):
    monkeypatch.setenv("GITLAB_CI", "true")
    names = "COMMIT_BEFORE", "MERGE_REQUEST_DIFF_BASE", "MERGE_REQUEST_TARGET_BRANCH"
    for name, commit in zip(names, commits.values(), strict=True):  # each wins over those before
        monkeypatch.setenv(f"CI_{name}_SHA", commit)
        assert ci_baseline(workspace.folder / "lib").commit == commit


def test_mistakes_are_named(workspace, monkeypatch, commits):
    with pytest.raises(UsageError, match="neither GITHUB_ACTIONS nor GITLAB_CI"):
        ci_baseline(workspace.folder / "lib")
    for event in [], {}, {"before": 1}:
        with pytest.raises(UsageError, match="is not a push event"):
            on_github(workspace, monkeypatch, "push", event)
