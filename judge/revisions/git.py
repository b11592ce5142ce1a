"""These are the gate's calls of git. None of them touches the user's work tree or index."""

import os
import shutil
import subprocess
from collections.abc import Sequence
from pathlib import Path

from judge.common import console
from judge.common.errors import UsageError


def git(
    folder: Path,
    *arguments: str,
    failure: str | None,
    index: Path | None = None,
    given: Sequence[str] = (),
) -> str | None:
    """Run git in a folder, and return its output.

    If git fails, raise a UsageError that starts with `failure`, or return None if that is None.
    `given` goes to its standard input, with a zero byte after each item. `index` replaces the
    repository's index file.
    """
    # Inside a git hook, these would point at the user's own index and work tree.
    local = ("GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE")
    environment = {name: value for name, value in os.environ.items() if name not in local}
    environment |= {"GIT_INDEX_FILE": str(index)} if index else {}
    environment |= {"GIT_TERMINAL_PROMPT": "0"}
    settings = ("core.sparseCheckout=false", "core.splitIndex=false", "submodule.recurse=false")
    command = ["git", "-C", str(folder), *(word for x in settings for word in ("-c", x))]
    text = b"".join(os.fsencode(word) + b"\0" for word in given)
    try:
        done = subprocess.run(
            [*command, *arguments], input=text, capture_output=True, env=environment
        )
    except FileNotFoundError:
        raise UsageError("this command needs git, which is not on PATH; install it") from None
    if done.returncode and failure is not None:
        first, *rest = os.fsdecode(done.stderr).strip().splitlines() or [""]
        if cure := next((line.strip() for line in rest if "safe.directory" in line), None):
            raise UsageError(
                f"git refuses a checkout of another user; if you trust it, run: {cure}"
            )
        raise UsageError(f"{failure}: {first}" if first else failure)
    return None if done.returncode else os.fsdecode(done.stdout).strip("\n")


def records(
    folder: Path,
    *arguments: str,
    failure: str | None = None,
    index: Path | None = None,
    given: Sequence[str] = (),
) -> list[str]:
    """Run git, and return its output split at zero bytes."""
    output = git(folder, *arguments, failure=failure, index=index, given=given)
    return list(filter(None, (output or "").split("\0")))


def repository_around(folder: Path) -> Path:
    """Return the root of the repository that holds the folder.

    If that is a submodule and the command was given in a repository around it, return that one.
    """
    failure = f"{folder} is not in a git repository"
    top, outwards = git(folder, "rev-parse", "--show-toplevel", failure=failure), []
    while top:
        outwards.append(Path(top))
        top = git(Path(top), "rev-parse", "--show-superproject-working-tree", failure=None)
    return next((x for x in outwards if Path.cwd().is_relative_to(x)), outwards[0])


def is_shallow(repository: Path) -> bool:
    return git(repository, "rev-parse", "--is-shallow-repository", failure=None) == "true"


def _on_a_remote(repository: Path, ref: str) -> str | None:
    """Return the ref with the remote that has it: `origin`, or else the only one."""
    names = (f"{x}/{ref}" for x in (git(repository, "remote", failure=None) or "").split())
    command = "rev-parse", "--verify", "--quiet"
    found = [x for x in names if git(repository, *command, f"refs/remotes/{x}", failure=None)]
    return f"origin/{ref}" if f"origin/{ref}" in found else found[0] if len(found) == 1 else None


def commit_named(repository: Path, ref: str) -> str:
    """Return the hash of `ref`. `A...B` is where the two branched, and B is by default HEAD."""
    advice = ""
    if is_shallow(repository):
        advice = (
            "; this is a shallow clone, so fetch it, or more history, as by "
            "`git fetch --deepen=50` or a larger `fetch-depth`"
        )
    first, is_fork, second = ref.partition("...")
    if is_fork:
        ends = (commit_named(repository, end or "HEAD") for end in (first, second))
        command, lack = ("merge-base", *ends), f"common ancestor of {first} and {second or 'HEAD'}"
    else:
        command = "rev-parse", "--verify", "--quiet", "--end-of-options", f"{ref}^{{commit}}"
        lack = f"commit named {ref}"
        if git(repository, *command, failure=None) is None and (
            remote := _on_a_remote(repository, ref)
        ):
            console.notice_once(f"there is no local {ref}, so {remote} is used")
            return commit_named(repository, remote)
    return git(repository, *command, failure=f"{repository} has no {lack}{advice}") or ""


def renames(repository: Path, commit: str) -> dict[Path, Path]:
    """Return a map from each renamed file's path in the index to its path at the commit.

    These are the renames that `git diff -M --cached` shows.
    """
    command = "diff-index", "--cached", commit
    options = "-r", "-z", "-M", "-l0", "--name-status", "--diff-filter=R"
    words = records(
        repository, *command, *options, failure=f"cannot list the changes since {commit}"
    )
    return {repository / y: repository / x for x, y in zip(words[1::3], words[2::3], strict=True)}


def tracked(repository: Path) -> set[Path]:
    """Return the files that are in the index today."""
    return {repository / x for x in records(repository, "ls-files", "-z", "--recurse-submodules")}


def ignored(paths: Sequence[Path]) -> list[Path]:
    """Return those of the paths that git ignores."""
    return [x for x in paths if git(x.parent, "check-ignore", "-q", str(x), failure=None) == ""]


def ignored_under(folder: Path, paths: Sequence[Path]) -> set[Path]:
    """Return those of the paths in a folder that git ignores, unless it ignores the folder."""
    if not paths or not shutil.which("git") or ignored([folder]):
        return set()
    # git refuses a path in a submodule, so each repository is asked about its own.
    tops = {x: next((y for y in x.parents if (y / ".git").exists()), folder) for x in paths}
    return {
        Path(name)
        for top in set(tops.values())
        for name in records(
            top, "check-ignore", "-z", "--stdin", given=[str(x) for x in paths if tops[x] == top]
        )
    }


def untracked_folders(repository: Path) -> list[Path]:
    """Return the folders of which git keeps nothing, whether it ignores them or not."""
    names = records(repository, "ls-files", "-z", "--others", "--directory")
    return [repository / name for name in names if name.endswith("/")]
