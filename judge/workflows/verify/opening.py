"""This module turns the options of `verify` and `history` into a library and its tests."""

from collections.abc import Sequence
from pathlib import Path

from judge.common import console
from judge.common.errors import UsageError
from judge.judging.sandboxes import Sandboxes
from judge.submissions.solution import BuildOptions
from judge.workflows.verify.library import Library, root_of
from judge.workflows.verify.plans import Plans
from judge.workflows.verify.problems import Problems, problem_folders


def open_library(
    paths: Sequence[Path] | None,
    problems: Sequence[Path] | None,
    build_options: BuildOptions,
    require_confinement: bool,
    quick: bool = False,
    time_limit: float | None = None,
) -> tuple[Library, Plans]:
    """Return the one library that holds all the paths, and the source of its files' tests."""
    for path in paths or ():
        if not path.exists():
            raise UsageError(f"{path}: no such file or folder")
    # A link to a file keeps its name, as it has in git.
    places = [x.resolve() if x.is_dir() else x.parent.resolve() / x.name for x in paths or [Path()]]
    root, *others = dict.fromkeys(map(root_of, places))
    if others:
        raise UsageError(
            f"{root} and {others[0]} are two libraries; give each a command of its own"
        )
    folders = [folder.resolve() for folder in problem_folders(problems)]
    start = Sandboxes(require_confinement, console.notice_once).start
    library = Library(root, places, folders, build_options, start)
    plans = Plans(
        Problems(folders, root),
        root,
        build_options.includes,
        quick,
        time_limit,
        require_confinement,
    )
    return library, plans
