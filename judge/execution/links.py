"""This module lays links to the user's files in a scratch folder, around what is there already."""

import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path


def lay_links(scratch: Path, working_folder: str, links: Mapping[str, str]) -> None:
    (scratch / working_folder).mkdir(parents=True, exist_ok=True)
    for place, target in links.items():
        _link(scratch / place, Path(target))


def remove_links(scratch: Path, links: Mapping[str, str]) -> None:
    for place in (scratch / x for x in links):
        if place.is_symlink():
            place.unlink()


def _link(place: Path, target: Path) -> None:
    """Link a file or folder. If a build has made a folder of that name, link what is in it."""
    with suppress(OSError):
        if not os.path.lexists(place):
            place.symlink_to(target)
        elif place.is_dir() and not place.is_symlink():
            for child in target.iterdir():
                _link(place / child.name, child)
