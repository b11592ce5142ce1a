"""A receipt records that a file has passed, and everything that the verdict rested on.

Only a receipt that fits today lets a file be skipped. That git shows no change says nothing, since
the old version may never have passed.
"""

import gzip
import json
import time
import zlib
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple

from pydantic import BaseModel, TypeAdapter

from judge.common.cache import used, writable_cache
from judge.common.files import CONFIGS, PACKAGE, sha256, write_file
from judge.results.machine import processor_identity
from judge.revisions.inputs import Inputs, Tree, recipe
from judge.submissions.fingerprints import digests
from judge.submissions.solution_files import SolutionFiles

MOST_KEPT = 4  # receipts for each file, so that switching branches does not lose them

# What a verdict rested on besides the solution: a digest for each name, such as "its tests".
Conditions = Mapping[str, str]
RULES = "polyjudge"  # the name of the condition that is `rules_digest`


class Receipt(BaseModel, frozen=True):
    """This is one pass of a file. Its commands and variables are in the name that it is kept by."""

    inputs: Inputs
    marks: dict[str, str]  # they follow from the inputs, but it may take a compiler to say how
    conditions: dict[str, str]


class Search(NamedTuple):
    """This is the receipt that fits, or else the reason why none does."""

    receipt: Receipt | None
    why_not: str = ""


_RECEIPTS = TypeAdapter(list[Receipt])


@cache
def rules_digest() -> str:
    """Return a digest of the judge's own code, any change to which might change a verdict."""
    files = [*sorted(PACKAGE.rglob("*.py")), *sorted(CONFIGS.glob("scripts/*.*"))]
    files.append(CONFIGS / "languages.yaml")
    return sha256(json.dumps(list(digests(files).values())).encode())


class Receipts:
    """These are the receipts of the files in one tree. A damaged one counts as none."""

    def __init__(self, root: Path) -> None:
        self.tree, self._folder = Tree(root), writable_cache() / "receipts"
        self._opened_at = time.time()
        self._read = cache(self._read_anew)

    def _path(self, files: SolutionFiles) -> Path:
        """Return where the receipts of this file and its commands are, for any checkout."""
        commands = recipe(files).replace(json.dumps(str(self.tree.root))[1:-1], "{root}")
        key = [files.solution.name, commands]
        if "=native" in commands:
            key.append(processor_identity())
        return self._folder / f"{sha256(json.dumps(key).encode())}.receipts"

    def _read_anew(self, path: Path) -> list[Receipt]:
        with suppress(OSError, ValueError, EOFError, zlib.error):
            return _RECEIPTS.validate_python(json.loads(gzip.decompress(used(path).read_bytes())))
        return []

    def _write(self, path: Path, receipts: Iterable[Receipt]) -> None:
        kept = self._read(path)
        kept[:] = list(receipts)[:MOST_KEPT]
        text = json.dumps(_RECEIPTS.dump_python(kept), default=sorted)
        write_file(path, gzip.compress(text.encode()), durable=False)

    def known_marks(self, files: SolutionFiles, tree: Tree) -> dict[str, str] | None:
        """Return the marks that the file has in this tree, if a receipt tells them."""
        kept = self._read(self._path(files))
        receipts = (x for x in kept if x.conditions.get(RULES) == rules_digest())
        return next((x.marks for x in receipts if x.inputs.hold_on(tree)), None)

    def _differences(self, receipt: Receipt, conditions: Conditions) -> list[str]:
        names = sorted({*conditions, *receipt.conditions})
        changed = [name for name in names if conditions.get(name) != receipt.conditions.get(name)]
        return receipt.inputs.changed_files(self.tree) + changed

    def search(self, files: SolutionFiles, conditions: Conditions) -> Search:
        """Look for a receipt that fits today. If one does, `files` learns what it had loaded."""
        reasons = []
        for receipt in self._read(self._path(files)):
            if changed := self._differences(receipt, conditions):
                reasons.append(changed)
                continue
            before, files.loaded = files.loaded, receipt.inputs.loaded
            if receipt.inputs.hold_on(self.tree):
                return Search(receipt)
            # A file has come or gone, and only the toolchain can say whether that matters.
            today = Inputs.of(files, self.tree)
            if today and (today.files, today.system_files) == (
                receipt.inputs.files,
                receipt.inputs.system_files,
            ):
                return Search(self._keep(files, receipt.model_copy(update={"inputs": today})))
            files.loaded = before
            reasons.append(["which files it finds"])
        if not reasons:
            return Search(None, "it has no receipt with these flags and variables")
        reasons.sort(key=len)
        return Search(None, f"changed since it passed: {', '.join(reasons[0])}")

    def _keep(self, files: SolutionFiles, receipt: Receipt) -> Receipt:
        path = self._path(files)
        self._write(path, [receipt, *self._unfitting(path, receipt.conditions)])
        return receipt

    def _unfitting(self, path: Path, conditions: Conditions) -> list[Receipt]:
        return [x for x in self._read(path) if self._differences(x, conditions)]

    def issue(
        self, solution_files: SolutionFiles, marks: Mapping[str, str], conditions: Conditions
    ) -> None:
        """Record that the file has passed.

        Nothing is recorded if a file was edited meanwhile, since it is unknown which text passed.
        """
        with suppress(OSError):
            if inputs := Inputs.of(solution_files, self.tree):
                files = (self.tree.root / name for name in inputs.files)
                if all(path.stat().st_ctime < self._opened_at for path in files):
                    receipt = Receipt(inputs=inputs, marks={**marks}, conditions={**conditions})
                    self._keep(solution_files, receipt)

    def revoke(self, files: SolutionFiles, conditions: Conditions) -> None:
        """Drop any receipt that would fit today, since the file has now failed."""
        path = self._path(files)
        if len(others := self._unfitting(path, conditions)) < len(self._read(path)):
            self._write(path, others)
