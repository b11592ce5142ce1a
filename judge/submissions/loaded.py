"""This module records the files that a compiler or an interpreter says a solution has used."""

import os
from dataclasses import dataclass
from pathlib import Path

from judge.common.paths import absolute


@dataclass(frozen=True)
class Loaded:
    """These are the files and module names that a solution has used in its builds and runs.

    They mean the same wherever the project lies, so they can be saved, or come from a worker.
    """

    # Relative to the solution's folder, or absolute if installed.
    files: frozenset[str] = frozenset()
    # The modules that it looked for, which a new file could supply. `pkg/*` is any in a folder pkg.
    names: frozenset[str] = frozenset()
    is_known: bool = False  # if false, nothing was observed, so every file that it may read counts
    flags: frozenset[str] = frozenset()  # those of `retry_with` that a build was tried with

    def __or__(self, other: "Loaded") -> "Loaded":
        return Loaded(
            self.files | other.files,
            self.names | other.names,
            self.is_known or other.is_known,
            self.flags | other.flags,
        )

    def has_sought(self, source: Path) -> bool:
        """Tell whether this Python file may be one of the modules that were looked for."""
        module = source.parent if source.stem == "__init__" else source
        return module.stem in self.names or f"{module.parent.name}/*" in self.names

    def paths(self, solution: Path) -> list[Path]:
        return sorted(absolute(solution.parent / name) for name in self.files)


def parse_notes(notes: bytes) -> dict[str, set[str]]:
    """Return the texts of the notes that `startup.sitecustomize` writes, grouped by kind."""
    by_kind: dict[str, set[str]] = {"file": set(), "name": set()}
    for note in os.fsdecode(notes).split("\0"):
        kind, _, text = note.partition(" ")
        by_kind.setdefault(kind, set()).add(text)
    return by_kind


def texts_of(notes: bytes, kind: str) -> list[str]:
    """Return the texts of one kind of note, in the order in which they were written."""
    parts = (note.partition(" ") for note in os.fsdecode(notes).split("\0"))
    return [text for own_kind, _, text in parts if own_kind == kind]
