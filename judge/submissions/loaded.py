"""What a toolchain has said that a solution uses."""

import os
from dataclasses import dataclass
from pathlib import Path

from judge.common.paths import absolute


@dataclass(frozen=True)
class Loaded:
    """It means the same wherever the project lies, so it can be saved, or come from a worker."""

    files: frozenset[str] = frozenset()  # from the solution's folder; absolute if installed
    names: frozenset[str] = frozenset()  # of modules looked for, which a new file could supply
    is_known: bool = False  # if not, anything that it may read counts

    def __or__(self, other: "Loaded") -> "Loaded":
        return Loaded(
            self.files | other.files, self.names | other.names, self.is_known or other.is_known
        )

    def paths(self, solution: Path) -> list[Path]:
        return sorted(absolute(solution.parent / name) for name in self.files)


def parse_notes(notes: bytes) -> dict[str, set[str]]:
    """Those that `startup.sitecustomize` writes, by their kind."""
    by_kind: dict[str, set[str]] = {"file": set(), "name": set()}
    for note in os.fsdecode(notes).split("\0"):
        kind, _, text = note.partition(" ")
        by_kind.setdefault(kind, set()).add(text)
    return by_kind
