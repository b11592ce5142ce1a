"""This module makes a relative path in a solution mean what it would in the user's shell.

A run works in its scratch folder, where it may write. That folder gets links to the user's files
and folders, as they lie around the folder that the command was given in. A link grants no right.
"""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from judge.common.paths import is_within
from judge.submissions.project import Project


class WorkingFolder(NamedTuple):
    place: str  # its path in the scratch folder, deep enough for any `..` that leads to a file
    links: dict[str, str]  # the target of each path in the scratch folder

    def original(self, inner: Path) -> Path | None:
        """Return the user's file that a path in the scratch folder stands for, if any."""
        link = next((x for x in (inner, *inner.parents) if str(x) in self.links), None)
        return link and self.links[str(link)] / inner.relative_to(link)


def working_folder(project: Project, readable: Iterable[Path]) -> WorkingFolder:
    """Return the folder for a solution that may read these files, with a link toward each."""
    start, files = project.start, list(readable)
    if project.copy.folders:
        start = project.copy.mirror / start.relative_to("/")
        files = [path for path in files if is_within(path, [project.copy.mirror])]
    top = Path(os.path.commonpath([start, *files]))
    way = {str(start), *map(str, start.parents)}
    links = {}
    for folder, name in {(x.parent, x.name) for x in files}:
        while str(folder) not in way:
            folder, name = folder.parent, folder.name
        links[str((folder / name).relative_to(top))] = str(folder / name)
    return WorkingFolder(str(start.relative_to(top)), dict(sorted(links.items())))
