"""The store keeps inputs and answers in the cache.

Each file is named by its SHA-256, so that a damaged one is noticed and made again.
"""

import io
import shutil
import tempfile
import zipfile
from contextlib import suppress
from pathlib import Path

from judge.common.cache import cache_file, used, writable_cache
from judge.common.errors import UsageError
from judge.common.files import ensure_writable_folder, read_file, sha256, sha256_of


class Store:
    def __init__(self) -> None:
        self.folder = writable_cache() / "tests"
        ensure_writable_folder(self.folder)

    def get(self, digest: str) -> Path | None:
        """Return the file with this SHA-256, or None if it is missing or damaged."""
        with suppress(OSError, ValueError):
            if sha256_of(used(self.folder / digest)) == digest:
                return self.folder / digest
        return None

    def put(self, data: bytes) -> Path:
        digest = sha256(data)
        cache_file(used(self.folder / digest), data)
        return self.folder / digest

    def put_file(self, path: Path) -> Path:
        """Copy a file into the store without holding it in memory, and return the copy's path.

        The name comes from the hash of the copy, in case the original is being changed.
        """
        try:
            if stored := self.get(sha256_of(path)):
                return stored
        except OSError as error:
            raise UsageError(f"{path}: cannot read: {error.strerror}") from None
        with tempfile.TemporaryDirectory(dir=self.folder) as folder:
            copy = shutil.copyfile(path, Path(folder, "copy"))
            return self.get(digest := sha256_of(copy)) or copy.replace(self.folder / digest)

    def put_folder(self, folder: Path) -> Path:
        """Store a folder as a zip, whose bytes depend on its files' names and contents alone."""
        with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
            for path in sorted(filter(Path.is_file, folder.rglob("*"))):
                archive.writestr(zipfile.ZipInfo(str(path.relative_to(folder))), read_file(path))
        return self.put(buffer.getvalue())

    def answer_to(self, problem: str, input_path: Path) -> Path | None:
        """Return the answer that `put_answer` saved for this input, or None."""
        with suppress(OSError, ValueError):
            return self.get(self._link(problem, input_path).read_text())
        return None

    def put_answer(self, problem: str, input_path: Path, answer: bytes) -> Path:
        path = self.put(answer)
        cache_file(self._link(problem, input_path), path.name.encode())
        return path

    def _link(self, problem: str, input_path: Path) -> Path:
        """Return the path of the small file that holds the hash of this input's answer."""
        return used(self.folder / f"{input_path.name}.{problem}")
